"""`python -m poverka.cli`, for where there is no `poverka` executable, as in the portable build."""

import sys

from .main import main

if __name__ == "__main__":
    sys.exit(main())
