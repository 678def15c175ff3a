"""From a spec to a folder of results: the stages, and the store of their artifacts."""
