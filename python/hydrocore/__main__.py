"""Run the command as ``python -m hydrocore``."""

import sys

from hydrocore._cli import main

if __name__ == "__main__":
    sys.exit(main())
