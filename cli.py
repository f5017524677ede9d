"""`python cli.py` is the same as `marie`."""

from marie.cli import run

if __name__ == "__main__":
    run()
