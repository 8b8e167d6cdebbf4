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


def summary_of(table: Any) -> str:
    """Say how many values of what, at which step, where and when."""
    about, present = table.attrs, int(table.value.count())
    values = (
        count(present, "value") if about["kind"] != "annual" else count(present, "annual value")
    )
    if about["kind"] == "peaks":
        values = f"{count(present, 'peak')} over a threshold"
    unit = f" in {about['units']}" if about["units"] else ""
    what = (
        f"{about['quantity']}{unit} ({about['column']})"
        if about["quantity"]
        else about["column"] + unit
    )
    step = (
        f", every {about['step'].removeprefix('1 ')}"
        if about["kind"] == "series" and about["step"]
        else ""
    )
    if about["kind"] == "undated":
        span = ", with no dates"
    elif about["kind"] == "annual" or table.date.isna().all():
        span = f", {table.year.min()} to {table.year.max()}"
    else:
        span = f", {table.date.min().date()} to {table.date.max().date()}"
    return f"{values} of {what}{_sites(table)}{step}{span}"
