"""A decision in the technician's words. The bench, the reports and the command line all use these."""

from oppmaint_core.advice.decision.wording.answer import (
    cautions,
    floor_status,
    must_wait,
    named,
    out_of_reach,
    plan_label,
    solver_status,
    verdict,
)
from oppmaint_core.advice.decision.wording.figures import (
    chance_label,
    policy_figures,
    redundancy_tags,
    reliability_change,
    reliability_figures,
)
from oppmaint_core.advice.decision.wording.money import (
    COST_LABELS,
    against_advice,
    benefit,
    change_from_corrective,
    cost_change,
    cost_labels,
    cost_text,
    difference,
    new_unit_advice,
    now_and_later,
    saving_text,
    whole_life_saving,
)
from oppmaint_core.advice.decision.wording.reasons import call, if_reversed, option, reason
from oppmaint_core.advice.decision.wording.rounding import Rounding
from oppmaint_core.advice.decision.wording.work import ACTION_LABELS, WorkStep, parts_to_pick, work_steps
from oppmaint_core.model.policy_words import POLICY_LABELS

ALTERNATIVE_LABELS = {
    "corrective": "Least work",
    "cheapest": "Cheapest, floor aside",
    "most_reliable": "Most reliable",
    "runner_up": "Close runner-up",
}
CORRECTIVE_LABEL = "Only what failed"

__all__ = [
    "ACTION_LABELS",
    "ALTERNATIVE_LABELS",
    "CORRECTIVE_LABEL",
    "COST_LABELS",
    "POLICY_LABELS",
    "Rounding",
    "WorkStep",
    "against_advice",
    "benefit",
    "call",
    "cautions",
    "chance_label",
    "change_from_corrective",
    "cost_change",
    "cost_labels",
    "cost_text",
    "difference",
    "floor_status",
    "if_reversed",
    "must_wait",
    "named",
    "new_unit_advice",
    "now_and_later",
    "option",
    "out_of_reach",
    "parts_to_pick",
    "plan_label",
    "policy_figures",
    "reason",
    "redundancy_tags",
    "reliability_change",
    "reliability_figures",
    "saving_text",
    "solver_status",
    "verdict",
    "whole_life_saving",
    "work_steps",
]
