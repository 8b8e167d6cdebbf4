"""What Python needs to know of a family. The mathematics is in the core."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.typing import Floats
from hydrocore._distributions.forms import Form

ZERO_MASS = "p_zero"


class Logarithms(NamedTuple):
    """The family that the logarithms of the values follow, with the parameters in one order."""

    parent: str
    base: float
    log: Callable[[Floats], Floats]
    real_lmoments: bool = False
    """Whether the L-moments of the values themselves can be matched."""


class Mirror(NamedTuple):
    """A wider family that minus the values follow."""

    parent: str
    to_parent: Callable[..., tuple[Any, ...]]
    from_parent: Callable[..., tuple[Any, ...]]
    """Gives infinities for a member of the parent that is not of the family."""


class ShapeRange(NamedTuple):
    """Where a prior on the last parameter may lie, and the prior that says least."""

    flat: tuple[float, float]
    widest: tuple[float, float] | None = None
    """Of any prior, if that is more."""
    beta: tuple[float, float] = (1.0, 1.0)
    power: float = 0.0
    """The flat prior is that beta, over this power of the parameter."""


@dataclass(frozen=True, eq=False)
class Family:
    """A family's names, methods and limits, and all else that sets it apart."""

    name: Any
    """A `FamilyName`."""
    parameters: tuple[str, ...]
    methods: tuple[str, ...]
    in_data_units: tuple[str, ...]
    """The parameters that scale with the data."""
    form: Form | None = None
    """As a continuous distribution of SciPy's kind."""
    scipy_twin: Callable[..., Any] | None = None
    """Takes `scipy.stats`, then the parameters; for a family that SciPy has in another form."""

    positive: tuple[str, ...] = ("scale",)
    probabilities: tuple[str, ...] = ()
    whole_numbers: tuple[str, ...] = ()
    check_together: Callable[..., None] | None = None
    """Takes all the parameters, and raises if they make no distribution."""

    starts_at_loc: bool = False
    """Whether the lower bound is `loc`, or 0 if there is no such parameter."""
    logarithms: Logarithms | None = None
    discrete: bool = False

    loc_is_threshold: bool = False
    """Whether `loc` is the threshold of peaks, which the likelihood cannot estimate."""
    takes_shape_prior: bool = False
    """Whether a likelihood fit does; a posterior takes one wherever there is a `shape_range`."""
    shape_range: ShapeRange | None = None
    check_likelihood: Callable[[tuple[str, ...], bool], None] | None = None
    """Takes the fixed names and whether values are censored, and raises if that cannot be done."""

    pivot_range: tuple[float, float, float] | None = None
    """The true shapes to simulate: the ends of the range, and the width over which steps are
    finest. Positive shapes are on a log scale."""
    mirror: Mirror | None = None
    """Serves a pivot when nothing is held."""
    profile_terms: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """By tail: the Bartlett term and the shift of an adjusted profile, if not the usual ones."""
    profile_is_lopsided: bool = False
    """Whether a Bartlett factor alone leaves a complete sample's limits short of their level."""
    shortest_for_profile: int = 0
    """Below this length no profile of its levels holds its level."""
    has_factor_limits: bool = False
    """Whether a fit by moments has the standard error of mean + K std."""
    textbook_skew: float | None = None
    """What is often printed for the skew in that standard error."""

    no_solution: Mapping[str, str] = field(default_factory=dict)
    """By method: the cause and the remedy, where the general words would not do."""
    zero_remedy: str | None = None
    """Another way than a mass at zero to deal with zeros."""
    peaks_refusal: str | None = None
    """Why it is not fitted to peaks over a threshold."""

    @property
    def logarithmic(self) -> bool:
        """Whether the parameters are those of the logarithms."""
        return self.logarithms is not None

    @property
    def real_lmoments(self) -> bool:
        """Whether L-moments of the values, and not only of their logarithms, can be matched."""
        return self.logarithms is None or self.logarithms.real_lmoments

    @property
    def location(self) -> str | None:
        """The parameter that moves with a shift of the data, if there is one."""
        return self.parameters[0] if self.parameters[0] in ("loc", "mean") else None

    @property
    def shape_is_tail_weight(self) -> bool:
        """Whether `shape` takes either sign, and is positive for a heavier upper tail."""
        return "shape" in self.parameters and "shape" not in self.positive


def check_parameters(family: Family, values: Mapping[str, Floats]) -> None:
    """Raise if any of the given parameters is out of range. NaN passes, as a missing value."""
    for name, value in values.items():
        if np.isinf(value).any():
            raise ValueError(f"{name} must be finite")
        if name in family.positive and (value <= 0).any():
            raise ValueError(f"{name} must be positive")
        if name in (*family.probabilities, ZERO_MASS) and ((value < 0) | (value > 1)).any():
            raise ValueError(f"{name} must be a probability")
        if name in family.whole_numbers and (value > np.floor(value)).any():
            raise ValueError(f"{name} must be a whole number")
    if family.check_together and values.keys() >= set(family.parameters):
        family.check_together(*(values[name] for name in family.parameters))
