# The lopsided wake that a passing satellite leaves in a disc like the Milky Way's. For `respond`.
model:
  kind: custom
  units: galactic
  potential:
    - {kind: own_gravity, thick: true}
    - {kind: hernquist, mass: 1e10, a: 0.6, label: bulge}
    - {kind: nfw, mass: 5e11, a: 15, label: halo}
  Sigma: {kind: exponential, central: 800, scale: 2.6}
  sigma_r: {kind: exponential, central: 95, scale: 8}
  thickness: {profile: exponential, scale: 0.3}
m: 1
tolerance: 1e-2
forcing:
  kind: satellite
  mass: 1e11
  radius: 50
  core: 15
  recoil: true      # the galaxy falls freely towards it, so only the tide acts
  pattern_speed: 6
  pulse: 0.15
  until: 0.3
