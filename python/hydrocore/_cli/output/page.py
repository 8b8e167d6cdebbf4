"""Findings as one HTML page that needs no other file."""

import base64
import datetime
import hashlib
from collections.abc import Iterable
from html import escape
from pathlib import Path

from hydrocore._config import __version__

from ..findings import Findings, Section
from .figures import MOST_PLOTS, render

_MOST_DATA_ROWS = 5000
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 52rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: 0 }
h2 { font-size: 1.2rem; border-bottom: 1px solid #ccd; margin-top: 2rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid #e4e4ea }
td { white-space: nowrap } th { border-color: #889 } .scroll { overflow-x: auto }
img { max-width: 100%; margin-top: 1rem } .source { color: #556 }
.warning b { color: #a85400 } .error b { color: #b01020 }
"""


def _table(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>\n"

    body = "".join(line("td", row) for row in rows)
    return f'<div class="scroll"><table>\n{line("th", header)}{body}</table></div>'


def _section(section: Section, with_plot: bool) -> str:
    parts = [
        f"<p>{'<br>'.join(map(escape, section.lines))}</p>",
        _table(section.header, section.rows) * bool(section.rows),
    ]
    if section.draw and with_plot:
        image = base64.b64encode(render([section], "svg", titled=False)).decode()
        parts.append(f'<img alt="Plot of this result" src="data:image/svg+xml;base64,{image}">')
    return f"<h3>{escape(section.site)}</h3>" * bool(section.site) + "\n".join(parts)


def _data(findings: Findings) -> str:
    data = findings.data
    names = [
        name
        for name in data
        if name != "line" and (data[name].notna() & (data[name].astype(str) != "")).any()
    ]
    shown = data[names].head(_MOST_DATA_ROWS)
    cells = shown.astype(str).mask(shown.isna(), "")
    summary = f"{len(data):,} rows" + f", of which the first {len(shown):,} are shown" * (
        len(shown) < len(data)
    )
    state, table = " open" * (len(data) <= 200), _table(names, cells.to_numpy())
    return f"<details{state}><summary>{summary}</summary>{table}</details>"


def _with_digest(path: Path) -> str:
    if not path.is_file():
        return escape(path.name)
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return f"{escape(path.name)}, with the SHA-256 digest {digest}"


def as_html(findings: Findings) -> str:
    """Return the page."""
    paths, title = findings.arguments.files, escape(findings.title)
    read = "".join(f": {note.text}" for note in findings.notes if note.kind == "read")
    checks = "".join(
        f'<li class="{note.kind}"><b>{note.kind}</b>'
        + escape(str(note).removeprefix(note.kind))
        + "</li>"
        for note in findings.notes
        if note.kind != "read"
    )
    results = "\n".join(
        _section(section, i < MOST_PLOTS) for i, section in enumerate(findings.sections)
    )
    results += f"<p>Only the first {MOST_PLOTS} sites are plotted.</p>" * (
        len(findings.sections) > MOST_PLOTS
    )
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title><style>{_STYLE}</style></head><body>
<h1>{title}</h1><p class="source">{escape(", ".join(path.name for path in paths) + read)}</p>
<h2>Checks</h2>{f"<ul>{checks}</ul>" if checks else "<p>Nothing was left out or found amiss.</p>"}
<h2>Result</h2>{results}
<h2>Method</h2><p>{escape(findings.method)}</p>
<p class="source">Made by hydrocore {__version__} on {datetime.date.today()},
from {"; ".join(map(_with_digest, paths))}.</p>
<h2>Data</h2>{_data(findings)}
</body></html>
"""
