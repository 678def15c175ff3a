"""The dense solve and the search for every unstable eigenvalue."""
