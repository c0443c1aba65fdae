"""Each unit as a stored type sees it at the end of its history: its pieces, and its own risk.

The bench, the check against the record, the back-test and the forecast all start from a `FleetOutlook`.
"""

from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.advice.lasting.service_left import retirement_of
from oppmaint_core.analysis.fitting.history.tables import History, Lives, sums
from oppmaint_core.analysis.fitting.joint.cells import Cells, Suspects, stretch_edges
from oppmaint_core.analysis.fitting.joint.groups import members
from oppmaint_core.analysis.fitting.joint.imputing import imputed, in_doubt
from oppmaint_core.analysis.fitting.joint.level import Calendar
from oppmaint_core.analysis.fitting.joint.unit_likelihood import UnitEffects, UnitLikelihood, UnitPosterior
from oppmaint_core.analysis.fitting.predicting.hazards import Hazards
from oppmaint_core.arrays import Floats
from oppmaint_core.model.fleet import FleetBehaviour
from oppmaint_core.model.lifetimes.lifetime_set import HAZARD_CAP
from oppmaint_core.model.unit_type import UnitType

_DRAWS_TO_SETTLE = 2


def with_doubts_drawn(unit_type: UnitType, history: History) -> History:
    """Give one plausible account of the ages that a log leaves open, under a type's lifetimes."""
    lives = history.lives
    if in_doubt(lives).any():
        wear, random = Hazards(unit_type).as_wear(), np.random.default_rng(0)
        with np.errstate(all="ignore"):
            for _ in range(_DRAWS_TO_SETTLE):
                lives = imputed(lives, wear, random)
    return replace(history, lives=lives.merged())


class _Explained(NamedTuple):
    """The history as the type explains it."""

    history: History
    posterior: UnitPosterior
    cells: Cells
    # What multiplies the hazard in each cell, apart from the level.
    weights: Floats
    # For each visit, the chance that wear caused it.
    failures: Floats


class FleetOutlook:
    """Arrays have an entry for each unit, after a row for each piece where they concern pieces.

    The history must have no ages in doubt: see `with_doubts_drawn`.
    """

    def __init__(self, unit_type: UnitType, history: History) -> None:
        self.unit_type, self.history = unit_type, history
        fleet = unit_type.fleet or FleetBehaviour()
        # Of the past, what the history shows counts before a service life that was stated.
        self.fleet = fleet.model_copy(update={"retirement": fleet.retirement or retirement_of(unit_type)})
        self._period_ends = [each.last.toordinal() for each in self.fleet.periods if each.last]
        self._levels = np.array([each.level for each in self.fleet.periods] or [1.0])

    def _multipliers(self, history: History) -> Floats:
        multipliers = np.ones(len(history.lives))
        for difference in self.fleet.differences:
            multipliers[members(history, difference)] *= difference.multiplier
        return multipliers

    def level_on(self, days: Floats) -> Floats:
        """Give the fleet's level as it was on past days."""
        return self._levels[np.searchsorted(self._period_ends, days)]

    @cached_property
    def _explained(self) -> _Explained:
        fleet, history, hazards = self.fleet, self.history.in_series(), Hazards(self.unit_type)
        lives, edges = history.lives, stretch_edges(history, may_retire=fleet.retirement is not None)
        cells = Cells.of(history, edges, self._period_ends)
        suspects = Suspects.of(history, fleet.pairs, self._period_ends)
        units = UnitLikelihood(history, suspects, edges)
        multipliers, component = self._multipliers(history) * lives.count, lives.component[cells.life]
        wear = hazards.cumulative(component, cells.last_age) - hazards.cumulative(component, cells.first_age)
        wear *= multipliers[cells.life] * self._levels[cells.period]
        rates = hazards.rate(lives.component[suspects.life], suspects.age) * multipliers[suspects.life]
        rates = suspects.by_event(rates * self._levels[suspects.period])
        exposure = sums(cells.stretch, np.maximum(wear, 0), edges.size).reshape(edges.shape)
        with np.errstate(all="ignore"):
            posterior = units.posterior(exposure, rates, _effects(fleet, units.reference_days))
        weights = multipliers[cells.life] * posterior.exposed.ravel()[cells.stretch]
        failures = sums(suspects.visits, rates * posterior.by_wear, len(history.visits))
        return _Explained(history, posterior, cells, weights, failures)

    def calendar(self) -> Calendar:
        """Compare the failures that came in each month with those that the lifetimes explain."""
        history, _, cells, weights, failures = self._explained
        return Calendar.of(
            history, cells, weights, Hazards(self.unit_type).cumulative, failures, monthly=True
        )

    def lately(self, days: float, until_ago: float = 0.0) -> tuple[float, float]:
        """Give the failures by wear in some recent days, and the days that units probably ran in them."""
        history, posterior, _, _, failures = self._explained
        first, last = (history.clocks_on(history.known_until - until_ago - each) for each in (days, 0))
        first, clock = np.maximum(first, history.units.watched_from), history.visits.clock
        within = (first[history.visits.unit] < clock) & (clock <= last[history.visits.unit])
        edges = stretch_edges(history, may_retire=self.fleet.retirement is not None)
        ran = np.diff(
            np.clip(edges, first[:, None], np.maximum(first, last)[:, None]), prepend=first[:, None]
        )
        return float(failures @ within), float((ran * posterior.in_service).sum())

    @property
    def in_service(self) -> Floats:
        """Give the chance that each unit has not been retired."""
        if not self.fleet.retirement:
            return np.ones(len(self.history.units))
        return self._explained.posterior.still_in_service

    @property
    def frailty(self) -> Floats:
        """Give the posterior mean of each unit's own multiplier."""
        if not self.fleet.unit_variance:
            return np.ones(len(self.history.units))
        return self._explained.posterior.frailty

    @cached_property
    def frailty_doubt(self) -> Floats:
        """Give the posterior variance of each unit's own multiplier, as a share of its squared mean."""
        if not self.fleet.unit_variance:
            return np.zeros(len(self.history.units))
        return self._explained.posterior.frailty_variance / self.frailty**2

    @cached_property
    def _fitted(self) -> Lives:
        """Give the parts now fitted, in the order of the units and then of the type's pieces."""
        lives = self.history.lives
        lives = lives.rows(np.repeat(np.arange(len(lives)), lives.running * lives.count.astype(np.intp)))
        return lives.rows(np.lexsort((lives.component, lives.unit)))

    def by_piece(self, values: Floats) -> Floats:
        return values.reshape(len(self.history.units), len(self.unit_type.piece_ids)).T

    @cached_property
    def ages(self) -> Floats:
        return self.by_piece(np.maximum(self._fitted.ended_at - self._fitted.new_at, 0))

    @cached_property
    def kept(self) -> Floats:
        """Give the multiplier of each piece now fitted, without the fleet's level or the unit's frailty."""
        return self.by_piece(self._multipliers(replace(self.history, lives=self._fitted)))

    @cached_property
    def renewed(self) -> Floats:
        """Do as `kept` does, for a new part in each piece's place."""
        lives, history = self._fitted, self.history
        none = np.zeros_like(lives.lot)
        today = np.full(len(lives), float(date.max.toordinal()))
        new = replace(lives, original=none > 0, day=today, part_number=none, lot=none)
        multipliers = self._multipliers(replace(history, lives=new))
        for each in self.fleet.differences:
            if each.current and each.component in self.unit_type.ids:
                multipliers[lives.component == self.unit_type.ids.index(each.component)] *= each.multiplier
        return self.by_piece(multipliers)

    @cached_property
    def last_repair(self) -> tuple[Floats, Floats]:
        """Give the pieces that came out in each unit's last repair, and the days that it has run since."""
        visits, units = self.history.visits, self.history.units
        repairs = visits.rows(visits.pieces_out > 0)
        pieces_out, days = np.zeros(len(units)), units.end.copy()
        # Visits are in order, so where a unit has several, its last one stays.
        pieces_out[repairs.unit] = repairs.pieces_out
        days[repairs.unit] = units.end[repairs.unit] - repairs.clock
        return pieces_out, days

    @cached_property
    def risks(self) -> Risks:
        return Risks(self.unit_type)

    def wear_ahead(self, days: Floats, levels: Floats | float) -> Floats:
        """Give each unit's cumulative hazard of wear in its next `days` in service, at its mean frailty."""
        multipliers, no_repair = (self.kept * self.frailty * levels).T, np.full(len(days), -1)
        if not self.unit_type.redundancy:
            return np.minimum(self.risks.unit_hazards(self.ages.T, multipliers, no_repair, days), HAZARD_CAP)
        # A spare may have died unnoticed since the unit was last opened, so its hazard is counted from then.
        since = self.last_repair[1]
        ages = np.maximum(self.ages - since, 0).T
        now, then = (self.risks.unit_hazards(ages, multipliers, no_repair, x) for x in (since, since + days))
        return np.clip(then - now, 0, HAZARD_CAP)

    def hazard_ahead(self, days: Floats, levels: Floats | float) -> Floats:
        """Give -ln of the chance that each unit does not come back with a fault in its next `days`.

        This averages over its frailty, and allows for its having been retired or being retired meanwhile.
        """
        (pieces_out, since), end = self.last_repair, self.history.units.end
        doubt = np.maximum(self.frailty_doubt, 1e-9)
        faults = self.risks.repair_hazard(pieces_out, since + days)
        faults = faults - self.risks.repair_hazard(pieces_out, since)
        hazard: Floats = np.log1p(doubt * self.wear_ahead(days, levels)) / doubt + faults * (pieces_out > 0)
        if not (retirement := self.fleet.retirement):
            return hazard
        stays = self.in_service * np.exp(retirement.hazard_by(end) - retirement.hazard_by(end + days / 2))
        return -np.log(np.maximum(1 + stays * np.expm1(-hazard), 1e-300))


def _effects(fleet: FleetBehaviour, reference_days: float) -> UnitEffects:
    # The likelihood has one delay for both kinds of fault.
    retirement = fleet.retirement
    fault = fleet.piece_fault if fleet.piece_fault.chance else fleet.repair_fault
    return UnitEffects(
        fleet.unit_variance,
        float(retirement.hazard_by(np.array(reference_days))) if retirement else 0.0,
        fleet.piece_fault.hazard,
        fleet.repair_fault.hazard / 2,
        fleet.repair_fault.hazard / 2,
        retirement.shape if retirement else 1.0,
        fault.delay_days,
        fault.delay_shape,
        fleet.no_fault_returns_a_year / 365,
    )
