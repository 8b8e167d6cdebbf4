"""Time hydrocore and its peers on one thread, and check that their answers agree.

python -m benchmarks.compare             rewrites the tables of the performance page
python -m benchmarks.compare WORD ...    prints the cases whose topic or name has one of the words

Targets are printed, and are no part of the page.
"""

import importlib
import os
import re
import sys
from pathlib import Path

TOPICS = [
    "core",
    "families",
    "distributions",
    "statistics",
    "frequency",
    "climate",
    "regimes",
    "regional",
    "arima",
    "timeseries",
    "calibration",
    "labels",
    "files",
    "overheads",
]
CACHING_PEERS = ["bulletin17c"]
PAGE = Path(__file__).parents[1] / "docs" / "performance.md"


def figure(value):
    return f"{float(f'{value:.3g}'):,.10g}"


def best_of_rounds(case):
    """A second round keeps a slow spell of the machine from falling on one side of a ratio."""
    rounds = [list(case()) for _ in range(1 if case.__name__ in CACHING_PEERS else 2)]
    for rows in zip(*rounds, strict=True):
        ours, peer = min(row.ours for row in rows), min(row.peer for row in rows)
        yield rows[0]._replace(ours=ours, peer=peer)


def measure(words):
    """Yield each row, and its time over that of reading its input."""
    from benchmarks.comparisons.timing import reading_time

    for topic in TOPICS:
        for case in importlib.import_module(f"benchmarks.comparisons.{topic}").CASES:
            if words and not any(word in f"{topic}.{case.__name__}" for word in words):
                continue
            for row in best_of_rounds(case):
                reads = "" if row.data is None else figure(row.ours / reading_time(row.data))
                yield row._replace(data=None), reads


def line(*cells):
    return f"| {' | '.join(cells)} |\n"


def against(row):
    return row.peer_name, figure(row.peer / row.ours)


def leading_table(rows):
    lines = [line("Work", "hydrocore, µs", "Usual peer", "Ratio", "Fastest peer", "Ratio")]
    lines.append("|---|--:|---|--:|---|--:|\n")
    for usual in (row for row in rows if row.usual):
        fastest = min((row for row in rows if row.work == usual.work), key=lambda row: row.peer)
        lines.append(line(usual.work, figure(usual.ours), *against(usual), *against(fastest)))
    return "".join(lines)


def full_table(measured, other):
    lines = [line("Work", "hydrocore, µs", "Over reading", other, "Ratio", "Note")]
    lines.append("|---|--:|--:|---|--:|---|\n")
    lines += [
        line(row.work, figure(row.ours), reads, *against(row), row.note) for row, reads in measured
    ]
    return "".join(lines)


def rewrite_page(measured):
    leading = {row.work for row, _ in measured if row.usual}
    rest = [(row, reads) for row, reads in measured if row.work not in leading]
    tables = iter(
        [
            leading_table([row for row, _ in measured]),
            full_table([each for each in rest if not each[0].own], "Peer"),
            full_table([each for each in rest if each[0].own], "Against"),
        ]
    )
    text = re.sub(r"(?m)(^\|.*\n)+", lambda _: next(tables), PAGE.read_text("utf-8"))
    PAGE.write_text(text, "utf-8")


def main(words):
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads
    import hydrocore as hc

    print(hc.show_config(), end="\n\n")
    measured = []
    for row, reads in measure(words):
        measured.append((row, reads))
        target = "" if row.target is None else f"target {figure(row.target)}"
        target += " (missed)" if row.target and row.peer / row.ours < row.target else ""
        print(
            line(row.work, f"{figure(row.ours)} µs", *against(row), target, row.note),
            end="",
            flush=True,
        )
    if not words:
        rewrite_page(measured)


if __name__ == "__main__":
    main(sys.argv[1:])
