"""The chance that at least k of n independent pieces work, by the Poisson binomial recursion.

Each function takes the pieces' chances of working along the first axis. Any further axes are kept.
"""

import numpy as np

from oppmaint_core.arrays import Floats


def at_least_each(fewest: int, most: int, working: Floats) -> Floats:
    """Give `at_least` for each number from `fewest` to `most`, along the first axis."""
    enough = np.zeros((most + 1, *working.shape[1:]))
    enough[0] = 1
    for seen, chance in enumerate(working, 1):
        # Lower counts can no longer grow to `fewest`, and higher ones cannot have been reached.
        low, high = max(1, fewest - (len(working) - seen)), min(seen, most)
        enough[low : high + 1] += chance * (enough[low - 1 : high] - enough[low : high + 1])
    return enough[fewest:]


def at_least(needed: int, working: Floats) -> Floats:
    """Give the chance that `needed` or more pieces work."""
    return np.asarray(at_least_each(needed, needed, working)[0])


def importances(needed: int, working: Floats) -> Floats:
    """Give each piece's Birnbaum importance: the chance that exactly `needed` - 1 of the others work."""
    size = len(working)
    # Counting the dead instead of the working is the same, and is quicker where few may be dead.
    count, chances = (needed - 1, working) if 2 * needed <= size else (size - needed, 1 - working)

    def among_earlier(chances: Floats) -> Floats:
        exactly = np.zeros((size, count + 1, *working.shape[1:]))
        exactly[0, 0] = 1
        for seen, chance in enumerate(chances[:-1]):
            exactly[seen + 1] = exactly[seen] * (1 - chance)
            exactly[seen + 1, 1:] += exactly[seen, :-1] * chance
        return exactly

    return np.asarray((among_earlier(chances) * among_earlier(chances[::-1])[::-1, ::-1]).sum(axis=1))
