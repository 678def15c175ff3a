# A disc of gas with no stars, in a cored halo. Its Q is just above 1, and it grows spirals.
model:
  kind: custom
  units: natural
  potential:
    - {kind: logarithmic, v0: 1, core: 0.5} # the whole curve, with the gas's own pull
  gas:
    Sigma: {kind: exponential, central: 0.25, scale: 1, core: 0.5}
    sound_speed: 0.2
