# An N-body set-up: an exponential disc in a live NFW halo, with a live Hernquist bulge.
# The verdict gives the fastest mode with both held rigid too. `discmodes sweep` runs it at each spin.
model:
  kind: custom
  units: galactic
  potential:
    - {kind: own_gravity, thick: true}
    - {kind: nfw, label: halo, mass: 4e11, a: 18, live: true, spin: 0}
    - {kind: hernquist, label: bulge, mass: 3e9, a: 1, live: true}
  Sigma: {kind: exponential_disc, mass: 5e10, a: 2.8}
  Q: 1.2
  thickness: {profile: sech2, scale: 0.25}
softening: {kernel: spline, length: 0.05}
eig: {gamma_min: 3}
tolerance: 1e-3
sweep: {model.potential.1.spin: [-0.8, -0.4, 0, 0.4, 0.8]}
