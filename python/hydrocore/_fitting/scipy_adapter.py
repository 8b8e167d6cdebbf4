"""A SciPy distribution whose functions and estimators are hydrocore's."""

from typing import Any

import numpy as np

from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.status import warn
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES, MethodName, find_family
from hydrocore._distributions.forms import Form, FreeLoc
from hydrocore._distributions.scipy_family import Forwarding
from hydrocore._fitting.fit import fit
from hydrocore._fitting.given import fit_lmoments
from hydrocore._fitting.plan import held_values
from hydrocore._fitting.result import Fit

_METHODS: dict[str, MethodName] = {
    "mle": "mle",
    "ml": "mle",
    "mm": "moments",
    "pwm": "lmoments",
    "lmoments": "lmoments",
}
_FORMS = {name: family.form for name, family in FAMILIES.items() if family.form}
# Nearer to symmetry the bound is so far off that loc + scale * x loses the data's digits.
_LEAST_ASYMMETRY = 1e-6


class FamilyGen(Forwarding):
    """See `hc.scipy_family`."""

    free_loc = False

    def __init__(self, *args: Any, family: str, free_loc: bool = False, **kwargs: Any) -> None:
        self.family, self.free_loc = family, free_loc
        super().__init__(*args, **kwargs)

    @property
    def _form(self) -> Form:
        return _FORMS[self.family]

    @property
    def _freed(self) -> FreeLoc | None:
        return self._form.free_loc if self.free_loc else None

    def _construct_argparser(self, meths_to_inspect: Any, *args: Any, **kwargs: Any) -> None:
        # SciPy cannot tell from hooks with *values that there are no shapes.
        super()._construct_argparser([], *args, **kwargs)

    def _updated_ctor_param(self) -> Any:  # freezing builds the object again from these
        own = {"family": self.family, "free_loc": self.free_loc}
        return super()._updated_ctor_param() | own  # type: ignore[misc]

    def _ours(self, values: tuple[Any, ...]) -> Distribution:
        return Distribution(
            self.family,
            dict(
                zip(
                    FAMILIES[self.family].parameters,
                    self._form.standard(*values),
                    strict=True,
                )
            ),
        )

    def _argcheck(self, *values: Any) -> Any:
        params = self._ours(values).params
        checks = [
            *map(np.isfinite, values),
            *(np.greater(params[name], 0) for name in FAMILIES[self.family].positive),
        ]
        return np.all(np.broadcast_arrays(True, *checks), axis=0)

    def _shape_info(self) -> Any:
        from scipy.stats._distn_infrastructure import _ShapeInfo

        lowest = 0 if {"shape", "sigma"} & set(FAMILIES[self.family].positive) else -np.inf
        return [
            _ShapeInfo(name, False, (lowest, np.inf), (False, False)) for name in self._form.shapes
        ]

    def _result(self, fitted: Fit, freed: FreeLoc | None, shift: float = 0.0) -> dict[str, float]:
        names, params = (*self._form.shapes, "loc", "scale"), fitted.params
        if np.isnan(list(params.values())).any():
            return dict.fromkeys(names, np.nan)
        if freed and freed.asymmetry and params[freed.asymmetry] < _LEAST_ASYMMETRY:
            warn(
                f"a {self.family} with a free loc needs a positive skew, which this record lacks; "
                f"hold the loc, or try {freed.family}"
            )
            return dict.fromkeys(names, np.nan)
        values = (freed or self._form).convert(*params.values())
        found = dict(zip(names, map(float, values), strict=True))
        return found | {"loc": found["loc"] + shift}

    def _held_shapes(self, options: dict[str, Any], freed: FreeLoc | None) -> dict[str, Any]:
        """Take SciPy's fixed shapes out of the options, as our parameters."""
        form, names = self._form, FAMILIES[self.family].parameters
        given = [
            next(
                (
                    options.pop(key)
                    for key in (f"f{i}", f"f{name}", f"fix_{name}")
                    if key in options
                ),
                np.nan,
            )
            for i, name in enumerate(form.shapes)
        ]
        free = form.standard(*[np.nan] * len(given))
        held = {
            name: value
            for name, value, blank in zip(names, form.standard(*given), free, strict=True)
            if np.isnan(blank) and not np.isnan(value)
        }
        if freed is None:
            return held
        held_values(FAMILIES[self.family], held)  # the wider family would take either sign
        return {} if np.isnan(given).any() else freed.hold(*given)

    def _held_scale(self, scale: float, freed: FreeLoc | None) -> dict[str, Any]:
        """Return SciPy's fixed scale as one of our parameters."""
        if self._form.hold_scale is None or (freed and not freed.same_scale):
            raise TypeError(
                f"the {self.family} cannot be fitted with fscale{' and a free loc' * bool(freed)}: "
                f"SciPy's scale is not one of the parameters that are estimated"
            )
        if scale <= 0:
            raise ValueError("fscale must be positive")
        return self._form.hold_scale(scale)

    def fit(
        self, data: Any, *starts: Any, method: str = "mle", **options: Any
    ) -> tuple[float, ...]:
        """Return the shapes, loc and scale, by "mle", "mm" or "pwm". Starting values are ignored.

        A family that starts at 0 keeps its loc there, or at `floc`, unless it was made with
        `free_loc`. The likelihood of a "gpd" has its loc at the smallest value unless `floc` is
        given.
        """
        check_choice("method", method.lower(), _METHODS)
        x, ours = float_array("data", data).ravel(), _METHODS[method.lower()]
        options = {
            name: value
            for name, value in options.items()
            if value is not None and name not in ("loc", "scale", "optimizer")
        }
        floc = options.pop("floc", None)
        freed = self._freed if floc is None else None
        family = FAMILIES[freed.family if freed else self.family]
        held = self._held_shapes(options, freed)
        if "fscale" in options:
            held |= self._held_scale(options.pop("fscale"), freed)
        if options:
            raise TypeError(f"the {self.family} cannot be fitted with {', '.join(options)}")
        if floc is None and family.loc_is_threshold and ours == "mle":
            floc = np.nan_to_num(np.fmin.reduce(x, initial=np.inf), posinf=0)
        shift = 0.0 if floc is None or family.location else floc
        if floc is not None and family.location:
            held[family.location] = floc
        fitted = fit(x - shift, family.name, ours, fixed=held or None, errors="warn")
        return tuple(self._result(fitted, freed, shift).values())

    def lmom_fit(self, data: Any = None, lmom_ratios: Any = None) -> dict[str, float]:
        """Return the shapes, loc and scale by name, from data or from λ1, λ2, τ3, ..."""
        if (data is None) == (lmom_ratios is None):
            raise TypeError("give either data or lmom_ratios")
        freed = self._freed
        family = FAMILIES[freed.family if freed else self.family].name
        held = self._held_shapes({}, freed) or None
        if data is None:
            fitted = fit_lmoments(lmom_ratios, family, ratios=True, fixed=held, errors="warn")
        else:
            fitted = fit(np.ravel(data), family, fixed=held, errors="warn")
        return self._result(fitted, freed)


class GammaGen(FamilyGen):
    """xclim lets only a class of this name have `floc` in a fit by L-moments."""


def make(family: str, free_loc: bool) -> FamilyGen:
    """Carry out `hc.scipy_family`."""
    spec = find_family(family)
    check_choice("family", spec.name, _FORMS)
    form = _FORMS[spec.name]
    if free_loc and not (spec.location or form.free_loc):
        raise ValueError(f"free_loc does not apply to {spec.name}, which has no form with a loc")
    # xclim would overwrite an estimated loc with floc, so that one must not be a GammaGen.
    kind = GammaGen if form.name == "gamma" and not free_loc else FamilyGen
    # xclim splits the shapes at commas, without trimming.
    shapes = ",".join(form.shapes) or None
    return kind(family=spec.name, free_loc=bool(free_loc), name=form.name, shapes=shapes)
