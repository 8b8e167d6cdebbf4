"""What a run of the command gave."""

from typing import NamedTuple


class Result(NamedTuple):
    code: int
    out: str
    err: str

    def floods(self, period):
        rows = [line.split() for line in self.out.splitlines()]
        return [float(row[2]) for row in rows if len(row) in (3, 5) and row[0] == str(period)]
