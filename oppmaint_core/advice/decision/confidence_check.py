"""Works out a plan's Confidence by Monte Carlo: the plan is tried in many equally likely scenarios.

A scenario gives each component one of its plausible lifetimes, and each estimated age an error. Scenario 0 is
not random: it has the lifetimes and ages that the advice used. The resulting range is then widened by the
errors that the back-test found on this fleet, and downwards by wear that the ages may hide.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import numpy as np
from scipy import special

from oppmaint_core.advice.decision.confidence import Confidence, Margin
from oppmaint_core.advice.lasting.opened_unit import OpenedUnit
from oppmaint_core.arrays import Flags, Floats, Indices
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
# The weight of an error that all estimated ages share, since one guess is often typed for a whole unit.
_COMMON_AGE_ERROR = 0.8
# The hazard that age adds to kept parts may be too low by this many times the type's margin, as a log.
_HIDDEN_WEAR = 2
# A replacement is clear if, in 4 scenarios of 5, the floor needs it or it saves 10 % more than it costs.
_CLEAR_SHARE = 0.8
_TO_SPARE = 0.1
# The last axis of a table of hazards has these two times.
_FLOOR, _HORIZON = 0, 1
_SMALLEST = 1e-300


def assess(
    unit_type: UnitType, state: UnitState, replace: Iterable[str], margins: Sequence[Margin] = ()
) -> Confidence:
    """Say how sure the plan is that replaces the working pieces `replace`. The result is repeatable."""
    unit = OpenedUnit(unit_type, state)
    structure, plan = unit.structure, unit.plan(replace)
    staying = ~structure.renewed(plan) | unit.mended
    lifetimes = any(map(is_uncertain, unit_type.components))
    ages = bool((structure.flags(unit.state.estimated) & staying & (unit.ages > 0)).any())
    if not (lifetimes or ages or margins or unit_type.fleet):
        return Confidence()

    scenarios = _Scenarios(unit)
    chances = scenarios.chances(plan)
    stated, ranges = float(chances[0]), []
    if lifetimes or ages:
        low, high = np.quantile(chances[1:], _RANGE).tolist()
        # The range always takes in the chance that is shown beside it.
        ranges.append((min(low, stated), max(high, stated)))
    pieces_out, days = int(structure.taken_out(plan).sum()), unit_type.policy.min_reliability_days
    from_record = unit.risks.fleet.chance_range(stated, pieces_out, days)
    if is_widened := not math.isclose(*from_record):
        ranges.append(from_record)
    # If no repair has been back-tested, the margin is only a default for untested lifetimes.
    past_errors = is_widened and unit.risks.fleet.check.repairs > 0
    if past_errors:
        # Hard use, a fault that was missed and failures never reported all go unseen in a record of usual
        # size, and all mean that the parts which stay in a failed unit are more worn than their ages say.
        hidden = min(math.expm1(_HIDDEN_WEAR * unit.risks.fleet.check.margin), 1)
        ranges.append((stated * math.exp(-hidden * scenarios.wear_left(plan)), stated))
    low, high = (_combined(stated, ends) for ends in zip(*ranges, strict=True)) if ranges else (None, None)
    calls = {margin.pieces: scenarios.is_clear(plan, margin) for margin in margins}
    return Confidence(
        low=low,
        high=high,
        clear=tuple(piece for pieces, clear in calls.items() if clear for piece in pieces),
        close_calls=tuple(piece for pieces, clear in calls.items() if not clear for piece in pieces),
        uncertain_lifetimes=lifetimes or (is_widened and not past_errors),
        estimated_ages=ages,
        past_errors=past_errors,
        whole_percents=unit.risks.fleet.check.state != "checked",
    )


def _combined(stated: float, ends: Sequence[float]) -> float:
    """Combine the low (or high) ends of independent ranges, adding errors in ln(hazard) in quadrature."""
    if len(ends) == 1 or not 0 < stated < 1:
        return max(ends, key=lambda end: abs(end - stated))
    hazard = -math.log(stated)
    errors = [math.log(max(-math.log(max(end, _SMALLEST)), _SMALLEST) / hazard) for end in ends]
    return math.exp(-hazard * math.exp(math.copysign(math.hypot(*errors), sum(errors))))


@lru_cache(maxsize=1024)
def _lifetime_set(component: Component) -> LifetimeSet:
    return LifetimeSet([component.predictive, *plausible_of(component)])


@cache
def _stratified_uniforms(stream: int) -> Floats:
    """Give evenly spaced numbers between 0 and 1 in a fixed random order (Latin hypercube sampling)."""
    return (np.random.default_rng(stream).permutation(_SCENARIOS) + 0.5) / _SCENARIOS


class _Scenarios:
    """Holds each piece's hazard, kept and renewed, by scenario and piece, at two times."""

    def __init__(self, unit: OpenedUnit) -> None:
        self._unit, unit_type = unit, unit.risks.unit_type
        self._floor = unit_type.policy.min_reliability
        self._times = np.array([unit_type.policy.min_reliability_days, unit_type.policy.horizon_days])
        self._stated = stated = unit.table(self._times)
        doubtful = [
            component
            for component in unit_type.components
            if is_uncertain(component) or not unit.state.estimated.isdisjoint(component.piece_ids)
        ]
        count = 1 + _SCENARIOS * bool(doubtful)
        self._kept, self._new = (np.tile(each, (count, 1, 1)) for each in (stated.kept, stated.new))
        for component in doubtful:
            self._vary(component)
        for rows in unit.unordered:
            # It is unknown which piece of this set has which age, so all are scaled as their total hazard is.
            total = self._kept[:, rows].sum(axis=1, keepdims=True)
            self._kept[:, rows] = stated.kept[rows] * total / np.maximum(total[0], _SMALLEST)
        self._kept[0] = stated.kept

    def _vary(self, component: Component) -> None:
        unit, lifetimes = self._unit, _lifetime_set(component)
        rows = unit.structure.rows_of([component.id])
        # Each component and each piece has its own stream of random numbers.
        stream = 1 + int(rows[0] + unit.structure.component_of[rows[0]])
        ages, columns = np.unique([unit.ages[rows], unit.renewed_ages[rows]], return_inverse=True)
        kept, renewed = columns.reshape(2, -1)
        reached, ahead = self._ahead(lifetimes, ages)
        if learnt := component.learning:
            # The posterior already allows for survival up to the oldest age on file, so only the rest is
            # news.
            on_file, _ = self._ahead(lifetimes, np.array([learnt.oldest_days]))
            reached = np.maximum(reached - on_file, 0)
        picks = _pick(reached[1:, kept].mean(axis=1), stream)
        self._new[:, rows] = ahead[picks][:, renewed] * unit.renewed_multipliers[rows, None]
        self._kept[:, rows] = ahead[picks][:, kept]
        for number, row in enumerate(rows.tolist(), 1):
            if unit.ages[row] and unit.structure.ids[row] in unit.state.estimated:
                self._kept[:, row] = self._with_other_ages(
                    lifetimes, picks, row, _stratified_uniforms(stream + number)
                )
        self._kept[:, rows] *= unit.multipliers.kept[rows, None]

    def _ahead(self, lifetimes: LifetimeSet, ages: Floats) -> tuple[Floats, Floats]:
        """Give the hazard up to each age by [lifetime, age], and from there on by [lifetime, age, time]."""
        each = np.tile(ages, (lifetimes.size, 1))
        ahead = lifetimes.hazard_ahead(each.ravel(), self._times).reshape(*each.shape, -1)
        return np.minimum(lifetimes.cumulative_hazard(each), 1e300), ahead

    def _with_other_ages(self, lifetimes: LifetimeSet, picks: Indices, row: int, chances: Floats) -> Floats:
        age, maybe_older = self._unit.ages[row], self._unit.maybe_older
        if maybe_older.ages[row] > age:
            ages = np.array([age, maybe_older.ages[row]])
            levels = (chances < maybe_older.chances[row]).astype(np.intp)
        else:
            ages = age * np.append(1.0, _AGE_FACTORS)
            common, own = special.ndtri(_stratified_uniforms(0)), special.ndtri(chances)
            errors = _COMMON_AGE_ERROR * common + np.sqrt(1 - _COMMON_AGE_ERROR**2) * own
            levels = 1 + (special.ndtr(errors) * _AGE_LEVELS).astype(np.intp)
        hazards: Floats = self._ahead(lifetimes, ages)[1][picks, np.append(0, levels)]
        return hazards

    def chances(self, plan: Flags) -> Floats:
        """Give the plan's chance of lasting the floor's period, by scenario. The first is the stated one."""
        stated = max(self._stated.reliability(plan[None])[0, _FLOOR], _SMALLEST)
        if len(self._kept) == 1:
            return np.array([stated])
        risks, period = self._unit.risks, slice(_FLOOR, _FLOOR + 1)
        renewed = risks.structure.renewed(plan)[:, None]
        fitted = np.where(renewed, self._new[..., period], self._kept[..., period])
        hazards = risks.wear_hazard(np.minimum(fitted, HAZARD_CAP))[:, 0]
        return np.asarray(np.exp(np.minimum(math.log(stated) + hazards[0] - hazards, 0)))

    def wear_left(self, plan: Flags) -> float:
        """Give the hazard in the floor's period that the pieces which a plan keeps have over new ones."""
        risks, kept, new = self._unit.risks, self._stated.kept, self._stated.new
        fitted = np.where(risks.structure.renewed(plan)[:, None], new, kept)
        return float((risks.wear_hazard(fitted) - risks.wear_hazard(np.minimum(fitted, new)))[_FLOOR])

    def is_clear(self, plan: Flags, margin: Margin) -> bool:
        """Tell whether a replacement is right in most scenarios, and so is no close call.

        A scenario's saving is the stated one, scaled by the failures that are prevented within the horizon.
        """
        structure = self._unit.structure
        flags = structure.flags(margin.pieces)
        rows = structure.renewed(flags)
        gains = (np.exp(-self._new[:, rows]) - np.exp(-self._kept[:, rows])).sum(axis=1)
        prevented = gains[:, _HORIZON]
        saving = margin.saving * (prevented / prevented[0] if prevented[0] > 0 else 1)
        pays = np.asarray(saving >= margin.outlay + _TO_SPARE * abs(margin.outlay))
        if pays.mean() >= _CLEAR_SHARE:
            return True
        needed = (gains[:, _FLOOR] > 0) & (self.chances(plan & ~flags) < self._floor)
        return bool((needed | pays).mean() >= _CLEAR_SHARE)


def _pick(hazard_so_far: Floats, stream: int) -> Indices:
    """Choose each scenario's row of `_lifetime_set`, by importance resampling.

    A lifetime's weight is the chance that it gives the parts of having reached their present ages.
    """
    # The weights are tempered for a part that is older than any lifetime expects, or one draw would get all.
    excess = hazard_so_far - hazard_so_far.min()
    softening = max(1.0, float(np.sort(excess)[len(excess) // 4]))
    weights = np.exp(-excess / softening).cumsum()
    return np.append(0, 1 + weights.searchsorted(_stratified_uniforms(stream) * weights[-1]))
