"""Warnings for a plan that depends on which of several identical pieces is which, when no record says.

A job log tells that one of four motors is newer, but not where it sits. The bench then numbers the pieces by
guess, so a technician who went by the numbers could take out the new motor and leave an old one in.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.model.unit_type import Component
from oppmaint_core.workflows.bench.ages import Age

_MOST_NAMES = 4


class _Unplaced(NamedTuple):
    """Holds those pieces of a component that may be in each other's places."""

    component: Component
    ages: Mapping[str, float]
    staying: Sequence[str]
    # The working pieces that the plan replaces.
    preventive: Sequence[str]

    @property
    def replaces_the_oldest(self) -> bool:
        oldest_staying = max(self.ages[piece] for piece in self.staying)
        going = [self.ages[piece] for piece in self.preventive]
        youngest_staying = min(self.ages[piece] for piece in self.staying)
        return bool(going) and min(going) >= oldest_staying and max(going) > youngest_staying

    def how_many_go(self) -> str:
        """Give "Fan (1 of 4)" or, when only some of the pieces are in question, "Fan (1 of #2, #3)"."""
        candidates, pieces = {*self.staying, *self.preventive}, self.component.piece_ids
        numbers = ", ".join(f"#{number}" for number, piece in enumerate(pieces, 1) if piece in candidates)
        among = len(pieces) if len(candidates) == len(pieces) else numbers
        return f"{self.component.label} ({len(self.preventive)} of {among})"


def position_doubts(ages: Mapping[str, Age], decision: Decision) -> list[str]:
    """Say how to find the pieces that the plan means, and what leaving the wrong ones in would do."""
    unplaced = _unplaced(ages, decision)
    by_age = [each.how_many_go() for each in unplaced if each.replaces_the_oldest]
    others = [each.component.label for each in unplaced if not each.replaces_the_oldest]
    notes = []
    if by_age:
        names = fmt.listing(by_age, _MOST_NAMES)
        notes.append(f"Piece numbers are guesses. Replace the oldest by date code: {names}.")
    if others:
        notes.append(f"Not known which piece is which: {fmt.listing(others, _MOST_NAMES)}.")
    if any(each.preventive for each in unplaced):
        floor, worst = decision.unit_type.policy.min_reliability, _worst_chance(unplaced, decision)
        if (chance := fmt.chance(worst, floor)) != fmt.chance(decision.chosen.reliability, floor):
            below = ", below the floor" if worst < floor else ""
            notes[-1] += f" If the wrong ones stay in, the chance may be only {chance}{below}."
    return notes


def _unplaced(ages: Mapping[str, Age], decision: Decision) -> list[_Unplaced]:
    """Find the components where positions matter. They do not if all such pieces go, or if all stay."""
    state, replace = decision.state, set(decision.chosen.replace)
    leaving = (state.failed | replace) - state.mended
    found = []
    for component in decision.unit_type.components:
        assumed = {
            piece: days
            for piece in component.piece_ids
            if ages[piece].position_assumed and (days := ages[piece].days) is not None
        }
        staying = [piece for piece in assumed if piece not in leaving]
        if 0 < len(staying) < len(assumed):
            found.append(_Unplaced(component, assumed, staying, [p for p in assumed if p in replace]))
    return found


def _worst_chance(unplaced: Sequence[_Unplaced], decision: Decision) -> float:
    """Give the plan's chance of lasting if the pieces that stay are those that are likeliest to fail."""
    # NumPy and SciPy must not load before the window opens. Making the decision has loaded them by now.
    import numpy as np

    from oppmaint_core.advice.solver.reliability import at_least
    from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet

    unit_type, state = decision.unit_type, decision.state
    period = np.array([unit_type.policy.min_reliability_days])
    renewed = decision.renewed
    components = unit_type.by_id()

    def lasting(component: Component, ages: Sequence[float]) -> list[float]:
        hazards = LifetimeSet([component.predictive]).hazard_ahead
        by_age = {age: float(np.exp(-hazards(np.array([age]), period)[0, 0])) for age in set(ages)}
        return [by_age[age] for age in ages]

    def as_planned(component: Component) -> dict[str, float]:
        pieces = component.piece_ids
        ages = [state.used_ages.get(p, 0.0) if p in renewed else state.ages[p] for p in pieces]
        return dict(zip(pieces, lasting(component, ages), strict=True))

    worst: dict[str, float] = {}
    for each in unplaced:
        worst.update(zip(each.staying, sorted(lasting(each.component, [*each.ages.values()])), strict=False))
    # A component outside any redundancy group is a group that needs all of its pieces.
    group_of = {name: (g.components, g.needed) for g in unit_type.redundancy for name in g.components}
    touched = (each.component for each in unplaced)
    chance = decision.chosen.reliability
    for names, needed in dict.fromkeys(group_of.get(c.id, ((c.id,), c.quantity)) for c in touched):
        planned = {piece: share for name in names for piece, share in as_planned(components[name]).items()}
        before = float(at_least(needed, np.array([*planned.values()])))
        after = float(at_least(needed, np.array([worst.get(p, share) for p, share in planned.items()])))
        chance *= after / before if before else 0.0
    return chance
