"""Settings that must be made before NumPy or matplotlib is imported."""

import os

# The tests' matrices are small, and BLAS threads only slow them down.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ["MPLBACKEND"] = "Agg"
