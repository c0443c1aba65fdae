"""The upper incomplete gamma function deep in its tail, where SciPy's underflows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from oppmaint_core.model.lifetimes.deferred import np, special

if TYPE_CHECKING:
    from oppmaint_core.arrays import Floats

# That deep in the tail, each term gains about two digits.
_FRACTION_TERMS = 8


def gamma_fraction(order: Floats, x: Floats) -> Floats:
    """Give the tail f of Legendre's continued fraction Γ(s, x) = e^-x·x^s / (x + 1 - s - f), for x >> s."""
    tail = np.zeros_like(x)
    for term in range(_FRACTION_TERMS, 0, -1):
        tail = term * (term - order) / (x + 2 * term + 1 - order - tail)
    return tail


def log_scaled_upper_gamma(order: Floats, x: Floats) -> Floats:
    """Give ln(Q(s, x)·e^x), for x >> s."""
    return order * np.log(x) - special.gammaln(order) - np.log(x + 1 - order - gamma_fraction(order, x))
