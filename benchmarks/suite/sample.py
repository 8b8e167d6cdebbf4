"""asv benchmarks of the sample statistics."""

from functools import partial

import hydrocore as hc

from .inputs import gev_series

CALLS = {
    "describe": hc.describe,
    "trimmed": partial(hc.lmoments, trim=1),
    "trimmed-order-12": partial(hc.lmoments, nmom=12, trim=1),
    "partial_pwm": partial(hc.sample.partial_pwm, threshold=900),
    "weighted-whole": partial(hc.sample.weighted_moment, i=2, j=1, k=1),
    "weighted-real": partial(hc.sample.weighted_moment, i=1.5, j=0.5, k=0.5),
    "frequency_table": hc.sample.frequency_table,
    "boxcox_lambda": hc.sample.boxcox_lambda,
}


class SampleStatistics:
    params = (tuple(CALLS),)
    param_names = ("function",)

    def setup(self, function):
        self.x = gev_series(20_000)

    def time_batch(self, function):
        CALLS[function](self.x, workers=1)

    def time_one_record(self, function):
        CALLS[function](self.x[:, 0])

    def time_one_long_series(self, function):
        CALLS[function](self.x.ravel())
