# How heavy may this made-up galaxy's disc be? Run it with `discmodes limit`.
model:
  kind: sparc
  file: own_sparc_rotmod.dat
  match: true
  thickness: {profile: sech2, scale: 0.4} # kpc
  Q: 1.5
  gas: true
limit:
  m: [2, 3, 4]
  draws: 32 # 64 for a paper
  uncertain: # a plain number is the standard deviation of its logarithm
    distance: 0.1
    inclination: {value: 65, error: 3} # degrees
    thickness: 0.25
    dispersion: 0.15
    gas: 0.2 # of its sound speed
    data: true # v_c and Sigma, from the errors of their fits
