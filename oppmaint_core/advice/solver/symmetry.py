"""Using the likeness of identical pieces, so that far fewer plans need checking.

Take two pieces of one component that stand in the way of the same parts. If keeping the first is at no time
safer than keeping the second, and renewing it costs no more, then a plan that renews only the second is
never better than one that renews only the first. Pieces that can be ranked so form a ladder, and the only
question left is how many of them to renew. Age alone would not rank them: a hazard may rise and then fall.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.arrays import Flags, Floats, Indices

_ROUNDING = 1e-12


class Ladder(NamedTuple):
    """A plan renews the first few of `rows`. `counts` lists how many it may take, from none to all."""

    rows: Indices
    counts: Indices


def find_ladders(
    assembly: Assembly, candidates: Flags, kept: Floats, renewed_ages: Floats, own_costs: Floats
) -> list[Ladder]:
    """Sort the candidates into ladders. `kept` is each piece's hazard if kept, with a column a time."""
    ladders, alike = [], defaultdict(list)
    for row in np.flatnonzero(candidates).tolist():
        component = assembly.pieces[row].component
        if component.quantity == 1 or component.replace_together:
            rows = np.arange(row, row + component.quantity)
            ladders.append(Ladder(rows, np.array([0, len(rows)])))
        else:
            in_the_way_of = assembly.paths[:, row].copy()
            in_the_way_of[row] = False
            alike[component.id, renewed_ages[row], in_the_way_of.tobytes()].append(row)
    urgency = np.column_stack((kept, -own_costs))
    for members in alike.values():
        ladders += [Ladder(np.array(run), np.arange(len(run) + 1)) for run in _ranked_runs(members, urgency)]
    return ladders


def _ranked_runs(rows: list[int], urgency: Floats) -> list[list[int]]:
    """Split `rows` into runs along which no column of `urgency` ever rises."""
    runs: list[list[int]] = []
    for row in sorted(rows, key=lambda row: (-urgency[row, :-1].sum(), -urgency[row, -1])):
        least = urgency[row] - _ROUNDING * (1 + np.abs(urgency[row]))
        fitting = np.flatnonzero((urgency[[run[-1] for run in runs]] >= least).all(axis=1))
        if len(fitting):
            runs[fitting[0]].append(row)
        else:
            runs.append([row])
    return runs


def on_the_rungs(plan: Flags, ladders: Sequence[Ladder]) -> Flags:
    """Give the plan that renews as many pieces of each ladder, but the most urgent ones. It is no worse."""
    plan = plan.copy()
    for rows, counts in ladders:
        if len(counts) > 2:
            plan[rows] = np.arange(len(rows)) < plan[rows].sum()
    return plan
