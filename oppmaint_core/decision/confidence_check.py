"""Working out a plan's Confidence, by trying it in many equally likely scenarios.

A scenario gives each component one of its plausible lifetimes, and each estimated age an error.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.decision.confidence import Confidence, Margin
from oppmaint_core.lifetimes.lifetime_set import HAZARD_CAP, LifetimeSet
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.uncertainty import plausible_of
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.solver.reliability import at_least

_SCENARIOS = 600
_RANGE = (0.05, 0.95)
# An estimated age is taken to be within a factor of 1.5 of the truth, 9 times in 10.
_AGE_SPREAD = 0.25
_AGE_LEVELS = 15
_AGE_FACTORS = np.exp(_AGE_SPREAD * special.ndtri((np.arange(_AGE_LEVELS) + 0.5) / _AGE_LEVELS))
# One guess is often typed for all of a unit's parts, so most of the error is common to them.
_COMMON_AGE_ERROR = 0.8
# A replacement is clear when the floor needs it, or it pays with a tenth to spare, in 4 scenarios of 5.
_CLEAR_SHARE = 0.8
_TO_SPARE = 1.1
# Columns of a table of hazards.
_FLOOR, _HORIZON = 0, 1


def assess(
    unit_type: UnitType, state: UnitState, replace: Iterable[str], margins: Sequence[Margin] = ()
) -> Confidence:
    """Say how sure the plan is that renews the working pieces `replace`. The result is repeatable."""
    scenarios = _Scenarios(unit_type, state)
    renewed = {*replace, *state.failed}
    chances = scenarios.chances(renewed)
    calls = {margin.pieces: scenarios.is_clear(margin, renewed) for margin in margins}
    lifetimes = any(len(plausible_of(component)) > 1 for component in unit_type.components)
    ages = any(state.ages.get(piece) for piece in state.estimated - renewed)
    low, high = np.quantile(chances[1:], _RANGE)
    return Confidence(
        # The range always takes in the chance that is shown beside it.
        low=min(low, chances[0]) if lifetimes or ages else None,
        high=max(high, chances[0]) if lifetimes or ages else None,
        clear=tuple(piece for pieces, clear in calls.items() if clear for piece in pieces),
        close_calls=tuple(piece for pieces, clear in calls.items() if not clear for piece in pieces),
        uncertain_lifetimes=lifetimes,
        estimated_ages=ages,
    )


@lru_cache(maxsize=1024)
def _lifetime_set(component: Component) -> LifetimeSet:
    return LifetimeSet([component.predictive, *plausible_of(component)])


class _Scenarios:
    """Each piece's hazards, kept and new, with a row a scenario. Row 0 is as the advice has them."""

    def __init__(self, unit_type: UnitType, state: UnitState) -> None:
        self._state, self._floor = state, unit_type.policy.min_reliability
        self._times = np.array([0, unit_type.policy.min_reliability_days, unit_type.policy.horizon_days])
        self._rng = np.random.default_rng(0)
        self._common_error = special.ndtri(self._even_chances())
        self._kept: dict[str, Floats] = {}
        self._new: dict[str, Floats] = {}
        for component in unit_type.components:
            self._add(component)
        components = unit_type.by_id()
        self._groups = [
            ([piece for name in group.components for piece in components[name].piece_ids], group.needed)
            for group in unit_type.redundancy
        ]
        self._series = set(self._kept).difference(*(pieces for pieces, _ in self._groups))
        self._series_hazard: dict[frozenset[str], Floats] = {}

    def _even_chances(self) -> Floats:
        """Give evenly spaced numbers between 0 and 1 in a random order, which vary less than random ones."""
        return (self._rng.permutation(_SCENARIOS) + 0.5) / _SCENARIOS

    def _add(self, component: Component) -> None:
        lifetimes = _lifetime_set(component)
        ages = [0.0 if name in self._state.failed else self._state.ages[name] for name in component.piece_ids]
        distinct = sorted({0.0, *ages})
        reached, ahead = self._hazards(lifetimes, np.array(distinct))
        rows = np.append(0, 1 + self._pick(reached[1:, [distinct.index(age) for age in ages]].mean(axis=1)))
        new = ahead[rows, 0]
        for name, age in zip(component.piece_ids, ages, strict=True):
            self._new[name] = new
            if age and name in self._state.estimated:
                self._kept[name] = self._with_estimated_age(lifetimes, rows, name, age)
            else:
                self._kept[name] = ahead[rows, distinct.index(age)]

    def _hazards(self, lifetimes: LifetimeSet, ages: Floats) -> tuple[Floats, Floats]:
        """Give the hazard up to each age by [lifetime, age], and from there on by [lifetime, age, time]."""
        days = np.tile(ages[:, None] + self._times, (lifetimes.size, 1, 1))
        hazard = np.minimum(lifetimes.cumulative_hazard(days), 1e300)
        ahead = np.where(hazard[..., :1] > 1e14, HAZARD_CAP, hazard[..., 1:] - hazard[..., :1])
        return hazard[..., 0], np.clip(ahead, 0, HAZARD_CAP)

    def _pick(self, hazard_so_far: Floats) -> Indices:
        """Choose a lifetime for each scenario, favouring those that let the parts reach their age."""
        # For a part older than any lifetime expects, softer weights keep some spread.
        excess = hazard_so_far - hazard_so_far.min()
        softening = max(1.0, float(np.sort(excess)[len(excess) // 4]))
        weights = np.cumsum(np.exp(-excess / softening))
        return np.asarray(np.searchsorted(weights, self._even_chances() * weights[-1]))

    def _with_estimated_age(self, lifetimes: LifetimeSet, rows: Indices, name: str, age: float) -> Floats:
        if older_by := getattr(self._state, "maybe_older", {}).get(name):
            # A log did not say which piece failed. This one is the older if the younger had failed instead.
            _, ahead = self._hazards(lifetimes, np.array([age, age + older_by]))
            younger, older = ahead[rows[1:], :, _FLOOR].T
            levels = (self._even_chances() * (younger + older) < younger).astype(np.intp)
        else:
            _, ahead = self._hazards(lifetimes, age * np.append(1.0, _AGE_FACTORS))
            own_error = np.sqrt(1 - _COMMON_AGE_ERROR**2) * special.ndtri(self._even_chances())
            quantiles = special.ndtr(_COMMON_AGE_ERROR * self._common_error + own_error)
            levels = 1 + (quantiles * _AGE_LEVELS).astype(np.intp)
        hazards: Floats = ahead[rows, np.append(0, levels)]
        return hazards

    def chances(self, renewed: set[str], kept_after_all: Sequence[str] = ()) -> Floats:
        """Give the unit's chance of lasting the floor's period in each scenario."""
        if (key := frozenset(renewed)) not in self._series_hazard:
            hazards = (self._floor_hazard(name, renewed) for name in sorted(self._series))
            self._series_hazard[key] = sum(hazards, np.zeros(_SCENARIOS + 1))
        added = ((self._kept[n] - self._new[n])[:, _FLOOR] for n in kept_after_all if n in self._series)
        chances = np.exp(-sum(added, self._series_hazard[key]))
        renewed = renewed.difference(kept_after_all)
        for pieces, needed in self._groups:
            chances *= at_least(
                needed, np.exp(-np.array([self._floor_hazard(name, renewed) for name in pieces]))
            )
        return chances

    def _floor_hazard(self, name: str, renewed: set[str]) -> Floats:
        return (self._new if name in renewed else self._kept)[name][:, _FLOOR]

    def is_clear(self, margin: Margin, renewed: set[str]) -> bool:
        """The saving is taken to grow with the failures that the replacement prevents within the horizon."""
        new, kept = (np.array([table[name] for name in margin.pieces]) for table in (self._new, self._kept))
        prevented = (np.exp(-new) - np.exp(-kept))[..., _HORIZON].sum(axis=0)
        saving = margin.saving * prevented / prevented[0] if prevented[0] > 0 else np.zeros_like(prevented)
        helps = new[..., _FLOOR].sum(axis=0) < kept[..., _FLOOR].sum(axis=0)
        needed = helps & (self.chances(renewed, margin.pieces) < self._floor)
        return bool(np.mean((needed | (saving >= _TO_SPARE * margin.outlay))[1:]) >= _CLEAR_SHARE)
