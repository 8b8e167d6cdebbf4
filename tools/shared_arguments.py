"""Lets the API reference, which reads the source, see docstrings as they are after import."""

import griffe

from hydrocore._batch.docstrings import expand


class SharedArguments(griffe.Extension):
    def on_function_instance(self, *, func, **_):
        if func.docstring:
            func.docstring.value = expand(func.docstring.value)
