"""A SciPy distribution whose functions and estimators are hydrocore's."""

from typing import Any

import numpy as np

from hydrocore._base.arguments import check_choice, float_array
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES, find_family
from hydrocore._distributions.forms import FORMS
from hydrocore._distributions.scipy_family import Forwarding
from hydrocore._fitting.fit import fit
from hydrocore._fitting.given import fit_lmoments

_METHODS = {"mle": "mle", "ml": "mle", "mm": "moments", "pwm": "lmoments", "lmoments": "lmoments"}


class FamilyGen(Forwarding):
    """See `hc.scipy_family`."""

    def __init__(self, *args: Any, family: str, **kwargs: Any) -> None:
        self.family = family
        super().__init__(*args, **kwargs)

    def _construct_argparser(self, meths_to_inspect: Any, *args: Any, **kwargs: Any) -> None:
        # SciPy cannot tell from hooks with *values that there are no shapes.
        super()._construct_argparser([], *args, **kwargs)

    def _updated_ctor_param(self) -> Any:  # freezing builds the object again from these
        return super()._updated_ctor_param() | {"family": self.family}  # type: ignore[misc]

    def _ours(self, values: tuple[Any, ...]) -> Distribution:
        return Distribution(
            self.family,
            dict(
                zip(
                    FAMILIES[self.family].parameters,
                    FORMS[self.family].standard(*values),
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
            _ShapeInfo(name, False, (lowest, np.inf), (False, False))
            for name in FORMS[self.family].shapes
        ]

    def _result(self, params: dict[str, Any], shift: float = 0.0) -> dict[str, float]:
        form = FORMS[self.family]
        found = dict(
            zip(
                (*form.shapes, "loc", "scale"),
                map(float, form.convert(*params.values())),
                strict=True,
            )
        )
        failed = np.isnan(list(params.values())).any()
        return {
            name: np.nan if failed else value + shift * (name == "loc")
            for name, value in found.items()
        }

    def _held(self, options: dict[str, Any]) -> dict[str, Any]:
        """Take SciPy's fixed shapes and scale out of the options, as our parameters."""
        form, names = FORMS[self.family], FAMILIES[self.family].parameters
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
        if "fscale" in options and {"scale", "std"} & set(names):
            held["scale" if "scale" in names else "std"] = options.pop("fscale")
        return held

    def fit(
        self, data: Any, *starts: Any, method: str = "mle", **options: Any
    ) -> tuple[float, ...]:
        """Return the shapes, loc and scale, by "mle", "mm" or "pwm". Starting values are ignored.

        A family that starts at 0 keeps its loc there, or at `floc`. The likelihood of a "gpd" has
        its loc at the smallest value unless `floc` is given.
        """
        check_choice("method", method.lower(), _METHODS)
        x, method, first = (
            float_array("data", data).ravel(),
            _METHODS[method.lower()],
            FAMILIES[self.family].parameters[0],
        )
        options = {
            name: value
            for name, value in options.items()
            if value is not None and name not in ("loc", "scale", "optimizer")
        }
        held, floc = self._held(options), options.pop("floc", None)
        if options:
            raise TypeError(f"the {self.family} cannot be fitted with {', '.join(options)}")
        if floc is None and (self.family, method) == ("gpd", "mle"):
            floc = np.nan_to_num(np.fmin.reduce(x, initial=np.inf), posinf=0)
        shift = 0.0 if floc is None or first in ("loc", "mean") else floc
        held |= {first: floc} if floc is not None and first in ("loc", "mean") else {}
        return tuple(
            self._result(
                fit(x - shift, self.family, method, fixed=held or None, errors="warn").params, shift
            ).values()
        )

    def lmom_fit(self, data: Any = None, lmom_ratios: Any = None) -> dict[str, float]:
        """Return the shapes, loc and scale by name, from data or from λ1, λ2, τ3, ..."""
        if (data is None) == (lmom_ratios is None):
            raise TypeError("give either data or lmom_ratios")
        if data is None:
            return self._result(
                fit_lmoments(lmom_ratios, self.family, ratios=True, errors="warn").params
            )
        return self._result(fit(np.ravel(data), self.family, errors="warn").params)


class GammaGen(FamilyGen):
    """xclim lets only a class of this name have `floc` in a fit by L-moments."""


def make(family: str) -> FamilyGen:
    """Carry out `hc.scipy_family`."""
    family = find_family(family).name
    check_choice("family", family, FORMS)
    form = FORMS[family]
    # xclim splits the shapes at commas, without trimming.
    return (GammaGen if family == "gamma" else FamilyGen)(
        family=family, name=form.name, shapes=",".join(form.shapes) or None
    )
