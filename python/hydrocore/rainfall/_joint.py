"""The duration-dependent GEV: one likelihood for all the durations."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hydrocore import _core
from hydrocore._base.typing import Floats
from hydrocore._batch.series import Series, as_series
from hydrocore._distributions.distribution import Distribution

PARAMETERS = ("loc_over_scale", "scale0", "shape", "eta", "theta", "eta2", "tau")
JOINT_MODELS = {
    "simple_scaling": (),
    "offset": ("theta",),
    "multiscaling": ("eta2",),
    "offset_multiscaling": ("theta", "eta2"),
    "offset_flattening": ("theta", "tau"),
    "offset_multiscaling_flattening": ("theta", "eta2", "tau"),
}


class JointFit(NamedTuple):
    """The covariances have the shape (k, k) + batch shape."""

    params: dict[str, Floats]
    sandwich: Floats
    naive: Floats
    loglik: Floats
    status: Any


def for_core(
    model: str, intensities: Floats, hours: Floats, workers: int | None
) -> tuple[Series, Any]:
    """Return one series of each site's maxima, duration by duration; and the model."""
    blocks = np.swapaxes(intensities, 0, 1)
    values = blocks.reshape(hours.size * len(intensities), *intensities.shape[2:])
    terms = (name in JOINT_MODELS[model] for name in PARAMETERS[4:])
    return as_series(values, 0, None, "omit", workers), (hours.tolist(), *terms)


def distribution_at(params: Mapping[str, Any], hours: Any) -> Distribution:
    """Return the distribution of the intensity at these durations."""
    span, tau = hours + np.abs(params.get("theta", 0.0)), params.get("tau", 0.0)
    level = params["scale0"] * span ** -params["eta"]
    loc, scale = (
        params["loc_over_scale"] * (level + tau),
        level * span ** -params.get("eta2", 0.0) + tau,
    )
    return Distribution("gev", {"loc": loc, "scale": scale, "shape": params["shape"]})


def _matrices(packed: Floats, places: list[int]) -> Floats:
    """Unpack some rows and columns of a lower triangle, and put the batch first."""
    high, low = np.maximum.outer(places, places), np.minimum.outer(places, places)
    return np.ascontiguousarray(np.moveaxis(packed[high * (high + 1) // 2 + low], (0, 1), (-2, -1)))


def fit_jointly(model: str, intensities: Floats, hours: Floats, workers: int | None) -> JointFit:
    """Fit, and find the covariance H⁻¹ (Σ s sᵀ) H⁻¹ from each year's score s."""
    out = _core.fit_idf(*for_core(model, intensities, hours, workers))
    names = [*PARAMETERS[:4], *JOINT_MODELS[model]]
    places = [PARAMETERS.index(name) for name in names]
    params = {name: out.parameters[place, ...] for name, place in zip(names, places, strict=True)}
    # A parameter on its bound counts as known.
    is_free = np.stack(
        [
            (out.status == 0) & ((name not in ("theta", "tau")) | (params[name] > 0))
            for name in names
        ],
        axis=-1,
    )
    both = is_free[..., None] & is_free[..., None, :]
    information = np.where(both, _matrices(out.information, places), np.eye(len(names)))
    with np.errstate(all="ignore"):
        regular = np.abs(np.linalg.det(information))[..., None, None] > 0
        naive = np.linalg.inv(np.where(regular, information, np.eye(len(names))))
        naive = np.where(regular & (out.status == 0)[..., None, None], naive * both, np.nan)
        sandwich = naive @ np.where(both, _matrices(out.scores, places), 0) @ naive
        diagonal = np.eye(len(names), dtype=bool)  # rounding can take a variance of 0 below it
        sandwich = np.where(diagonal, np.abs(sandwich), sandwich)
        unit = {"scale0": params["scale0"], "tau": out.unit}
        sizes = np.stack([unit.get(name, np.ones(out.status.shape)) for name in names], axis=-1)
        sandwich, naive = (
            np.moveaxis(each * sizes[..., None] * sizes[..., None, :], (-2, -1), (0, 1))
            for each in (sandwich, naive)
        )
    return JointFit(params, sandwich, naive, out.loglik, out.status)
