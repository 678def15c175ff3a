"""Find all the unstable modes of a thin stellar disc."""

__version__ = "1.0.0"
