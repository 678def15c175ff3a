"""What users bring: text files, tables, SPARC galaxies, and the potentials of galpy and gala."""
