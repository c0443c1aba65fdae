"""A decision in the technician's words. The bench, the reports and the command line all use these."""

from oppmaint_core.advice.decision.wording.answer import (
    cautions,
    must_wait,
    named,
    out_of_reach,
    redundancy_tags,
    solver_status,
    verdict,
)
from oppmaint_core.advice.decision.wording.chances import (
    ChanceStatus,
    chance_label,
    chance_status,
    chance_text,
    check_of,
    failing_soon_text,
    likely_range,
    reliability_change,
)
from oppmaint_core.advice.decision.wording.money import (
    against_advice,
    benefit,
    cost_labels,
    cost_text,
    difference,
    how_rough,
    likely_saving,
    new_unit_advice,
    now_and_later,
    plan_without_target,
    price_of_target,
    saving_interval,
    saving_text,
)
from oppmaint_core.advice.decision.wording.reasons import if_reversed, option, reason
from oppmaint_core.advice.decision.wording.rounding import Rounding
from oppmaint_core.advice.decision.wording.work import ACTION_LABELS, WorkStep, work_steps
from oppmaint_core.i18n import N_

ALTERNATIVE_LABELS = {
    "corrective": N_("Least work"),
    "cheapest": N_("Cheapest"),
    "most_reliable": N_("Most reliable"),
    "runner_up": N_("Close runner-up"),
}
ADVISED_LABEL, CORRECTIVE_LABEL = N_("Advised"), N_("Only what failed")

__all__ = [
    "ACTION_LABELS",
    "ADVISED_LABEL",
    "ALTERNATIVE_LABELS",
    "CORRECTIVE_LABEL",
    "ChanceStatus",
    "Rounding",
    "WorkStep",
    "against_advice",
    "benefit",
    "cautions",
    "chance_label",
    "chance_status",
    "chance_text",
    "check_of",
    "cost_labels",
    "cost_text",
    "difference",
    "failing_soon_text",
    "how_rough",
    "if_reversed",
    "likely_range",
    "likely_saving",
    "must_wait",
    "named",
    "new_unit_advice",
    "now_and_later",
    "option",
    "out_of_reach",
    "plan_without_target",
    "price_of_target",
    "reason",
    "redundancy_tags",
    "reliability_change",
    "saving_interval",
    "saving_text",
    "solver_status",
    "verdict",
    "work_steps",
]
