"""`python cli.py` is the same as `marie`."""

from marie.cli import main

if __name__ == "__main__":
    main()
