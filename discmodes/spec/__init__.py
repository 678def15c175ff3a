"""The validated run spec, and reading it from YAML."""
