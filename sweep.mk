# The test of `sweep --slurm` on a real Slurm of one node, which lives only as long as the test. It needs root.

.PHONY: test-slurm check-limit

test-slurm: $(DEV_INSTALLED)
	tests/sweep/with_slurm.sh $(PYTHON) -m pytest tests/sweep/test_real_slurm.py

# `limit` against plain runs and known truths, which takes about 80 minutes. SPARC may name a folder of its files.
check-limit: $(INSTALLED)
	$(PYTHON) -m benchmarks.limit
