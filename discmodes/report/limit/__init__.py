"""The answer of `limit`: its sentences, figure and files."""
