"""Draw the README's frequency curve: python examples/plot_frequency_curve.py FILE.png"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import hydrocore as hc

record = Path(__file__).with_name("annual_discharge.csv")
fit = hc.fit(np.loadtxt(record, delimiter=",", skiprows=1, usecols=1), "gev")
figure = Figure((7, 4), layout="constrained")
hc.plot.frequency_curve(fit, longest=200, ylabel="Annual peak discharge", ax=figure.subplots())
figure.savefig(sys.argv[1], dpi=100)
