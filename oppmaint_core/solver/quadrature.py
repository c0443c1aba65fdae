"""Nodes and weights for integrals of reliability over time."""

import numpy as np

from oppmaint_core.model.arrays import Floats

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def gauss_rule(edges: Floats) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on each panel between `edges`."""
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + _POINTS)).ravel(), (half * _WEIGHTS).ravel()


def graded_rule(end: float) -> tuple[Floats, Floats]:
    """A rule on 0 to `end`, graded toward 0, where shapes below 1 and very old parts are steep."""
    return gauss_rule(end * np.concatenate(([0], np.geomspace(1e-6, 1 / 8, 9), np.linspace(1 / 4, 1, 7))))
