# A galaxy of stars and gas from a SPARC rotmod file; this one is made up.
model:
  kind: sparc
  file: own_sparc_rotmod.dat
  mass_to_light: 0.5
  gas: true # it responds too, with a Sigma from Vgas; or write {sound_speed: 8}, in place of 10 km/s
  match: true # the DF has this Sigma and sigma_r
  thickness: {profile: sech2, scale: 0.4} # kpc
  Q: 1.5 # or, for a sigma_r that follows from the thickness, sigma_z_over_sigma_r: 0.6
tolerance: 0.01 # the data leave more open than this
