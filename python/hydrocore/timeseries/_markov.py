"""First-order Markov chains of classes of flow."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import float_array, whole_number
from hydrocore._base.declared import result
from hydrocore._base.limits import MOST_STEPS, check_room
from hydrocore._base.outputs import Axis, Output, axis_labels, declared, output
from hydrocore._base.roles import SEQUENCE_TIMES, SERIES, Role, Use
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Codes, Dim, Errors, Floats, NanPolicy, PerSeries, Seed
from hydrocore._base.units import DATA
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers, derived
from hydrocore._batch.result import STATUS, WithStatus
from hydrocore._batch.series import as_series
from hydrocore._batch.spacing import evenly
from hydrocore._labels.matching import with_columns_as_rows
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import chi_square_pvalue
from hydrocore.timeseries._levels import flagged_test, warn_of_false_rejections
from hydrocore.timeseries._prediction import SYNTHETIC

_MOST_STATES = 200
_STEADY_CAUSES = CAUSES | {
    Status.TOO_FEW: "a state is entered but never left, so its transitions are unknown; use "
    "fewer states",
    Status.NO_SOLUTION: "the chain has several closed sets of states, and so no single steady "
    "state",
}


_STATE, _MOVES = Axis("state", start=0), (Axis("from_state", start=0), Axis("to_state", start=0))
_START = Role(Use.LEADING, axis=Axis("state", lambda chain: range(len(chain.transition))))
_EDGE = Axis("edge", start=0)


def _last(matrices: Floats) -> Floats:
    return np.moveaxis(matrices, (0, 1), (-2, -1))


@result
class MarkovChain(WithStatus):
    """A chain over states numbered from 0.

    Attributes
    ----------
    transition : ndarray
        The probability of going from state i to state j is at [i, j]; the batch axes follow.
        The row of a state that was never left is NaN.
    counts : ndarray or None
        The transitions that were seen, in the same layout.
    edges : ndarray or None
        The bounds between the states. A value on an edge belongs to the state above.
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    transition: Floats = output("probability of the transition", *_MOVES)
    counts: NDArray[np.int64] | None = output("number of transitions", *_MOVES, default=None)
    edges: Floats | None = output("edge between states", _EDGE, units=DATA, default=None)
    status: PerSeries = declared(STATUS, default=Status.OK)
    groups: NDArray[Any] | None = axis_labels(default=None)

    def _check(self) -> None:
        matrix = float_array("transition", with_columns_as_rows(self.transition))
        if (
            matrix.ndim < 2
            or len(matrix) != matrix.shape[1]
            or (matrix < 0).any()
            or (np.abs(matrix.sum(axis=1) - 1) > 1e-6).any()
        ):
            raise ValueError(
                "transition must be a square matrix of probabilities whose rows add up to 1"
            )
        object.__setattr__(self, "transition", matrix)

    def __repr__(self) -> str:
        if self.transition.ndim > 2:
            return f"MarkovChain(shape={self.transition.shape})"
        return (
            f"MarkovChain(unvisited={np.flatnonzero(self.unvisited).tolist()}, "
            f"transition=\n{self.transition.round(3)})"
        )

    @property
    @derived("whether the state was never left", _STATE)
    def unvisited(self) -> NDArray[np.bool_]:
        """For each state, whether no transition from it was seen."""
        return np.asarray(np.isnan(self.transition[:, 0]))

    @answers(Output("probability of the transition", _MOVES))
    def n_step(self, steps: int) -> Floats:
        """Return the probabilities of going from i to j in this many steps.

        A row is NaN if the walk may have to leave a state whose transitions are unknown.

        Examples
        --------
        >>> hc.timeseries.MarkovChain([[0.5, 0.5], [0.0, 1.0]]).n_step(2)
        array([[0.25, 0.75],
               [0.  , 1.  ]])
        """
        power = np.linalg.matrix_power(
            _last(np.nan_to_num(self.transition)), whole_number("steps", steps, 0)
        )
        known = np.abs(power.sum(axis=-1, keepdims=True) - 1) < (
            1e-12 if self.counts is not None else 1e-6
        ) * (1 + steps)
        return np.moveaxis(np.where(known, power, np.nan), (-2, -1), (0, 1))

    @answers(Output("probability of the state", (_STATE,)), start=_START)
    def state_vector(self, start: ArrayLike, steps: int = 1) -> Floats:
        """Return the probability of each state after so many steps: p Pⁿ.

        Parameters
        ----------
        start : int or array_like
            The present state, or the probability p of each on the first axis.
        steps : int, default 1

        Returns
        -------
        ndarray
            Shape ``(states,) + batch shape``; NaN if the walk may leave a state whose transitions
            are unknown.

        Examples
        --------
        >>> hc.timeseries.MarkovChain([[0.5, 0.5], [0.0, 1.0]]).state_vector(0, steps=2)
        array([0.25, 0.75])
        """
        states, power = len(self.transition), self.n_step(steps)
        if np.ndim(start) == 0:
            return np.asarray(power[whole_number("start", start, 0, states - 1)])
        now = float_array("start", start)
        if len(now) != states or (now < 0).any() or (np.abs(now.sum(axis=0) - 1) > 1e-6).any():
            raise ValueError(f"start must be a state, or {states} probabilities that add up to 1")
        now = now.reshape(states, 1, *(now.shape[1:] or (1,) * (power.ndim - 2)))
        return np.asarray(np.where(now == 0, 0, now * power).sum(axis=0))

    @cached_property
    def _steady(self) -> tuple[Floats, Codes]:
        matrix, unknown = _last(np.nan_to_num(self.transition)), np.moveaxis(self.unvisited, 0, -1)
        identity = np.eye(len(self.transition))
        reach = (matrix > 0) | (identity > 0)
        for _ in range(len(identity).bit_length()):
            reach = reach @ reach
        # There is one closed set if and only if some state can be reached from all.
        single = (reach | unknown[..., None]).all(axis=-2).any(axis=-1)
        leaks = ((matrix > 0) & unknown[..., None, :]).any(axis=(-2, -1))
        codes = first_failure(
            [np.not_equal(self.status, 0), leaks, ~single],
            [self.status, Status.TOO_FEW, Status.NO_SOLUTION],
        )
        system = np.where(
            codes[..., None, None], identity, identity - matrix + ~unknown[..., None, :]
        )
        steady = np.linalg.solve(np.swapaxes(system, -1, -2), 1.0 * ~unknown[..., None])[..., 0]
        return np.where(codes, np.nan, np.moveaxis(np.maximum(steady, 0), -1, 0)), codes

    @property
    @derived("status of the steady state", flags=Status)
    def steady_state_status(self) -> PerSeries:
        """`NO_SOLUTION` if the steady state is not unique; `TOO_FEW` if a state is never left."""
        return statuses(self._steady[1])

    @answers(Output("probability in the steady state", (_STATE,)))
    def steady_state(self, errors: Errors = None) -> Floats:
        """Return the probabilities p with p P = p, of shape ``(states,) + batch shape``.

        A chain with no single steady state is reported as a failed series is.

        Examples
        --------
        >>> hc.timeseries.MarkovChain([[0.9, 0.1], [0.3, 0.7]]).steady_state().round(9)
        array([0.75, 0.25])
        """
        check_errors(errors)
        values, codes = self._steady
        report(
            np.where(self.ok, codes, 0).astype(np.uint8),
            errors,
            "omit",
            "the steady state",
            _STEADY_CAUSES.__getitem__,
        )
        return values

    @answers(Output("state", SYNTHETIC, whole=True))
    def simulate(
        self, length: int, size: int | None = None, *, start: int | None = None, rng: Seed = None
    ) -> NDArray[np.int64]:
        """Draw sequences of states, of shape ``(length, size) + batch shape``.

        They begin in the steady state, or in the state `start`. A walk is -1 from where its
        transitions are unknown.

        Examples
        --------
        >>> hc.timeseries.MarkovChain([[0, 1], [1, 0]]).simulate(4, start=0)
        array([0, 1, 0, 1])
        """
        states, batch = len(self.transition), self.transition.shape[2:]
        first = (
            self.steady_state()
            if start is None
            else np.eye(states)[whole_number("start", start, 0, states - 1)].reshape(
                (-1,) + (1,) * len(batch)
            )
        )
        sums = np.concatenate(
            (self.transition, np.broadcast_to(first, (1, states, *batch)))
        ).cumsum(axis=1)
        shape = (
            whole_number("length", length, 1, MOST_STEPS),
            *(() if size is None else (whole_number("size", size, 1, MOST_STEPS),)),
            *batch,
        )
        check_room("length or size", 2 * np.prod(shape, dtype=float))
        uniform = np.random.default_rng(rng).random(shape).reshape(shape[0], -1)
        return _core.walk_chains(
            _last(sums / sums[:, -1:]).reshape(-1, states + 1, states), uniform
        ).reshape(shape)

    @answers(Output())
    def independence_test(self) -> HypothesisTest:
        """Test whether a state is independent of the one before, by Pearson's chi-square.

        The degrees of freedom are (states left - 1)(states entered - 1) (Anderson and Goodman
        1957). The test needs about 5 expected transitions in each cell, or 10 with two states, and
        has a caution if not.
        """
        if self.counts is None:
            raise ValueError("the test needs a chain that was counted from data")
        left, entered = self.counts.sum(axis=1), self.counts.sum(axis=0)
        n = left.sum(axis=0)
        df = (
            (np.count_nonzero(left, axis=0) - 1) * (np.count_nonzero(entered, axis=0) - 1) * (n > 0)
        )
        with np.errstate(invalid="ignore", divide="ignore"):
            expected = left[:, None] * entered / n
            statistic = per_series(
                np.where(
                    df, np.nansum((self.counts - expected) ** 2 / expected, axis=(0, 1)), np.nan
                )
            )
        codes = np.asarray(np.where(self.ok & (df == 0), Status.CONSTANT, self.status), np.uint8)
        pvalue = chi_square_pvalue(statistic, df)
        sparse = ((expected > 0) & (expected < np.where(df == 1, 10, 5))).any(axis=(0, 1))
        test = HypothesisTest(
            "independence",
            statistic,
            pvalue,
            per_series(n),
            statuses(codes),
            per_series(df),
            groups=self.groups,
            distribution="chi_square",
            _cautions=flagged_test(sparse, pvalue),
        )
        reason = "where a cell expects few transitions; use fewer states or a longer record"
        warn_of_false_rejections([test], "the test of independence", reason)
        return test


@batched(x=SERIES, time=SEQUENCE_TIMES, edges=Role(Use.LEADING, in_data_units=True, axis=_EDGE))
def markov_chain(
    x: ArrayLike,
    states: int | None = None,
    *,
    edges: ArrayLike | None = None,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> MarkovChain:
    """Count the transitions between classes of a series. None is counted across a gap.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    states : int, optional
        Split each series at its own quantiles into this many classes; 4 by default.
    edges : array_like, optional
        Instead, the rising bounds between the classes, on the first axis. The lowest and highest
        classes are open, so k edges make k + 1 states.
    {time}
    {batch}

    Returns
    -------
    MarkovChain

    Examples
    --------
    >>> hc.timeseries.markov_chain([0, 0, 3, 5, 0, np.nan, 4, 0], edges=[1]).counts
    array([[1, 1],
           [2, 1]])
    """
    check_errors(errors)
    bounds = [] if edges is None else list(np.atleast_1d(float_array("edges", edges)))
    if edges is not None and (
        states is not None
        or not np.all(np.diff(bounds, axis=0) > 0)
        or not np.isfinite(bounds).all()
    ):
        raise ValueError("give either states, or edges that are finite and rise")
    count = whole_number(
        "the number of states",
        len(bounds) + 1 if edges is not None else 4 if states is None else states,
        2,
        _MOST_STATES,
    )
    series = evenly(as_series(x, axis, groups, nan_policy, workers), time, "markov_chain")[0]
    check_room("states", 3 * count**2 * np.prod(series.batch_shape, dtype=float))
    out = _core.count_transitions(series, count, bounds)
    codes = out.status
    report(
        codes,
        errors,
        nan_policy,
        "markov_chain",
        (CAUSES | {Status.TOO_FEW: "the series has no two values in a row"}).__getitem__,
    )
    counts = np.nan_to_num(out.counts).reshape(count, count, *codes.shape)
    with np.errstate(invalid="ignore"):
        transition = counts / counts.sum(axis=1, keepdims=True)
    return MarkovChain(
        transition, counts.astype(np.int64), out.edges, statuses(codes), series.labels
    )
