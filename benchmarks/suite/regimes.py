"""Drought indices, rainfall curves and flow regimes."""

import numpy as np

import hydrocore as hc

from .inputs import HOURS, MONTHS, monthly_rain, rain_maxima


class Regimes:
    def setup(self):
        self.monthly, self.maxima = monthly_rain(1000), rain_maxima(200)
        self.days = np.arange("1991", "2021", dtype="datetime64[D]")
        self.daily = np.random.default_rng(0).gamma(0.5, 8, (self.days.size, 100))

    def time_spi(self):
        hc.drought.spi(self.monthly, 3, MONTHS, workers=1)

    def time_idf(self):
        hc.rainfall.idf(self.maxima, HOURS, workers=1, errors="ignore")

    def time_sliding_maxima(self):
        hc.rainfall.sliding_maxima(self.daily, [24, 72, 240], self.days, workers=1)

    def time_baseflow(self):
        hc.flows.baseflow(self.daily, workers=1)

    def time_duration_curve(self):
        hc.flows.duration_curve(self.daily, workers=1)
