"""Time hydrocore and its peers on one thread, and check that their answers agree.

python -m benchmarks.compare [WORD ...]    runs the cases whose topic or name has one of the words
"""

import importlib
import os
import sys

TOPICS = ["core", "families", "frequency", "timeseries", "calibration", "regional"]


def figure(value):
    return f"{float(f'{value:.3g}'):,g}"


def main(words):
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads
    import hydrocore as hc

    print(hc.show_config(), end="\n\n")
    print("| Work | hydrocore, µs | Peer | Peer, µs | Ratio | Target | Note |")
    print("|---|--:|---|--:|--:|--:|---|")
    for topic in TOPICS:
        for case in importlib.import_module(f"benchmarks.comparisons.{topic}").CASES:
            if words and not any(word in f"{topic}.{case.__name__}" for word in words):
                continue
            for row in case():
                ratio = row.peer / row.ours
                target = "" if row.target is None else figure(row.target)
                target += " (missed)" if row.target and ratio < row.target else ""
                cells = (row.work, figure(row.ours), row.peer_name, figure(row.peer), figure(ratio))
                print("|", " | ".join((*cells, target, row.note)), "|", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
