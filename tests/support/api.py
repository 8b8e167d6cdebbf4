"""The public names of the package. `python tests/support/api.py` prints them as they are pinned."""

import argparse
import dataclasses
import enum
import inspect

import hydrocore as hc
from hydrocore._cli.arguments import build_parser
from hydrocore._distributions.families import FAMILIES
from hydrocore._readers.options import ReadOptions


def public_members():
    modules = [hc, *filter(inspect.ismodule, (getattr(hc, name) for name in hc.__all__))]
    return {
        f"{module.__name__}.{name}".replace("hydrocore", "hc"): getattr(module, name)
        for module in modules
        for name in module.__all__
        if not inspect.ismodule(getattr(module, name))
    }


def _signature(function):
    signature = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


def _class_lines(path, kind):
    if issubclass(kind, enum.Enum):
        return [f"{path}.{member.name} = {member.value}" for member in kind]
    if issubclass(kind, Exception):
        return [f"{path}({kind.__base__.__name__})"]
    fields = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    names = sorted(name for name in {*dir(kind), *fields} if not name.startswith("_"))
    methods = [name for name in names if inspect.isfunction(getattr(kind, name, None))]
    attributes = " ".join(name for name in names if name not in methods)
    return [
        f"{path}: {attributes}",
        *(f"{path}.{name}{_signature(getattr(kind, name))}" for name in methods),
    ]


def _command_lines():
    (commands,) = (
        action
        for action in build_parser()._actions
        if isinstance(action, argparse._SubParsersAction)
    )
    for name, parser in commands.choices.items():
        yield " ".join(["hydrocore", name, *sorted(parser._option_string_actions)])


def describe_api():
    lines = []
    for path, member in public_members().items():
        if inspect.isclass(member):
            lines += _class_lines(path, member)
        else:
            lines.append(path + _signature(member) if callable(member) else path)
    lines.append("hc.io.read options" + _signature(ReadOptions))
    lines += [f"family {name}: {' '.join(family.parameters)}" for name, family in FAMILIES.items()]
    return [*lines, *_command_lines()]


if __name__ == "__main__":
    print(*describe_api(), sep="\n")
