"""Forecasts the returns of the units on file, and the parts that their repairs will need."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import prepare
from oppmaint_core.analysis.fitting.checking.backtest import count_range
from oppmaint_core.analysis.fitting.current_check import is_freshly_learnt
from oppmaint_core.analysis.fitting.fleet_model import with_fleet
from oppmaint_core.analysis.fitting.history.evidence import Evidence, evidence_of, read_timelines
from oppmaint_core.analysis.fitting.history.tables import History, sums
from oppmaint_core.analysis.fitting.learning import given_ids, learn, learn_lifetimes, other_types
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook
from oppmaint_core.analysis.studies.forecast.counts import FutureCounts
from oppmaint_core.analysis.studies.forecast.field_units import FieldSurvey, FieldUnits
from oppmaint_core.analysis.studies.forecast.futures import FUTURES, Futures, outlook_of
from oppmaint_core.analysis.studies.simulation.age_rules import corrective_rule
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.analysis.studies.simulation.estimates import Estimate
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.analysis.studies.simulation.workload import checked_seed, usual_decisions
from oppmaint_core.arrays import Floats
from oppmaint_core.errors import InputError
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.progress import Progress, no_progress

DEFAULT_DAYS, MAX_DAYS = 90, 10 * fmt.DAYS_PER_YEAR
# The limit on one future's size, as units times pieces.
_MOST_CELLS = 40_000
_FEWEST_UNITS, _PILOT_UNITS = 5, 400
# The days for which a type's `forecast_spread` holds. Further ahead, the level wanders like a random walk.
_SPREAD_DAYS = 180
_MONTH = 30


class Demand(NamedTuple):
    """The pieces of one component that will be needed. Each estimate is a mean with its 90 % range."""

    component: Component
    failed: Estimate
    preventive: Estimate
    total: Estimate

    @property
    def stock(self) -> int:
        """Give the number that suffices 19 times in 20."""
        return int(self.total.high)


class Lifetimes(NamedTuple):
    """The type whose lifetimes the forecast simulates, which may be newer than the stored one."""

    unit_type: UnitType
    # The components whose stored lifetimes the history would notably change: those learnt afresh for
    # this forecast alone, and those kept because they were given.
    learnt_now: tuple[str, ...] = ()
    contradicted: tuple[str, ...] = ()


@dataclass(frozen=True)
class Forecast:
    # The type as stored, by which the bench advises.
    unit_type: UnitType
    lifetimes: Lifetimes
    field: FieldUnits
    start: date
    days: float
    # How many of the units each future followed.
    followed: int
    # Returns with a fault, and apart from them those with none.
    returns: Estimate
    no_fault_returns: Estimate
    parts: tuple[Demand, ...]
    # The pieces needed, with a row for each future and a column for each component.
    pieces: Floats

    def summary(self) -> dict[str, Any]:
        """Give what the command line prints as JSON."""
        parts = {
            part.component.id: _json_count("failed", part.failed)
            | _json_count("preventive", part.preventive)
            | _json_count("total", part.total)
            | {"stock": part.stock}
            for part in self.parts
        }
        return {
            **_json_count("returns", self.returns),
            **_json_count("no_fault_returns", self.no_fault_returns),
            "parts": parts,
            "from": self.start.isoformat(),
            "days": float(self.days),
            "known_until": self.field.known_until.isoformat(),
            "units": dict(self.field.places),
            "learnt_now": list(self.lifetimes.learnt_now),
        }


def _json_count(name: str, count: Estimate) -> dict[str, Any]:
    return {name: round(count.value, 3), f"{name}_interval": [int(count.low), int(count.high)]}


def forecast_from_history(
    store: Store,
    unit_type: UnitType,
    days: float = DEFAULT_DAYS,
    *,
    start: date | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
    timelines: Iterable[Timeline] | None = None,
    effort: float = 1.0,
) -> Forecast:
    """Forecast `days` from `start`, or from the last day that the type's history covers.

    A caller that has read the `timelines` already may pass them. Less `effort` follows fewer units.
    """
    if not 1 <= days <= MAX_DAYS:
        limits = {"days": fmt.plain_number(days), "most": fmt.number(MAX_DAYS)}
        raise InputError(tr("Days: {days} is out of range. Give 1 to {most}.", **limits))
    checked_seed(seed)
    stages, survey = Stages(progress, 10), FieldSurvey(unit_type)

    def surveyed() -> Iterator[Timeline]:
        reading = stages.next(tr("Reading the history"))
        for timeline in read_timelines(store, unit_type, reading) if timelines is None else timelines:
            survey.add(timeline)
            yield timeline

    evidence = evidence_of(unit_type, surveyed())
    field = survey.field_units(evidence.history)
    lifetimes = _lifetimes(store, evidence, stages.next(tr("Learning the lifetimes"), 2))
    prepare(unit_type, stages.next(tr("Preparing the advice"), 0), data_folder=store.folder)
    simulating = stages.next(tr("Simulating"), 7)
    run = _ForecastRequest(start or field.known_until, days, seed, effort)
    return _forecast(lifetimes, evidence.history, field, run, simulating)


def _lifetimes(store: Store, evidence: Evidence, progress: Progress) -> Lifetimes:
    """Learn guessed and learnt lifetimes again from the present history. Given ones are kept."""
    unit_type = evidence.history.unit_type
    if is_freshly_learnt(store, unit_type):
        return Lifetimes(unit_type)
    given, others = given_ids(unit_type), other_types(store, unit_type)
    if len(given) == len(unit_type.components):
        components = learn_lifetimes(evidence, others, progress)
    else:
        learning = learn(evidence, others, progress, kept=given)
        components, unit_type = learning.components, learning.learnt_type
    lagging = [each.before.id for each in components if each.changes_notably]
    return Lifetimes(
        unit_type,
        tuple(name for name in lagging if name not in given),
        tuple(name for name in lagging if name in given),
    )


class _ForecastRequest(NamedTuple):
    start: date
    days: float
    seed: int
    effort: float


def _forecast(
    lifetimes: Lifetimes, history: History, field: FieldUnits, asked: _ForecastRequest, progress: Progress
) -> Forecast:
    """Simulate the units through many futures, repairing each return as the bench would advise."""
    unit_type, skipped = history.unit_type, (asked.start - field.known_until).days
    if not 0 <= skipped <= MAX_DAYS:
        raise InputError(
            tr(
                "From: history is known until {day}. Give a date in the 10 years after that, or none.",
                day=fmt.day(field.known_until),
            )
        )
    years, stages = (skipped + asked.days) / fmt.DAYS_PER_YEAR, Stages(progress, 1)
    fleet = lifetimes.unit_type.fleet
    spread = fleet.check.forecast_spread if fleet and fleet.is_learnt else 0.0
    spread *= math.sqrt(max((2 * skipped + asked.days) / _SPREAD_DAYS, 1))
    size, no_fault, after_planned, counts = 0, 0.0, 0.0, FutureCounts(unit_type, 0, skipped)
    if field.count:
        failing = lifetimes.unit_type
        if fleet:
            failing = with_fleet(failing, level=fleet.level_during(asked.start, asked.days), season=None)
        outlook = outlook_of(failing, history, field)
        size = _units_to_follow(outlook, field, years, asked.effort)
        counts, futures = FutureCounts(unit_type, size, skipped), Futures(outlook, field, size, asked.seed)
        rule, run = stages.advice(unit_type, retiring=False), Run(years, size * FUTURES, asked.seed)
        simulate(unit_type, rule, run, stages.next(tr("Simulating")), population=futures, watch=counts.add)
        unit_years = outlook.in_service.mean() * field.count * asked.days / fmt.DAYS_PER_YEAR
        no_fault = float(outlook.fleet.no_fault_returns_a_year * unit_years)
        after_planned = _faults_of_planned_work(outlook, history, skipped, asked.days)
    (returns, *estimates), pieces = counts.estimates(field.count, min(spread, 1.5), after_planned)
    components = len(unit_type.components)
    parts = tuple(Demand(each, *estimates[n::components]) for n, each in enumerate(unit_type.components))
    no_faults = Estimate(no_fault, *count_range(no_fault, spread**2, 0.1))
    return Forecast(
        unit_type, lifetimes, field, asked.start, asked.days, size, returns, no_faults, parts, pieces
    )


def _faults_of_planned_work(outlook: FleetOutlook, history: History, skipped: int, days: float) -> float:
    """Estimate the returns from faults that future preventive visits will cause. These are not simulated.

    Such work is taken to go on as in the last year's median month, so that a campaign is not repeated.
    """
    visits = history.visits
    planned = visits.rows((visits.faulty == 0) & (visits.pieces_out > 0))
    months_ago = np.maximum(history.known_until - planned.day, 0).astype(np.intp) // _MONTH
    # With work at a steady rate, faults show on day t at that rate times the chance of a fault within t days.
    times = skipped + days * (np.arange(20) + 0.5) / 20
    hazards = outlook.risks.repair_hazard(planned.pieces_out[:, None], times)
    by_month = sums(months_ago, -np.expm1(-hazards).mean(axis=1), 12)[:12]
    return float(np.median(by_month)) * days / _MONTH


def _units_to_follow(outlook: FleetOutlook, field: FieldUnits, years: float, effort: float) -> int:
    """Follow all the units in each future, unless that would take too long."""
    unit_type, futures = outlook.unit_type, Futures(outlook, field, _PILOT_UNITS // 10, seed=0)
    pilot = simulate(unit_type, corrective_rule, Run(years, _PILOT_UNITS), population=futures)
    repairs_each = max(0.01, pilot.returns.mean() + field.awaiting_repair.mean())
    fitting = min(usual_decisions(unit_type) / FUTURES / repairs_each, _MOST_CELLS / len(unit_type.piece_ids))
    return min(field.count, max(_FEWEST_UNITS, int(effort * fitting)))
