"""Findings as plots."""

import io
import math
import warnings
from collections.abc import Sequence

import matplotlib
from matplotlib.figure import Figure

from ..findings import Findings, Section
from .text import printable

MOST_PLOTS = 24


def render(sections: Sequence[Section], form: str, titled: bool = True) -> bytes:
    """Draw a panel for each section."""
    across, file = math.ceil(math.sqrt(len(sections))), io.BytesIO()
    down = math.ceil(len(sections) / across)
    # A dollar sign in a site's name is not mathematics, and the notes have said what warnings
    # would.
    with (
        matplotlib.rc_context({"text.parse_math": False}),
        warnings.catch_warnings(action="ignore"),
    ):
        figure = Figure((7.2 * across, 4.6 * down), layout="constrained")
        for number, section in enumerate(sections, 1):
            ax = figure.add_subplot(down, across, number)
            if section.draw:
                section.draw(ax)
            ax.set_title(printable(section.site)[:80] * titled)
            ax.set_ylabel(printable(ax.get_ylabel())[:80])
        figure.savefig(file, format=form, dpi=130)
    return file.getvalue()


def as_file(findings: Findings, suffix: str) -> bytes:
    """Return the content of ``--plot``."""
    sections = [section for section in findings.sections if section.draw]
    if len(sections) > MOST_PLOTS:
        findings.tell(
            "left out", "", f"the plots of all but the first {MOST_PLOTS} sites; see --site"
        )
    return render(sections[:MOST_PLOTS], suffix[1:].lower())
