"""Public paths for classes that are defined in private modules."""

import sys


def publish(module_name: str) -> None:
    """Make pickles and tracebacks name this module, so that private ones stay free to move."""
    module = sys.modules[module_name]
    for name in module.__all__:
        member = getattr(module, name)
        if isinstance(member, type):
            member.__module__ = module_name
