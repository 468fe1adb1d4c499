"""`python -m sunledger`."""

from sunledger.cli import console

if __name__ == "__main__":
    console()
