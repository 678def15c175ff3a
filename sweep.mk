# The test of `sweep --slurm` on a real Slurm of one node, which lives only as long as the test. It needs root.

.PHONY: test-slurm

test-slurm: $(DEV_INSTALLED)
	tests/sweep/with_slurm.sh $(PYTHON) -m pytest tests/sweep/test_real_slurm.py
