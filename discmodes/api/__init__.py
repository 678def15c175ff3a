"""The Python door to the solver. Its public names are those of `discmodes` itself."""
