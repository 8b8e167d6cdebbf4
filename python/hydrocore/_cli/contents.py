"""One line that says what was read."""

from typing import Any

from .checks import count


def _sites(table: Any) -> str:
    names = table.site.unique()
    if len(names) > 1:
        return f" at {len(names)} sites"
    station = table.attrs["stations"].get(names[0], {})
    name = " at ".join(station[key] for key in ("river", "name") if key in station)
    return f" at {names[0]} {name}".rstrip() * bool(names[0] or name)


def _values(table: Any) -> str:
    about = table.attrs
    noun = {"annual": "annual value", "peaks": "peak"}.get(about["kind"], "value")
    text = f"{count(int(table.value.count()), noun)} of {about['quantity'] or about['column']}"
    if about["units"]:
        text += f" in {about['units']}"
    if about["quantity"] not in (None, about["column"]):
        text += f" ({about['column']})"
    return text


def _times(table: Any) -> str:
    kind, step = table.attrs["kind"], table.attrs["step"]
    if kind == "undated":
        return "with no dates"
    if kind == "annual" or table.date.isna().all():
        return f"{table.year.min()} to {table.year.max()}"
    span = f"{table.date.min().date()} to {table.date.max().date()}"
    if kind == "peaks":
        return f"over a threshold, {span}"
    return f"every {step.removeprefix('1 ')}, {span}" if step else span


def summary_of(table: Any) -> str:
    """Say how many values of what, where, at which step and when."""
    return f"{_values(table)}{_sites(table)}, {_times(table)}"
