"""Adaptive Gauss-Lobatto quadrature, for integrals of reliability over time.

SciPy's integrators return an integral. The solver needs the nodes and weights themselves, so that it can
tabulate the hazards once and integrate a million plans by one matrix product.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from oppmaint_core.arrays import Floats

# Lobatto points include a panel's two ends, so a sudden drop cannot hide beyond the outermost point.
_DEGREE = 8
_POLYNOMIAL = legendre.Legendre.basis(_DEGREE)
_POINTS = np.concatenate(([-1], _POLYNOMIAL.deriv().roots(), [1]))
_WEIGHTS = 1 / (_DEGREE * (_DEGREE + 1) * _POLYNOMIAL(_POINTS) ** 2)
_SHARES = (1 + _POINTS) / 2
# From values at the points to the last two Legendre coefficients, which are small where a curve is smooth.
_LAST_COEFFICIENTS = np.linalg.inv(legendre.legvander(_POINTS, _DEGREE))[-2:].T
_MOST_PANELS = 400


def lobatto_rule(edges: Floats) -> tuple[Floats, Floats]:
    """Give nodes and weights from the first edge to the last, both of which are nodes."""
    widths = np.diff(edges)[:, None]
    nodes = np.append(edges[:-1, None] + widths * _SHARES[:-1], edges[-1])
    weights = np.append(widths * _WEIGHTS[:-1], 0.0)
    weights[_DEGREE::_DEGREE] += widths[:, 0] * _WEIGHTS[-1]
    return nodes, weights


def refined(edges: Floats, curves: Callable[[Floats], Floats], tolerance: float) -> Floats:
    """Halve the panels between `edges` until no curve's integral over a panel is in doubt by `tolerance`.

    `curves` takes points and gives a row of values for each curve.
    """
    starts, widths = edges[:-1], np.diff(edges)
    while len(starts) and (room := _MOST_PANELS - len(edges)) > 0:
        values = curves((starts[:, None] + widths[:, None] * _SHARES).ravel())
        last = np.abs(values.reshape(-1, len(starts), _DEGREE + 1) @ _LAST_COEFFICIENTS)
        doubt = (last[..., 0] + last[..., 1]).max(axis=0) * widths
        rough = np.argsort(-doubt)[: min(room, np.count_nonzero(doubt > tolerance))]
        halves = widths[rough] / 2
        middles = starts[rough] + halves
        edges = np.append(edges, middles)
        starts, widths = np.append(starts[rough], middles), np.append(halves, halves)
    return np.sort(edges)
