"""Running the cases, and judging them."""

import multiprocessing
import os
import re
import sys
import warnings
import zlib

import numpy as np

from .catalogue import TOPICS, missing

ERRORS, ONE_TAIL = (3, 7), 4.5  # per cent
NOISE = 2.5  # standard errors of the simulation


def measure(place):
    """Return, for each setting, the per cent too low, too high and flagged, and the trials."""
    case, rows = TOPICS[place[0]][place[1]], []
    for number, setting in enumerate(case.combinations()):
        rng = np.random.default_rng([zlib.crc32(case.label.encode()), number])
        with warnings.catch_warnings(action="ignore"):
            trials = case.simulate(rng, case.trials, **setting)
        rows.append([*(100 * each.mean() for each in trials), trials.too_low.size])
    return np.array(rows).T


def holds(case, too_low, too_high, count):
    def noise(rate):
        return NOISE * np.sqrt(rate * (100 - rate) / count)

    errors, (fewest, most) = too_low + too_high, ERRORS
    tails = case.is_test | (np.maximum(too_low, too_high) <= ONE_TAIL + noise(ONE_TAIL))
    tight = case.may_be_cautious | (errors >= fewest - noise(fewest))
    return bool(np.all(tails & tight & (errors <= most + noise(most))))


def span(values):
    ends = dict.fromkeys(f"{each:.1f}" for each in (values.min(), values.max()))
    return " to ".join(ends)


def row(case, too_low, too_high, flagged):
    errors = too_low + too_high
    figure = f"rejects {span(errors)}" if case.is_test else span(100 - errors)
    tail = "" if case.is_test else f"{max(too_low.max(), too_high.max()):.1f}"
    owned = "" if not flagged.any() else "Flagged" if flagged.min() == 100 else "Some flagged"
    note = ". ".join(filter(None, [case.excuse.rstrip("."), owned]))
    lengths = next((case.settings[key] for key in ("n", "years") if key in case.settings), ())
    return f"| {case.label} | {', '.join(map(str, lengths))} | {figure} | {tail} | {note} |"


def main(pattern=""):
    faults = [f"no case for {name}" for name in missing()]
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with multiprocessing.get_context("spawn").Pool() as pool:
        for topic, cases in TOPICS.items():
            places = [(topic, i) for i, case in enumerate(cases) if re.search(pattern, case.label)]
            if places:
                print(
                    f"\n## {topic}\n\n| Interval or test | Years | Per cent | Worst tail | Note |"
                )
                print("|---|---|---|--:|---|")
            for (_, i), (*rates, count) in zip(places, pool.imap(measure, places), strict=True):
                print(row(cases[i], *rates), flush=True)
                if not (cases[i].excuse or holds(cases[i], *rates[:2], count)):
                    faults.append(f"off its target: {cases[i].label}")
    sys.exit("\n".join(faults) or None)
