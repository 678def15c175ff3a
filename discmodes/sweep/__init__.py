"""Many runs from one spec: on a process pool or on Slurm, gathered into one table and one report."""
