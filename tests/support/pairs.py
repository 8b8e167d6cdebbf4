"""Every pair of family and method, as the manual lists them."""

import re
from pathlib import Path

from support.families import FAMILIES

METHODS = ["lmoments", "moments", "mle", "least_squares", "mixed_moments", "entropy"]


def documented_pairs():
    text = (Path(__file__).parents[2] / "docs/fitting.md").read_text("utf-8")
    table = re.search(
        r"\| Family \| "
        + r" \| ".join(f"`{name}`" for name in METHODS)
        + r" \|\n.*\n((?:\|.*\n)+)",
        text,
    )
    rows = [line.strip("|").split("|") for line in table[1].splitlines()]
    return [
        (family, method)
        for names, *cells in rows
        for family in re.findall(r"`(\w+)`", names)
        for method, cell in zip(METHODS, cells, strict=True)
        if cell.strip()
    ]


PAIRS = documented_pairs()


def required(family, method, factor=1.0):
    """The options without which this pair cannot be fitted."""
    if (family, method) == ("gpd", "mle"):
        return {"fixed": {"loc": FAMILIES["gpd"].typical["loc"] * factor}}
    return {}
