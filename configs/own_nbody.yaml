# Your own galaxy from parts: an N-body set-up with an exponential disc in a cored halo.
model:
  kind: custom
  units: galactic # kpc, km/s and Msun
  potential:
    - {kind: own_gravity}
    - {kind: cored_halo, v_inf: 200, a: 5}
  Sigma: {kind: exponential_disc, mass: 3e10, a: 3}
  Q: 1.2
  df: shu # the DF that the particles were drawn from
softening: 0.1 # Plummer's; for GADGET, GIZMO or AREPO write {kernel: spline, length: 0.1}
