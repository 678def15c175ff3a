"""Settings that must be made before NumPy or matplotlib is imported."""

import os

import pytest

# The tests' matrices are small, and BLAS threads only slow them down.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture
def small_spec(tmp_path, monkeypatch):
    """small.yaml, in an empty working folder."""
    from command import SMALL_SPEC

    monkeypatch.chdir(tmp_path)
    (tmp_path / "small.yaml").write_text(SMALL_SPEC)
    return tmp_path / "small.yaml"
