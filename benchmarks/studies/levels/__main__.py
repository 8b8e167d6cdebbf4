"""How often each default interval covers the truth, and each test rejects it.

python -m benchmarks.studies.levels [PATTERN]

It prints the manual's tables, and fails if a case misses its target without an excuse, or if the
library has an interval or a test that no case stands for.
"""

import sys

from .runner import main

if __name__ == "__main__":
    main(*sys.argv[1:])
