"""A recorded decision's saving, worded and rounded as the bench had it."""

from oppmaint_core.advice.decision import wording
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.model.unit_type import Objective

# The two objectives count different things, so their savings are never added together.
SAVING_SPANS: dict[Objective, str] = {"whole_life": "whole life", "next_failure": "next return"}


def saving_amount(objective: Objective, saving: float, currency: str) -> str:
    """Show a saving, or a sum of savings of one objective."""
    amount = wording.saving_text(objective, saving, currency)
    return f"about {amount}" if objective == "whole_life" and abs(saving) >= 1 else amount


def saving_in_brief(listed: ListedDecision, *, name_objective: bool = False) -> str:
    """Give the text for a cell of the list."""
    summary = listed.summary
    if not _did_extra_work(listed):
        return "–"
    if summary.objective == "whole_life":
        amount = wording.whole_life_saving(
            summary.done, summary.corrective, _rounding(listed), summary.currency
        )
    else:
        amount = saving_amount(summary.objective, listed.benefit, summary.currency)
    return f"{amount} ({SAVING_SPANS[summary.objective]})" if name_objective else amount


def saving_sentence(listed: ListedDecision) -> str:
    """Say what the work saves against repairing only what failed. It is empty if that was all the work."""
    summary = listed.summary
    if not _did_extra_work(listed):
        return ""
    if summary.objective == "whole_life":
        return (
            f"{wording.now_and_later(summary.done, summary.corrective, _rounding(listed), summary.currency)}."
        )
    amount = saving_amount(summary.objective, abs(listed.benefit), summary.currency)
    if listed.benefit < 0:
        return f"Costs {amount} more than repairing only what failed, up to the next return."
    return f"Expected saving: {amount} against repairing only what failed, up to the next return."


def _rounding(listed: ListedDecision) -> wording.Rounding:
    summary = listed.summary
    return wording.Rounding.for_plans(summary.corrective, summary.recommended, summary.done)


def _did_extra_work(listed: ListedDecision) -> bool:
    return listed.summary.repaired and listed.summary.done.replace != listed.summary.corrective.replace
