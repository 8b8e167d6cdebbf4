"""stubtest cannot see the signatures of pybind11 functions, so this reads their docstrings."""

import ast
import re
from pathlib import Path

import pytest

import hydrocore as hc
from hydrocore import _core

STUB = ast.parse((Path(hc.__file__).parent / "_core.pyi").read_text())
FUNCTIONS = {node.name: node for node in STUB.body if isinstance(node, ast.FunctionDef)}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_arguments_have_the_same_names(name):
    signature = getattr(_core, name).__doc__.splitlines()[0]
    assert re.findall(r"(\w+): ", signature) == [each.arg for each in FUNCTIONS[name].args.args]
