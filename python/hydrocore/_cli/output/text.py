"""Findings as tables for a terminal."""

import math
from collections.abc import Iterable, Mapping

from ..findings import Findings

_SIGNIFICANT_DIGITS = 4


def printable(text: str) -> str:
    """Spell out control characters, so that a file's text cannot steer the terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def figures(values: Iterable[float], like: Iterable[float] | None = None) -> list[str]:
    """Write numbers with one count of decimals, which gives each of `like` four digits."""
    values = list(values)
    sizes = [
        abs(value) for value in (values if like is None else like) if value and math.isfinite(value)
    ]
    decimals = max(0, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(min(sizes, default=1e9))))
    style = (
        f".{decimals}f"
        if decimals < 10 and max(sizes, default=0) < 1e15
        else f".{_SIGNIFICANT_DIGITS}g"
    )
    return ["-" if math.isnan(value) else format(value, style) for value in values]


def named(values: Mapping[str, float]) -> str:
    """Write parameters in a line."""
    return ", ".join(f"{name} {value:.6g}" for name, value in values.items())


def as_text(findings: Findings) -> str:
    """Return a block for each section."""
    blocks = []
    for section in findings.sections:
        rows = [list(map(printable, row)) for row in (section.header, *section.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)
        blocks += [
            part
            for part in ("\n".join(map(printable, section.lines)), table * bool(section.rows))
            if part
        ]
    return "\n\n".join(blocks) + "\n"
