"""The shape, resonances and angular-momentum exchange of a mode."""
