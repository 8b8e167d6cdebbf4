"""The order of an ARIMA model."""

from typing import Any, NamedTuple

from hydrocore._base.arguments import whole_number
from hydrocore._base.declared import storable
from hydrocore._base.limits import MOST_SEASONS

MOST_STATES = 200
_MOST_COEFFICIENTS = 40


@storable
class Order(NamedTuple):
    """The core reads these fields by name."""

    p: int
    d: int
    q: int
    seasonal_p: int = 0
    seasonal_d: int = 0
    seasonal_q: int = 0
    period: int = 1
    mean: bool = True

    @property
    def counts(self) -> dict[str, int]:
        """The number of coefficients of each kind."""
        return {
            "ar": self.p,
            "ma": self.q,
            "seasonal_ar": self.seasonal_p,
            "seasonal_ma": self.seasonal_q,
        }

    @property
    def names(self) -> list[str]:
        """Those of the coefficients, and of any mean."""
        lags = (f"{kind}{i + 1}" for kind, count in self.counts.items() for i in range(count))
        return [*lags, *["mean"] * self.mean]

    @property
    def arma_count(self) -> int:
        """The number of them in all."""
        return sum(self.counts.values())

    @property
    def states(self) -> int:
        """The length of the Kalman filter's state."""
        reach = self.p + self.d + (self.seasonal_p + self.seasonal_d) * self.period
        return max(reach, self.q + self.seasonal_q * self.period + 1)

    @property
    def integrated(self) -> bool:
        """Whether the series is differenced."""
        return self.d + self.seasonal_d > 0

    def __str__(self) -> str:
        return str(self[:3]) + (str(self[3:7]) if any(self[3:6]) else "")


def make_order(order: Any, seasonal_order: Any, mean: bool | None) -> Order:
    """Check (p, d, q) and (P, D, Q, period)."""
    parts: list[Any] = []
    for name, value, form in (
        ("order", order, "p, d, q"),
        ("seasonal_order", seasonal_order or (0, 0, 0, 1), "P, D, Q, period"),
    ):
        if not hasattr(value, "__len__") or len(value) != form.count(",") + 1:
            raise ValueError(f"{name} must be ({form}); got {value!r}")
        parts += [whole_number(name, number, 0, MOST_SEASONS) for number in value]
    result = Order(*parts)
    if any(result[3:6]) and result.period < 2:
        raise ValueError("the period in seasonal_order must be at least 2")
    states = max(
        result.p + result.d + (result.seasonal_p + result.seasonal_d) * result.period,
        result.q + result.seasonal_q * result.period,
    )
    if (
        states > MOST_STATES
        or result.arma_count > _MOST_COEFFICIENTS
        or max(result.d, result.seasonal_d) > 3
    ):
        raise ValueError(
            f"a model may have {_MOST_COEFFICIENTS} coefficients, reach back {MOST_STATES} steps "
            f"and be differenced 3 times; "
            "for a long season, use harmonic or standardize first"
        )
    if mean and result.integrated:
        raise ValueError("differencing removes the mean; for a drift, give time in exog=")
    return result._replace(
        period=max(result.period, 1), mean=not result.integrated if mean is None else bool(mean)
    )
