"""Newton's method for the maximum of a function of two variables."""

import math
from collections.abc import Callable
from typing import NamedTuple

Point = tuple[float, float]

_MOST_STEPS = 150
_MOST_HALVINGS = 40
_LONGEST_STEP = 2.0
# At a peak both the gain to come and the step are tiny. On a slope that flattens out for ever, only the
# gain is, and that must not pass for a peak.
_GAIN_AT_PEAK = 1e-7
_STEP_AT_PEAK = 1e-4


class Local(NamedTuple):
    """A function's value and derivatives at one point (x, y)."""

    value: float
    x: float
    y: float
    xx: float
    xy: float
    yy: float

    @property
    def finite(self) -> bool:
        return math.isfinite(sum(self))


OUT_OF_BOUNDS = Local(-math.inf, 0, 0, 0, 0, 0)


class Peak(NamedTuple):
    value: float
    point: Point


def _uphill(at: Local) -> tuple[Point, bool]:
    """Give Newton's step and True where the function curves down. Elsewhere give a step that still climbs."""
    # In units that make both curvatures 1, the Hessian's eigenvalues have a closed form.
    x_unit, y_unit = math.sqrt(abs(at.xx)) or 1.0, math.sqrt(abs(at.yy)) or 1.0
    xx, xy, yy = -at.xx / x_unit / x_unit, -at.xy / x_unit / y_unit, -at.yy / y_unit / y_unit
    least = (xx + yy) / 2 - math.hypot((xx - yy) / 2, xy)
    concave = least > 1e-12
    if not concave:
        shift = 2 * abs(least) + 1e-9
        xx, yy = xx + shift, yy + shift
    x, y, determinant = at.x / x_unit, at.y / y_unit, xx * yy - xy * xy
    return ((yy * x - xy * y) / determinant / x_unit, (xx * y - xy * x) / determinant / y_unit), concave


def climb(function: Callable[[float, float], Local], start: Point) -> Peak | None:
    """Find the local maximum reached from `start`. Give None if the function only rises toward an edge."""
    (x, y), here = start, function(*start)
    if not here.finite:
        return None
    for _ in range(_MOST_STEPS):
        (dx, dy), concave = _uphill(here)
        gain = dx * here.x + dy * here.y
        length = max(abs(dx) / max(abs(x), 1), abs(dy) / max(abs(y), 1))
        if concave and gain < _GAIN_AT_PEAK and length < _STEP_AT_PEAK:
            return Peak(here.value + gain / 2, (x + dx, y + dy))
        share = _LONGEST_STEP / max(length, _LONGEST_STEP)
        # The last steps gain less than rounding can show, so they are taken on trust.
        allowance = _GAIN_AT_PEAK if concave and gain < 10 * _GAIN_AT_PEAK else 0.0
        for _ in range(_MOST_HALVINGS):
            there = function(x + share * dx, y + share * dy)
            if there.finite and there.value + allowance > here.value:
                break
            share /= 2
        else:
            return None
        x, y, here = x + share * dx, y + share * dy, there
    return None
