# Your own galaxy from parts: an N-body set-up with an exponential disc in a cored halo.
model:
  kind: custom
  units: galactic # kpc, km/s and Msun
  potential:
    - {kind: own_gravity}
    - {kind: cored_halo, v_inf: 190, a: 6}
  Sigma: {kind: exponential_disc, mass: 5e10, a: 3}
  Q: 1.4
softening: 0.1 # the simulation's Plummer length
