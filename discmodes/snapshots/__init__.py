"""From a simulation's particles: the galaxy that they make, and the modes that they grew."""
