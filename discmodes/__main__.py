"""`python -m discmodes` is the `discmodes` command."""

from discmodes.cli import main

if __name__ == "__main__":
    main()
