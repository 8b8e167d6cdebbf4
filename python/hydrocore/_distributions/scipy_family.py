"""SciPy distributions that call ours."""

from typing import Any

import numpy as np
from scipy import stats

from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES, ZERO_MASS


class Forwarding(stats.rv_continuous):
    """Passes SciPy's hooks on to the distribution that its shapes stand for."""

    def _ours(self, values: tuple[Any, ...]) -> Distribution:
        """By default every parameter is a shape, with an underscore after its name."""
        name = self.name.removeprefix("hydrocore_")
        return Distribution(
            name, dict(zip((*FAMILIES[name].parameters, ZERO_MASS), values, strict=False))
        )

    def _argcheck(self, *values: Any) -> Any:
        return np.isfinite(np.broadcast_arrays(*values)).all(axis=0)

    def _get_support(self, *values: Any, **_: Any) -> Any:
        ours = self._ours(values)
        low, high = ours.support()
        # SciPy gives no probability to the bound itself.
        return np.nextafter(low, -1) if ZERO_MASS in ours.params else low, high

    def _stats(self, *values: Any, **_: Any) -> Any:
        ours = self._ours(values)
        return ours.mean(), ours.var(), ours.skew(), ours.kurtosis()

    def _entropy(self, *values: Any) -> Any:
        return self._ours(values).entropy()


def _forward(name: str) -> Any:
    return lambda self, x, *values: getattr(self._ours(values), name)(x)


for _name in ("pdf", "logpdf", "cdf", "sf", "ppf", "isf"):
    setattr(Forwarding, f"_{_name}", _forward(_name))


def freeze(dist: Distribution) -> Any:
    """Return a frozen SciPy distribution that calls this one's functions."""
    shapes = ", ".join(f"{name}_" for name in dist.params)
    return Forwarding(name=f"hydrocore_{dist.name}", shapes=shapes)(*dist.params.values())
