"""PME, ECB and FEM, each making an eigenproblem from a kernel and a DF."""
