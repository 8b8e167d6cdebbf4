"""The ``hydrocore`` command."""

import importlib
import io
import os
import sys
from collections.abc import Sequence

from .arguments import build_parser

_FAILED = 1
_INTERRUPTED = 130
_NEEDS_EXTRA = 'error: the command needs {}; install hydrocore with the extra "cli"'


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A site's name may have letters that the terminal's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = build_parser().parse_args(argv)
        for name in ("pandas", "pyarrow"):
            importlib.import_module(name)
        from .run import run

        succeeded = run(arguments)
        sys.stdout.flush()
    except SystemExit as stop:  # how argparse ends --help, --version and a usage error
        return int(stop.code or 0)
    except ImportError as error:
        print(_NEEDS_EXTRA.format(error.name or "more packages"), file=sys.stderr)
        return _FAILED
    except BrokenPipeError:
        # Python flushes again on exit, which would print a second error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED
    except (ValueError, OSError) as error:
        from .output.text import printable

        print(f"error: {printable(' '.join(str(error).split()))}", file=sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0 if succeeded else _FAILED
