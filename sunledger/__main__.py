"""`python -m sunledger`."""

import sys

from sunledger.cli import main

if __name__ == "__main__":
    sys.exit(main())
