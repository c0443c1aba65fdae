"""Symmetry breaking by dominance: identical pieces are ranked, so that far fewer plans need checking.

Take two pieces of one component that have the same place in the structure. If keeping the first is at no time
safer than keeping the second, and renewing it costs no more, then a plan that renews only the second is
never better than one that renews only the first. Pieces that can be ranked so form a ladder, and the only
question left is how many of them to renew. Age alone would not rank them: a hazard may rise and then fall.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.reliability_table import ReliabilityTable
from oppmaint_core.arrays import Flags, Floats, Indices

_ROUNDING = 1e-12


class Ladder(NamedTuple):
    """A plan renews the first few of `rows`. `counts` lists how many it may take, from none to all."""

    rows: Indices
    counts: Indices


def find_ladders(hazards: ReliabilityTable, candidates: Flags, own_costs: Floats) -> list[Ladder]:
    """Sort the candidates into ladders. A single piece, or a matched set, is a ladder of one step."""
    structure, ladders, alike = hazards.structure, [], defaultdict(list)
    set_of = {row: number for number, each in enumerate(hazards.unordered) for row in each.rows.tolist()}
    for row in np.flatnonzero(candidates).tolist():
        component = structure.pieces[row].component
        if component.quantity == 1 or component.replace_together:
            rows = np.flatnonzero(structure.leaders == row)
            ladders.append(Ladder(rows, np.array([0, len(rows)])))
        else:
            links = np.array([structure.paths[:, row], structure.paths[row]])
            links[:, row] = False
            place = links.tobytes(), structure.holds[:, row].tobytes(), set_of.get(row)
            alike[component.id, place, hazards.new[row].tobytes()].append(row)
    urgency = np.column_stack((hazards.kept, -own_costs))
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
