"""`python -m xlprocure`."""

import sys

from xlprocure.cli import main

if __name__ == "__main__":
    sys.exit(main())
