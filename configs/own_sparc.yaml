# A galaxy from a SPARC rotmod file; this one is made up.
model: {kind: sparc, file: own_sparc_rotmod.dat, mass_to_light: 0.5, Q: 1.5}
