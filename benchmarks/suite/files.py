"""Reading a network's daily flows."""

import hydrocore as hc

from .inputs import write_daily_csv


class DailyCsv:
    def setup_cache(self):
        write_daily_csv("daily.csv", sites=100)

    def time_a_million_rows(self):
        hc.io.read("daily.csv")

    def peakmem_a_million_rows(self):
        hc.io.read("daily.csv")
