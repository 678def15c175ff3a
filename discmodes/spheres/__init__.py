"""Live haloes and bulges: their orbits, their answer to the disc, and their wakes."""
