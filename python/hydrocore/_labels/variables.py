"""The result for a Dataset: one for each variable, read together."""

import dataclasses
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any

import numpy as np

from hydrocore._base.declared import Declared, view_of
from hydrocore._labels.blocks import map_leaves
from hydrocore._labels.cube import is_dataset, library_of


def combined(answers: Mapping[Hashable, Any]) -> Any:
    """Put the variables' answers together: arrays in a Dataset, and results in one result."""
    first = next(iter(answers.values()))
    if all(library_of(answer) == "xarray" for answer in answers.values()):
        import xarray

        return xarray.Dataset(
            xarray.merge(
                [a.rename(k) for k, a in answers.items()],
                join="outer",
                compat="equals",
                combine_attrs="override",
            ).data_vars
        )
    if view_of(first) is not None:
        return type(first)._of_fields({"_view": Variables(answers)})
    if type(first) is dict:
        return {key: combined({k: each[key] for k, each in answers.items()}) for key in first}
    if type(first) is tuple and first and library_of(first[0]):
        return tuple(
            combined(dict(zip(answers, row, strict=True)))
            for row in zip(*answers.values(), strict=True)
        )
    same = all(each is first or np.array_equal(each, first) for each in answers.values())
    return first if same else dict(answers)


def names_in(value: Any) -> list[Hashable] | None:
    """List the variables of a Dataset or of its result; None for anything else."""
    if is_dataset(value):
        return list(value.data_vars)
    view = view_of(value)
    return list(view.results) if isinstance(view, Variables) else None


def picked(value: Any, name: Hashable) -> Any:
    """Take one variable of each Dataset, or result for one, in a value."""

    def pick(leaf: Any) -> Any:
        if (names := names_in(leaf)) is None:
            return leaf
        if name not in names:
            raise ValueError(f"each Dataset must have the variable {name!r}; one has only {names}")
        variable = leaf[name]
        mapping = getattr(variable, "attrs", {}).get("grid_mapping")
        if is_dataset(leaf) and mapping in leaf.data_vars:
            variable = variable.assign_coords({mapping: leaf[mapping]})
        return variable

    return map_leaves(pick, value)


def data_variables(dataset: Any, has_sample: Callable[[Any], bool]) -> list[Hashable]:
    """List the variables that hold records, as bounds, projections and names do not."""
    described = {
        each.attrs.get(key, each.encoding.get(key))
        for each in dataset.variables.values()
        for key in ("bounds", "grid_mapping")
    }
    names = [
        name
        for name, each in dataset.data_vars.items()
        if name not in described and each.dtype.kind in "fiub" and has_sample(each)
    ]
    if not names:
        raise ValueError("the Dataset has no variable of numbers along the sample dimension")
    return names


class Variables:
    """The view of a result that has one of its own class for each variable."""

    def __init__(self, results: Mapping[Hashable, Declared]) -> None:
        self.results = dict(results)

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {result!r}" for name, result in self.results.items())

    def member(self, name: str) -> Any:
        """Read a field or a property."""
        return combined({key: getattr(result, name) for key, result in self.results.items()})

    field = member

    def views(self) -> list[Any]:
        """List the views of the variables' results."""
        return [view_of(result) for result in self.results.values()]

    def rebuilt(self, values: Iterator[Any]) -> Any:
        """As `View.rebuilt`, with a value for each variable."""
        return combined({key: view_of(each).rebuilt(values) for key, each in self.results.items()})

    def replaced(self, fields: Mapping[str, Any]) -> "Variables":
        """Carry out `dataclasses.replace` for each variable."""
        public = {name: value for name, value in fields.items() if not name.startswith("_")}
        return Variables(
            {
                key: dataclasses.replace(each, **picked(public, key))
                for key, each in self.results.items()
            }
        )
