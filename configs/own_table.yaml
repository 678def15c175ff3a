# Your own galaxy, with its gas, from a table. `discmodes check` shows the fit to it.
model:
  kind: table
  file: own_table.csv
  gas: true # the column Sigma_gas responds too; or write {sound_speed: 8}, in place of 10 km/s
  match: true # the DF has the table's Sigma and sigma_r
  thickness: {profile: sech2, scale: 0.4} # kpc
tolerance: 0.01 # the data leave more open than this
