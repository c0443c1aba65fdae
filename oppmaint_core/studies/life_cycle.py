"""Which policy is cheapest over a unit's whole life, by simulation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, NamedTuple

from oppmaint_core.arrays import Floats
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import number, plain_number
from oppmaint_core.model.unit_type import Policy, UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.studies.estimates import Estimate, mean_of, share_change, share_of
from oppmaint_core.studies.many_units import solvable_together
from oppmaint_core.studies.rules import age_limits, corrective_rule, opportunistic_rule, threshold_rule
from oppmaint_core.studies.simulation import Outcomes, Rule, Run, simulate
from oppmaint_core.studies.workload import check_workload

DEFAULT_YEARS, MAX_YEARS = 15, 100
DEFAULT_UNITS, MIN_UNITS, MAX_UNITS = 2000, 2, 100_000
MAX_SEED = 2**32 - 1
# Pairs of a share of typical life and the Weibull shape above which it applies. The first is never reached,
# so the best is no worse than repairing only what failed.
_THRESHOLDS = ((math.inf, 0.0), *product((1.5, 1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05), (2.0, 1.2)))
_HORIZONS = (180.0, 365.0, 730.0, 1095.0, 1825.0, 3650.0)
_WASTE_WEIGHTS = (0.0, 0.25, 0.5, 1.0, 2.0)
# Settings are chosen on one set of random numbers and reported on another, or luck would count as a gain.
_CHOOSING_STREAM = 1
_PILOT_UNITS = 50
# How long a run of our policy takes against a run of a simple rule, for the progress bar.
_SOLVING_WEIGHT = 50

PolicyKey = Literal["corrective", "threshold", "opportunistic", "tuned"]


@dataclass(frozen=True)
class PolicyResult:
    """Per unit. `saving` is against corrective repair of the same units."""

    cost: Estimate
    saving: Estimate
    returns: Estimate
    early_return_rate: Estimate
    logistics: float
    parts: float
    labour: float
    preventive_parts: float

    @classmethod
    def of(cls, outcomes: Outcomes, corrective: Outcomes) -> "PolicyResult":
        means = (outcomes.logistics, outcomes.parts, outcomes.labour, outcomes.preventive_parts)
        return cls(
            mean_of(outcomes.cost),
            mean_of(corrective.cost - outcomes.cost),
            mean_of(outcomes.returns),
            share_of(outcomes.early_returns, outcomes.returns),
            *(float(values.mean()) for values in means),
        )


class Trial(NamedTuple):
    policy: Policy
    cost: float


@dataclass(frozen=True)
class Tuning:
    """The cheapest of the settings tried, against the present one on fresh random numbers."""

    trials: tuple[Trial, ...]
    policy: Policy
    saving: Estimate
    early_return_rise: Estimate


@dataclass(frozen=True)
class LifeCycle:
    unit_type: UnitType
    run: Run
    policies: Mapping[PolicyKey, PolicyResult]
    # The best age rule: the age in days from which it renews each part that it covers.
    age_limits: Mapping[str, float]
    saving_over_threshold: Estimate
    tuning: Tuning | None

    @property
    def other_policy(self) -> Policy | None:
        """The setting that the search offers in place of the present one."""
        return self.tuning.policy if self.tuning and "tuned" in self.policies else None

    def summary(self) -> dict[str, dict[str, Any]]:
        """What the command line prints as JSON."""
        summary: dict[str, dict[str, Any]] = {}
        for key, result in self.policies.items():
            summary[key] = {}
            for name in ("cost", "returns", "early_return_rate", "saving"):
                summary[key] |= _json_figure(name, getattr(result, name))
        summary["threshold"]["age_limits"] = dict(self.age_limits)
        if self.tuning and self.other_policy:
            summary["tuned"] |= self.other_policy.model_dump(include={"horizon_days", "waste_weight"})
            summary["tuned"] |= _json_figure("extra_saving", self.tuning.saving)
        return summary


def _json_figure(name: str, estimate: Estimate) -> dict[str, Any]:
    return {name: estimate.value, f"{name}_interval": [estimate.low, estimate.high]}


def checked_run(years: float, units: float, seed: int = 0) -> Run:
    if not 0 < years <= MAX_YEARS:
        raise InputError(
            f"Years: {plain_number(years)} is out of range. Give more than 0, up to {MAX_YEARS}."
        )
    if not MIN_UNITS <= units <= MAX_UNITS or units % 1:
        raise InputError(
            f"Units: {units:.12g} cannot be simulated. "
            f"Give a whole number from {MIN_UNITS} to {number(MAX_UNITS)}."
        )
    if not 0 <= seed <= MAX_SEED:
        raise InputError(f"Seed: {seed} is out of range. Give 0 to {MAX_SEED}.")
    return Run(years, int(units), seed)


def study_life_cycle(
    unit_type: UnitType, run: Run, *, search: bool = False, progress: Progress = no_progress
) -> LifeCycle:
    """Compare the three policies and, with `search`, look for a cheaper horizon and waste weight."""
    settings = _settings(unit_type.policy) if search else []
    solving_runs = len(settings) + 2 if search else 1
    _check_size(unit_type, run, solving_runs, progress)
    runner = _Runner(unit_type, progress, len(_THRESHOLDS) + 2 + _SOLVING_WEIGHT * solving_runs)
    choosing = run._replace(stream=_CHOOSING_STREAM)

    def threshold_cost(limits: Floats) -> float:
        return float(runner.simple(threshold_rule(limits), choosing, "Finding the best age rule").cost.mean())

    limits = min((age_limits(unit_type, *threshold) for threshold in _THRESHOLDS), key=threshold_cost)
    outcomes: dict[PolicyKey, Outcomes] = {
        "corrective": runner.simple(corrective_rule, run, "Repairing only what failed"),
        "threshold": runner.simple(threshold_rule(limits), run, "Repairing by the age rule"),
        "opportunistic": runner.ours(unit_type.policy, run, "Repairing as advised"),
    }
    present, tuning = outcomes["opportunistic"], None
    if search:
        trials = tuple(
            Trial(each, float(runner.ours(each, choosing, f"Setting {n} of {len(settings)}").cost.mean()))
            for n, each in enumerate(settings, 1)
        )
        best, tuned = min(trials, key=lambda trial: trial.cost).policy, present
        if best != unit_type.policy:
            tuned = outcomes["tuned"] = runner.ours(best, run, "Confirming the cheapest setting")
        rise = share_change((present.early_returns, present.returns), (tuned.early_returns, tuned.returns))
        tuning = Tuning(trials, best, mean_of(present.cost - tuned.cost), rise)
    policies = {key: PolicyResult.of(each, outcomes["corrective"]) for key, each in outcomes.items()}
    over_threshold = mean_of(outcomes["threshold"].cost - present.cost)
    covered = {name: age for name, age in zip(unit_type.ids, limits.tolist(), strict=True) if age < math.inf}
    return LifeCycle(unit_type, run, policies, covered, over_threshold, tuning)


def _settings(present: Policy) -> list[Policy]:
    """The present setting is first, so that it wins a tie."""
    return [
        present.model_copy(update={"horizon_days": horizon, "waste_weight": weight})
        for horizon in dict.fromkeys((present.horizon_days, *_HORIZONS))
        for weight in dict.fromkeys((present.waste_weight, *_WASTE_WEIGHTS))
    ]


def _check_size(unit_type: UnitType, run: Run, solving_runs: int, progress: Progress) -> None:
    """A few units under corrective repair tell how many returns there will be to decide."""
    pilot = run._replace(units=_PILOT_UNITS)
    returns = simulate(unit_type, corrective_rule, pilot, lambda *_: progress(0, "Starting")).returns.mean()
    cure = ", or leave out the search for a cheaper setting" if solving_runs > 1 else ", or fewer years"
    decisions = float(returns) * solving_runs
    check_workload(unit_type, run.units, decisions, together=solvable_together(unit_type), other_cure=cure)


class _Runner:
    """Runs one simulation after another under one progress bar."""

    def __init__(self, unit_type: UnitType, progress: Progress, total_weight: int) -> None:
        self._unit_type, self._progress, self._total, self._done = unit_type, progress, total_weight, 0

    def simple(self, rule: Rule, run: Run, status: str, weight: int = 1) -> Outcomes:
        def report(share: float, _: str) -> None:
            self._progress((self._done + weight * share) / self._total, status)

        outcomes = simulate(self._unit_type, rule, run, report)
        self._done += weight
        return outcomes

    def ours(self, policy: Policy, run: Run, status: str) -> Outcomes:
        rule = opportunistic_rule(self._unit_type.with_policy(policy))
        return self.simple(rule, run, status, _SOLVING_WEIGHT)
