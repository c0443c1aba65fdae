"""Compares repair rules by the cash that they spend on new units over many simulated years."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from oppmaint_core.analysis.studies.life_cycle.setting_search import cheapest_setting, settings_to_try
from oppmaint_core.analysis.studies.life_cycle.switch import SwitchGain, compare_objectives
from oppmaint_core.analysis.studies.simulation.advice import with_figures
from oppmaint_core.analysis.studies.simulation.age_rules import (
    best_age_limits,
    corrective_rule,
    threshold_rule,
)
from oppmaint_core.analysis.studies.simulation.engine import Outcomes, Run, simulate
from oppmaint_core.analysis.studies.simulation.estimates import Estimate, mean_of, share_of
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.analysis.studies.simulation.workload import check_simulation
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

# "opportunistic" is the type's own advice, and so is the same as either "paper" or "whole_life".
# "no_floor" is that advice without its floor, and "tuned" is the paper's rule at a cheaper setting.
PolicyKey = Literal["corrective", "threshold", "opportunistic", "paper", "whole_life", "no_floor", "tuned"]
# A simulation under a simple rule takes about this share of the time of one under the advice.
_SIMPLE = 0.03


@dataclass(frozen=True)
class PolicyResult:
    """The figures are for one unit. `saving` is against corrective repair of the same units."""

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


@dataclass(frozen=True)
class LifeCycle:
    unit_type: UnitType
    run: Run
    outcomes: Mapping[PolicyKey, Outcomes]
    # The age in days from which the best age rule renews each component that it covers.
    age_limits: Mapping[str, float]
    # The type at the setting of "tuned", if a search found one.
    tuned: UnitType | None

    def result(self, key: PolicyKey) -> PolicyResult:
        return PolicyResult.of(self.outcomes[key], self.outcomes["corrective"])

    def saving(self, key: PolicyKey, against: PolicyKey) -> Estimate:
        """Estimate what one rule saves against another, on the same units."""
        return mean_of(self.outcomes[against].cost - self.outcomes[key].cost)

    def switch_gain(self) -> SwitchGain:
        paper, whole_life = self.outcomes["paper"], self.outcomes["whole_life"]
        return compare_objectives(self.unit_type, self.run.years, paper, whole_life)

    def summary(self) -> dict[str, dict[str, Any]]:
        """Give what the command line prints as JSON."""
        summary: dict[str, dict[str, Any]] = {}
        for key in self.outcomes:
            summary[key], result = {}, self.result(key)
            for name in ("cost", "returns", "early_return_rate", "saving"):
                summary[key] |= _json_figure(name, getattr(result, name))
        summary["threshold"]["age_limits"] = dict(self.age_limits)
        summary["whole_life"] |= _json_figure("saving_over_paper", self.saving("whole_life", "paper"))
        if self.tuned:
            summary["tuned"] |= self.tuned.policy.model_dump(include={"horizon_days", "waste_weight"})
            summary["tuned"] |= _json_figure("extra_saving", self.saving("tuned", "opportunistic"))
        return summary


def _json_figure(name: str, estimate: Estimate) -> dict[str, Any]:
    return {name: estimate.value, f"{name}_interval": [estimate.low, estimate.high]}


def study_life_cycle(
    unit_type: UnitType, run: Run, *, search: bool = False, progress: Progress = no_progress
) -> LifeCycle:
    """Simulate every rule on the same units. With `search`, also tune the paper's rule."""
    has_floor, settings = unit_type.policy.min_reliability > 0, settings_to_try(unit_type) if search else []
    passes = 2 + has_floor + len(settings) + search
    check_simulation(unit_type, run, passes, progress)
    stages = Stages(progress, passes + 1)

    limits = best_age_limits(unit_type, run, stages.next(tr("Finding the best age rule"), 1 - 2 * _SIMPLE))
    outcomes: dict[PolicyKey, Outcomes] = {
        "corrective": simulate(
            unit_type, corrective_rule, run, stages.next(tr("Repairing what failed"), _SIMPLE)
        ),
        "threshold": simulate(
            unit_type, threshold_rule(limits), run, stages.next(tr("Repairing by age"), _SIMPLE)
        ),
    }
    paper = stages.advice(with_figures(unit_type, objective="next_failure"))
    outcomes["paper"] = simulate(unit_type, paper, run, stages.next(tr("Repairing by the paper's rule")))
    whole_life = stages.advice(with_figures(unit_type, objective="whole_life"))
    outcomes["whole_life"] = simulate(
        unit_type, whole_life, run, stages.next(tr("Repairing for the whole life"))
    )
    outcomes["opportunistic"] = outcomes[own_rule(unit_type)]
    if has_floor:
        no_floor = stages.advice(with_figures(unit_type, min_reliability=0.0))
        outcomes["no_floor"] = simulate(
            unit_type, no_floor, run, stages.next(tr("Repairing without the floor"))
        )

    tuned = None
    if search and (best := cheapest_setting(settings, run, stages)) != unit_type:
        confirmed = simulate(unit_type, stages.advice(best), run, stages.next(tr("Confirming the setting")))
        if confirmed.cost.mean() < outcomes["opportunistic"].cost.mean():
            outcomes["tuned"], tuned = confirmed, best
    by_piece = dict(zip(unit_type.piece_ids, limits.tolist(), strict=True))
    covered = {c.id: age for c in unit_type.components if (age := by_piece[c.piece_ids[0]]) < math.inf}
    return LifeCycle(unit_type, run, outcomes, covered, tuned)


def own_rule(unit_type: UnitType) -> PolicyKey:
    """Name the rule by which the bench advises for this type."""
    return "whole_life" if unit_type.policy.objective == "whole_life" else "paper"
