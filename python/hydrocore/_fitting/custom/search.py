"""Where a search for parameters starts, and the coordinates that it moves in."""

from collections.abc import Callable

import numpy as np

from hydrocore._base.typing import Floats
from hydrocore._fitting.custom.models import Model


def _inside(model: Model, x: Floats, theta: Floats) -> Floats:
    margin = 0.25 * np.minimum(model.high - model.low, model.sizes(x, theta))
    raised = np.where(theta <= model.low, model.low + margin, theta)
    return np.where(theta >= model.high, model.high - margin, raised)


def starts(model: Model, x: Floats) -> list[Floats]:
    """Return distinct guesses, the likeliest first, after the user's own if that is complete."""
    guesses = [_inside(model, x, theta) for theta in model.guesses(x)]
    guesses = [theta for theta in guesses if model.allows(theta)]
    guesses.sort(key=lambda theta: -model.loglik(x, theta))
    if all(name in model.start for name in model.free):
        guesses.insert(0, np.array([model.start[name] for name in model.free]))
    return list({theta.tobytes(): theta for theta in guesses}.values())


def chart(model: Model, x: Floats, theta: Floats) -> Callable[[Floats], Floats]:
    """Map coordinates without units or bounds to parameters, with the origin at `theta`."""
    low, high, sizes = model.low, model.high, model.sizes(x, theta)
    floor, ceiling = np.isfinite(low), np.isfinite(high)

    def parameters(u: Floats) -> Floats:
        below, above = (theta - low) * np.exp(u), (high - theta) * np.exp(-u)
        between = low + (high - low) / (1 + (high - theta) / below)
        bounded = np.where(floor, np.where(ceiling, between, low + below), high - above)
        return np.where(floor | ceiling, bounded, theta + sizes * np.sinh(u))

    return parameters
