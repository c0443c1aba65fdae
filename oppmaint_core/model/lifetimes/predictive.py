"""Evaluating the predictive curves of learnt lifetimes, many at once.

A curve is ln H against ln(age). Between its stored points it is a monotone cubic Hermite spline, which has no
corners, so that integrals of it converge quickly. Outside them it is straight, as a Weibull's is.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.model.lifetimes.learnt import Learnt

# Logarithms are held within this, which also keeps one curve's points clear of the next one's in a search.
_FAR = 750.0
_NEWTON_STEPS = 3


@lru_cache(maxsize=4096)
def _segments(log_days: tuple[float, ...], log_hazards: tuple[float, ...]) -> Floats:
    """Give a column for each segment, straight ends included: its x, its y, and three coefficients."""
    x, y = np.array(log_days), np.array(log_hazards)
    widths = np.diff(x)
    secants = np.diff(y) / widths
    inner = (secants[:-1] * widths[1:] + secants[1:] * widths[:-1]) / (widths[:-1] + widths[1:])
    # Slopes within a factor of two of the secants keep each cubic rising, and Newton's method quick.
    inner = np.minimum(inner, 2 * np.minimum(secants[:-1], secants[1:]))
    slopes = np.concatenate((secants[:1], inner, secants[-1:]))
    square = (3 * secants - 2 * slopes[:-1] - slopes[1:]) / widths
    cube = (slopes[:-1] + slopes[1:] - 2 * secants) / widths**2
    # Past the last point the hazard does not fall, so that every simulated part fails in the end.
    before, beyond = (x[0], y[0], slopes[0], 0, 0), (x[-1], y[-1], max(slopes[-1], 1), 0, 0)
    return np.column_stack((before, np.array([x[:-1], y[:-1], slopes[:-1], square, cube]), beyond))


class PredictiveCurves:
    """Row i of every argument and result belongs to curve i."""

    def __init__(self, learnt: Sequence[Learnt]) -> None:
        curves = [_segments(each.log_days, each.log_hazards) for each in learnt]
        self._x, self._y, self._slope, self._square, self._cube = np.hstack(curves)
        # One sorted list holds the segments of all curves, each curve moved along by its own offset.
        self._offsets = 4 * _FAR * np.arange(len(curves))[:, None]
        self._x_starts, self._y_starts = (
            np.concatenate(
                [np.append(-2 * _FAR, c[axis, 1:]) + at for c, at in zip(curves, self._offsets, strict=True)]
            )
            for axis in (0, 1)
        )
        rises = np.concatenate([np.diff(c[1], append=c[1, -1]) for c in curves])
        widths = np.concatenate([np.diff(c[0], append=c[0, -1]) for c in curves])
        self._run_per_rise = np.divide(widths, rises, out=1 / self._slope, where=rises > 0)

    def _segment_of(self, logs: Floats, starts: Floats) -> Indices:
        return np.searchsorted(starts, np.clip(logs, -_FAR, _FAR) + self._offsets) - 1

    def cumulative_hazard(self, days: Floats) -> Floats:
        logs = np.log(days)
        at = self._segment_of(logs, self._x_starts)
        step = np.clip(logs, -1e9, 1e9) - self._x[at]
        hazard: Floats = np.exp(
            self._y[at] + step * (self._slope[at] + step * (self._square[at] + step * self._cube[at]))
        )
        return hazard

    def age_at_hazard(self, hazard: Floats) -> Floats:
        logs = np.log(hazard)
        at = self._segment_of(logs, self._y_starts)
        rise = np.clip(logs, -1e9, 1e9) - self._y[at]
        slope, square, cube = self._slope[at], self._square[at], self._cube[at]
        step = rise * self._run_per_rise[at]
        for _ in range(_NEWTON_STEPS):
            excess = step * (slope + step * (square + step * cube)) - rise
            step -= excess / (slope + step * (2 * square + 3 * step * cube))
        return np.asarray(np.exp(self._x[at] + step))
