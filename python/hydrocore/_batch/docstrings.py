"""The description of the arguments that every batched function shares."""

_SECTIONS = {
    "{batch}": """axis : int, default 0
    The sample axis. Every other axis is a batch axis.
dim : str or sequence of str, optional
    For a DataArray, its name; several are pooled. By default it is the one that has times.
groups : array_like, optional
    One label for each position on the sample axis. Each label is a series, and the sorted
    labels make the first batch axis. Labelled data take a name, such as "site" or "time.month";
    a list of names or arrays groups by all of them.
nan_policy : {"omit", "propagate", "raise"}, default "omit"
    For NaN and masked values: do without them, give NaN for the series, or raise.
errors : {"raise", "warn", "ignore"}, optional
    For a series that fails. By default one series raises `FitError`, and a batch gives one
    `FitWarning` and NaN for those series.
workers : int, optional
    The most threads to use; by default, the cores that this process may use.""",
    "{pairs}": """observed : array_like
    The record. Its gaps are skipped.
simulated : array_like
    One simulation, or an array of them. A gap at an observed time makes its score NaN.""",
    "{time}": """time : array_like, optional
    The time of each position, in any order; an absent step is a gap. Labelled data bring their
    own. Without times, the rows are taken to be in order at equal steps.""",
    "{progress}": """progress : bool, default False
    Show a progress bar on standard error.""",
    "{full_output}": """full_output : bool, default False
    Return a `Statistic`, which also has each series' count and status.""",
}


def expand(docstring: str) -> str:
    """Write out the lines such as ``{batch}``."""
    lines = []
    for line in docstring.split("\n"):
        text = line.lstrip()
        indent = line[: len(line) - len(text)]
        lines += [indent + part for part in _SECTIONS.get(text, text).split("\n")]
    return "\n".join(lines)
