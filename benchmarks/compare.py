"""Time hydrocore and its peers on one thread, and check that their answers agree.

python -m benchmarks.compare             rewrites the table of the performance page
python -m benchmarks.compare WORD ...    prints the cases whose topic or name has one of the words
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


def table(words):
    from benchmarks.comparisons.timing import reading_time

    yield "| Work | hydrocore, µs | Over reading | Peer | Peer, µs | Ratio | Target | Note |"
    yield "|---|--:|--:|---|--:|--:|--:|---|"
    for topic in TOPICS:
        for case in importlib.import_module(f"benchmarks.comparisons.{topic}").CASES:
            if words and not any(word in f"{topic}.{case.__name__}" for word in words):
                continue
            for row in best_of_rounds(case):
                ratio = row.peer / row.ours
                target = "" if row.target is None else figure(row.target)
                target += " (missed)" if row.target and ratio < row.target else ""
                reads = "" if row.data is None else figure(row.ours / reading_time(row.data))
                ours = row.work, figure(row.ours), reads
                peer = row.peer_name, figure(row.peer), figure(ratio)
                yield f"| {' | '.join((*ours, *peer, target, row.note))} |"


def main(words):
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads
    import hydrocore as hc

    print(hc.show_config(), end="\n\n")
    lines = []
    for line in table(words):
        print(line, flush=True)
        lines.append(line + "\n")
    if not words:
        text = re.sub(r"(?m)(^\|.*\n)+", lambda _: "".join(lines), PAGE.read_text("utf-8"))
        PAGE.write_text(text, "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
