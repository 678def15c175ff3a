# The paper's Milky Way, whose gas is rigid. Try --set m=1, or --set model.bulge=true.
# For one whose gas responds, see milky_way_thin_thick.
model: {kind: milky_way, bulge: false}
m: 2
