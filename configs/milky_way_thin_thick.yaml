# A Milky Way in round numbers, with gas, and a thin and a thick disc that have matched DFs.
model:
  kind: custom
  units: galactic # kpc, km/s and Msun, with Sigma in Msun/pc^2
  potential:
    - {kind: own_gravity} # of both discs and the gas
    - {kind: hernquist, mass: 1e10, a: 0.6, label: bulge}
    - {kind: nfw, mass: 8e11, a: 19, label: halo}
  gas:
    Sigma: {kind: exponential, central: 60, scale: 6, core: 6} # 1e10 Msun, and 11 Msun/pc^2 at the Sun
    sound_speed: 10
    thickness: {profile: sech2, scale: 0.15}
  match: true
  populations:
    - label: thin
      Sigma: {kind: exponential, central: 850, scale: 2.6}
      sigma_r: {kind: exponential, central: 95, scale: 8}
      thickness: {profile: exponential, scale: 0.3}
    - label: thick
      Sigma: {kind: exponential, central: 300, scale: 2.2}
      sigma_r: {kind: exponential, central: 110, scale: 13}
      thickness: {profile: exponential, scale: 0.9}
eig: {gamma_min: 1} # one e-fold in a Gyr
tolerance: 0.01
