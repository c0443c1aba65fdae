"""A counter-based random generator, so that all repair rules get common random numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from oppmaint_core.arrays import Floats, Indices


def uniform_at(*keys: int | Indices) -> Floats:
    """Give a random number strictly between 0 and 1 that depends only on the keys, which broadcast.

    NumPy's generators give a sequence, and which draw a piece got would depend on the rule. This hashes the
    keys with SplitMix64's mixing function instead.
    """
    state: NDArray[Any] = np.zeros(1, dtype=np.uint64)
    for key in keys:
        state = state + (np.atleast_1d(key).astype(np.uint64) + 1) * 0x9E3779B97F4A7C15
        state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9
        state = (state ^ (state >> 27)) * 0x94D049BB133111EB
        state ^= state >> 31
    return np.asarray(((state >> 12) + 0.5) / 2.0**52)
