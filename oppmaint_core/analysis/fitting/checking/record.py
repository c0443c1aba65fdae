"""Gives a type its one state, by holding what it says against the plainest evidence.

That evidence is how many of the type's recent repairs came back within the floor's period, against the
chances that the bench would give them today. It confirms those chances, refutes them, or cannot tell.
"""

import math
from datetime import date
from typing import NamedTuple

import numpy as np

from oppmaint_core.analysis.fitting.checking.backtest import Trial, count_range, trial_as_stated
from oppmaint_core.analysis.fitting.history.evidence import Evidence
from oppmaint_core.analysis.fitting.history.tables import History
from oppmaint_core.analysis.fitting.predicting.outlook import with_doubts_drawn
from oppmaint_core.analysis.fitting.predicting.typical import after_visits, latest
from oppmaint_core.arrays import Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.fleet import ENOUGH_REPAIRS, LEAST_MISS, Cause, RecordCheck, State
from oppmaint_core.model.unit_type import UnitType

# The last year's repairs are followed up, but no fewer than can confirm a chance, and no more than these.
_MOST_REPAIRS = 1000
# With fewer repairs than these, and fewer returns in the back-test, no judgement is tried.
_FEWEST_REPAIRS, _FEWEST_RETURNS = 20, 30
# Before any repair is followed up, the log of a hazard is taken to err with this standard deviation.
_USUAL_ERROR = 0.3
# A mismatch must be one that chance gives this rarely, and be this large as a ratio.
_BY_CHANCE, _LEAST_RATIO = 0.004, 1.25
# However unsteady the fleet, its drift excuses no more than this spread in the log of the early returns.
_MOST_EXCUSED = 0.1
# A log in which more than this share of the jobs names no part was probably misread.
_MOST_WITHOUT_PARTS = 0.75
# Past this spread of the log of the returns, a prediction is good to no better than a factor of two.
_UNSTEADY = 0.45
_Z_90 = 1.645
# Repairs put the floor out of reach if their faults keep this share of them from meeting it.
_OUT_OF_REACH = 0.25
_REPAIRS_TRIED, _MOST_RENEWED = 100, 50


class _Recent(NamedTuple):
    repairs: int = 0
    came_back: int = 0
    said: float = 0.0
    # What is said at the fleet's level as it was then, where `said` has the present one.
    said_then: float = 0.0

    def noise(self, repairs: float) -> float:
        """Give the variance of the error in ln(hazard) that would escape notice in so many such repairs."""
        if not self.repairs:
            return 0.0
        share = (self.came_back + self.said) / 2 / self.repairs
        return 1 / (_USUAL_ERROR**-2 + repairs * share / max(1 - share, 0.1))

    @property
    def excess_variance(self) -> float:
        """Give the square of how far the error, as a log, goes beyond what luck explains 9 times in 10."""
        error = abs(math.log((self.came_back + 1) / (self.said + 1)))
        return max(error - _Z_90 / math.sqrt((self.came_back + self.said) / 2 + 1), 0) ** 2

    def is_off(self, variance: float) -> bool:
        """A level that has only moved since those repairs is no mismatch."""
        said = float(np.median((self.said, self.said_then, self.came_back)))
        low, high = count_range(said, variance, _BY_CHANCE)
        less, more = sorted((said, self.came_back))
        matters = more - less > LEAST_MISS * self.repairs and more > _LEAST_RATIO * less
        return matters and not low <= self.came_back <= high


def check_as_stated(evidence: Evidence) -> tuple[RecordCheck, Trial | None]:
    """Check a type as it stands, learning nothing. Also give its back-test."""
    unit_type = evidence.history.unit_type
    history = with_doubts_drawn(unit_type, evidence.history)
    trial = trial_as_stated(unit_type, history)
    if unit_type.fleet and unit_type.fleet.is_learnt:
        # It has seen the periods of this trial, so its own back-test is the fairer one.
        spread = unit_type.fleet.check.forecast_spread
    else:
        spread = math.sqrt(min(trial.excess_variance, 1)) if trial else 0.0
    return check_against_record(unit_type, evidence, history, trial, spread), trial


def check_against_record(
    unit_type: UnitType, evidence: Evidence, history: History, trial: Trial | None, spread: float
) -> RecordCheck:
    """`history` is that of the evidence, with its doubts drawn. `spread` is that of the forecast."""
    visits = history.visits
    names_no_part = visits.no_fault | (visits.suspected.all(axis=1) & (visits.faulty == 1))
    is_misread = len(visits) >= _FEWEST_REPAIRS and names_no_part.mean() > _MOST_WITHOUT_PARTS
    recent = _recent(unit_type, history, np.ones(len(visits)) if is_misread else visits.faulty)
    state, cause = _state(unit_type, evidence, recent, trial, spread)
    if is_misread:
        state, cause = "does_not_match", "no_parts"
    # Even a perfect record supports a hazard only as closely as its returns can measure it.
    noise = 2 / (history.returns.sum() + 4)
    if _is_plain(unit_type):
        # The lifetimes' posteriors hold that noise. Nothing has changed, so every repair bears on today.
        unseen = recent.noise(history.returns.sum())
    else:
        unseen = max(noise, recent.noise(recent.repairs))
    variance = spread**2 + recent.excess_variance + unseen
    check = RecordCheck(
        state=state,
        cause=cause,
        known_until=date.fromordinal(int(history.known_until)) if len(history.stays) else None,
        repairs=recent.repairs,
        came_back=recent.came_back,
        said=round(recent.said, 1),
        days=unit_type.policy.min_reliability_days,
        margin=round(min(_Z_90 * math.sqrt(variance), 10), 3),
        forecast_spread=round(spread, 3),
        reachable_floor=_reachable_floor(unit_type, history),
    )
    if trial is None:
        return check
    (known_on, end), count = trial.periods[-1], trial.by_period[-1]
    low, high = count_range(count.predicted, spread**2 + noise, 0.1)
    figures = {"returns": count.actual, "returns_expected": round(min(count.predicted, 1e9), 1)}
    return check.model_copy(
        update=figures
        | {"returns_low": low, "returns_high": high, "period_days": float((end - known_on).days)}
    )


def _is_plain(unit_type: UnitType) -> bool:
    """Tell whether every lifetime is learnt, and the fleet was found to follow them."""
    fleet = unit_type.fleet
    if fleet is None or not all(each.learning or each.never_fails for each in unit_type.components):
        return False
    faults = fleet.repair_fault.chance or fleet.piece_fault.chance
    return not (faults or fleet.unit_variance or fleet.retirement or fleet.differences or fleet.periods)


def _recent(unit_type: UnitType, history: History, counts: Floats) -> _Recent:
    """Follow up the latest repairs. `counts` says how far each visit counts as a return."""
    visits, days = history.visits, unit_type.policy.min_reliability_days
    due = np.flatnonzero(history.old_enough(days) & history.watched_visits & (counts > 0))
    of_last_year = (visits.day[due] > history.known_until - days - DAYS_PER_YEAR).sum()
    repairs = latest(history, due, int(np.clip(of_last_year, ENOUGH_REPAIRS, _MOST_REPAIRS)))
    if not len(repairs) or not history.stays.open.any():
        return _Recent()
    came_back = history.came_back(repairs, days, counts)
    outlook = after_visits(unit_type, history, repairs)
    fleet, middles = outlook.fleet, visits.day[repairs] + days / 2
    then = outlook.level_on(middles)
    now = [fleet.level_during(date.fromordinal(int(day)), days) for day in visits.day[repairs]]
    # The present level is not tried on repairs from before the level's last change.
    changed = max((each.last.toordinal() for each in fleet.periods if each.last), default=0)
    said = (
        float(-np.expm1(-outlook.hazard_ahead(np.full(len(repairs), days), levels)).sum())
        for levels in (np.where(middles > changed, now, then), then)
    )
    return _Recent(len(repairs), round(came_back.sum()), *said)


def _has_learnt_this(unit_type: UnitType, history: History) -> bool:
    returns = unit_type.fleet.returns if unit_type.fleet else None
    return returns is not None and math.isclose(returns, history.returns.sum(), rel_tol=0.1, abs_tol=1)


def _state(
    unit_type: UnitType, evidence: Evidence, recent: _Recent, trial: Trial | None, spread: float
) -> tuple[State, Cause | None]:
    is_learnt = _has_learnt_this(unit_type, evidence.history)
    if evidence.only_returned:
        learns_from_it = any(component.learning for component in unit_type.components)
        return ("does_not_match", "only_returned") if learns_from_it else ("too_little_history", None)
    more, verdict = None, trial.verdict if trial else "too_few"
    if recent.is_off(min(spread / 2, _MOST_EXCUSED) ** 2 * is_learnt):
        more = recent.came_back > recent.said
    elif trial and verdict in ("optimistic", "pessimistic"):
        # What is learnt has taken in the older periods' errors, so only the latest one counts against it.
        latest_verdict = trial.by_period[-1].verdict if is_learnt else verdict
        more = None if latest_verdict == "holds" else latest_verdict == "optimistic"
    if more is not None:
        return "does_not_match", ("more_returns" if more else "fewer_returns") if is_learnt else "not_learnt"
    if recent.repairs < _FEWEST_REPAIRS and not (trial and trial.total.actual >= _FEWEST_RETURNS):
        return "too_little_history", None
    # Lifetimes that nobody has even guessed can get a total right by luck alone.
    is_blank = any(c.lifetime_source == "unknown" and not c.never_fails for c in unit_type.components)
    if not is_learnt and (is_blank or verdict == "uneven"):
        return "does_not_match", "not_learnt"
    if spread > _UNSTEADY:
        return "does_not_match", "unsteady" if is_learnt else "not_learnt"
    is_near = abs(recent.came_back - recent.said) <= LEAST_MISS * recent.repairs
    return "checked" if is_near and recent.repairs >= ENOUGH_REPAIRS else "too_little_history", None


def _reachable_floor(unit_type: UnitType, history: History) -> float | None:
    """Propose a floor that 9 recent repairs in 10 could meet, if repair faults put the set one too high."""
    fleet, policy = unit_type.fleet, unit_type.policy
    if fleet is None or not (fleet.piece_fault.chance or fleet.repair_fault.chance):
        return None
    repairs = latest(history, np.flatnonzero(history.returns * history.visits.pieces_out), _REPAIRS_TRIED)
    if not len(repairs):
        return None
    outlook, days = after_visits(unit_type, history, repairs), np.array([policy.min_reliability_days])
    risks, ages, own = outlook.risks, outlook.ages.T, outlook.frailty * fleet.level
    kept = risks.piece_hazards(ages, (outlook.kept * own).T, days)
    new = risks.piece_hazards(0 * ages, (outlook.renewed * own).T, days)
    # The most reliable plan is sought among those that renew the pieces in the order of what they gain.
    plans, best = ages == 0, np.zeros(len(repairs))
    for pieces in (None, *np.argsort((new - kept)[..., 0], axis=1).T[:_MOST_RENEWED]):
        if pieces is not None:
            plans[np.arange(len(repairs)), pieces] = True
        pieces_out = risks.structure.taken_out(plans).sum(axis=1)
        best = np.fmax(best, risks.chances(np.where(plans[..., None], new, kept), pieces_out, days)[:, 0])
    harmless = np.exp(-risks.wear_hazard(np.minimum(kept, new)))[:, 0]
    if np.mean((best < policy.min_reliability) & (harmless >= policy.min_reliability)) < _OUT_OF_REACH:
        return None
    return math.floor(100 * float(np.quantile(best, 0.1))) / 100
