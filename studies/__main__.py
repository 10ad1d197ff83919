"""`python -m ptsopt.studies` is the ptsopt command."""

from .cli.app import main

if __name__ == "__main__":
    main()
