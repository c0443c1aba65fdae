"""Working out a plan's Confidence, by trying it in many equally likely scenarios.

A scenario gives each component one of its plausible lifetimes, and each estimated age an error. Arrays of
scenarios start with one more entry, which has the figures as the advice takes them. Where nothing is in doubt
that entry is the only one, and NumPy's broadcasting repeats it.
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import numpy as np
from scipy import special

from oppmaint_core.advice.decision.confidence import Confidence, Margin
from oppmaint_core.advice.solver.reliability import at_least
from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.model.lifetimes.lifetime_set import HAZARD_CAP, LifetimeSet
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.uncertainty import is_uncertain, plausible_of
from oppmaint_core.model.unit_type import Component, UnitType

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
# The last axis of a table of hazards has these two times.
_FLOOR, _HORIZON = 0, 1


def assess(
    unit_type: UnitType, state: UnitState, replace: Iterable[str], margins: Sequence[Margin] = ()
) -> Confidence:
    """Say how sure the plan is that renews the working pieces `replace`. The result is repeatable."""
    renewed = {*replace, *state.failed} - state.mended
    lifetimes = any(map(is_uncertain, unit_type.components))
    ages = any(state.ages.get(piece) for piece in state.estimated - renewed)
    if not (lifetimes or ages or margins):
        return Confidence()
    plan = _Plan(unit_type, _Hazards(unit_type, state), renewed)
    calls = {margin.pieces: plan.is_clear(margin) for margin in margins}
    low = high = None
    if lifetimes or ages:
        chances = plan.chances()
        low, high = np.quantile(chances[1:], _RANGE)
        # The range always takes in the chance that is shown beside it.
        low, high = min(low, chances[0]), max(high, chances[0])
    return Confidence(
        low=low,
        high=high,
        clear=tuple(piece for pieces, clear in calls.items() if clear for piece in pieces),
        close_calls=tuple(piece for pieces, clear in calls.items() if not clear for piece in pieces),
        uncertain_lifetimes=lifetimes,
        estimated_ages=ages,
    )


@lru_cache(maxsize=1024)
def _lifetime_set(component: Component) -> LifetimeSet:
    return LifetimeSet([component.predictive, *plausible_of(component)])


@cache
def _even_chances(stream: int) -> Floats:
    """Give evenly spaced numbers between 0 and 1 in a fixed random order. They vary less than random ones."""
    return (np.random.default_rng(stream).permutation(_SCENARIOS) + 0.5) / _SCENARIOS


class _Hazards:
    """Each piece's hazard over the floor's period and over the horizon, kept and renewed, by scenario."""

    def __init__(self, unit_type: UnitType, state: UnitState) -> None:
        self._state = state
        self._times = np.array([0, unit_type.policy.min_reliability_days, unit_type.policy.horizon_days])
        self.kept: dict[str, Floats] = {}
        self.renewed: dict[str, Floats] = {}
        certain, stream = [], 1
        for component in unit_type.components:
            if is_uncertain(component) or not state.estimated.isdisjoint(component.piece_ids):
                self._add_uncertain(component, stream)
            else:
                certain.append(component)
            stream += 1 + component.quantity
        if certain:
            self._add_certain(certain)

    def _ages(self, piece: str) -> tuple[float, float]:
        """Give the age of the part that stays, and of the one that would go in."""
        state = self._state
        discarded = piece in state.failed and piece not in state.mended
        return 0.0 if discarded else state.ages[piece], state.used_ages.get(piece, 0.0)

    def _ahead(self, lifetimes: LifetimeSet, ages: Floats) -> tuple[Floats, Floats]:
        """Give the hazard up to each age by [lifetime, age], and from there on by [lifetime, age, time]."""
        days = np.broadcast_to(ages[..., None] + self._times, (lifetimes.size, ages.shape[-1], 3))
        hazard = np.minimum(lifetimes.cumulative_hazard(days), 1e300)
        ahead = np.where(hazard[..., :1] > 1e14, HAZARD_CAP, hazard[..., 1:] - hazard[..., :1])
        return hazard[..., 0], ahead.clip(0, HAZARD_CAP)

    def _add_certain(self, components: Sequence[Component]) -> None:
        lifetimes = {piece: component.predictive for component in components for piece in component.piece_ids}
        _, ahead = self._ahead(
            LifetimeSet(list(lifetimes.values())), np.array(list(map(self._ages, lifetimes)))
        )
        self.kept.update(zip(lifetimes, ahead[:, :1], strict=True))
        self.renewed.update(zip(lifetimes, ahead[:, 1:], strict=True))

    def _add_uncertain(self, component: Component, stream: int) -> None:
        lifetimes = _lifetime_set(component)
        ages = {piece: self._ages(piece) for piece in component.piece_ids}
        column = {age: n for n, age in enumerate(sorted({age for both in ages.values() for age in both}))}
        reached, ahead = self._ahead(lifetimes, np.array(list(column)))
        if learnt := component.learning:
            # The draws already allow for parts having reached the ages on file.
            on_file, _ = self._ahead(lifetimes, np.array([learnt.oldest_days]))
            reached = np.maximum(reached - on_file, 0)
        rows = _pick(reached[1:, [column[age] for age, _ in ages.values()]].mean(axis=1), stream)
        by_scenario = ahead[rows]
        for number, (piece, (age, fitted_age)) in enumerate(ages.items(), 1):
            self.kept[piece], self.renewed[piece] = (
                by_scenario[:, column[age]],
                by_scenario[:, column[fitted_age]],
            )
            if age and piece in self._state.estimated:
                self.kept[piece] = self._with_estimated_age(
                    lifetimes, rows, piece, _even_chances(stream + number)
                )

    def _with_estimated_age(
        self, lifetimes: LifetimeSet, rows: Indices, piece: str, chances: Floats
    ) -> Floats:
        age = self._state.ages[piece]
        if older_by := self._state.maybe_older.get(piece):
            # A log did not say which piece failed. This one is the older if the younger had failed instead.
            _, ahead = self._ahead(lifetimes, np.array([age, age + older_by]))
            younger, older = ahead[rows[1:], :, _FLOOR].T
            levels = (chances * (younger + older) < younger).astype(np.intp)
        else:
            _, ahead = self._ahead(lifetimes, age * np.append(1.0, _AGE_FACTORS))
            common, own = special.ndtri(_even_chances(0)), special.ndtri(chances)
            errors = _COMMON_AGE_ERROR * common + np.sqrt(1 - _COMMON_AGE_ERROR**2) * own
            levels = 1 + (special.ndtr(errors) * _AGE_LEVELS).astype(np.intp)
        hazards: Floats = ahead[rows, np.append(0, levels)]
        return hazards


def _pick(hazard_so_far: Floats, stream: int) -> Indices:
    """Choose each scenario's row of `_lifetime_set`, favouring those that let the parts reach their age."""
    # For a part older than any lifetime expects, softer weights keep some spread.
    excess = hazard_so_far - hazard_so_far.min()
    softening = max(1.0, float(np.sort(excess)[len(excess) // 4]))
    weights = np.exp(-excess / softening).cumsum()
    return np.append(0, 1 + weights.searchsorted(_even_chances(stream) * weights[-1]))


class _Plan:
    """One plan's chance of lasting the floor's period, by scenario."""

    def __init__(self, unit_type: UnitType, hazards: _Hazards, renewed: set[str]) -> None:
        self._hazards, self._floor = hazards, unit_type.policy.min_reliability
        self._fitted = {
            piece: (hazards.renewed if piece in renewed else hazards.kept)[piece][:, _FLOOR]
            for piece in hazards.kept
        }
        components = unit_type.by_id()
        self._groups = {
            tuple(piece for name in group.components for piece in components[name].piece_ids): group.needed
            for group in unit_type.redundancy
        }
        self._grouped = {piece for pieces in self._groups for piece in pieces}
        self._series = sum(
            (h for piece, h in self._fitted.items() if piece not in self._grouped), np.zeros(1)
        )
        self._of_groups = {pieces: self._group_chance(pieces, ()) for pieces in self._groups}

    def _group_chance(self, pieces: tuple[str, ...], kept: Sequence[str]) -> Floats:
        hazards = (self._hazards.kept[p][:, _FLOOR] if p in kept else self._fitted[p] for p in pieces)
        return at_least(self._groups[pieces], np.exp(-np.array(np.broadcast_arrays(*hazards))))

    def chances(self, kept: Sequence[str] = ()) -> Floats:
        """Give the chances, or those that there would be if these renewed pieces were kept after all."""
        added = (self._hazards.kept[p][:, _FLOOR] - self._fitted[p] for p in kept if p not in self._grouped)
        chances = np.exp(-sum(added, self._series))
        for pieces, chance in self._of_groups.items():
            chances = chances * (chance if set(kept).isdisjoint(pieces) else self._group_chance(pieces, kept))
        return chances

    def is_clear(self, margin: Margin) -> bool:
        """The saving is taken to grow with the failures that the replacement prevents within the horizon."""
        kept, renewed = self._hazards.kept, self._hazards.renewed
        gains = sum(
            (np.exp(-renewed[piece]) - np.exp(-kept[piece]) for piece in margin.pieces), np.zeros((1, 2))
        )
        prevented = gains[:, _HORIZON]
        saving = margin.saving * (prevented / prevented[0] if prevented[0] > 0 else 1)
        needed = (gains[:, _FLOOR] > 0) & (self.chances(margin.pieces) < self._floor)
        return bool((needed | (saving >= _TO_SPARE * margin.outlay)).mean() >= _CLEAR_SHARE)
