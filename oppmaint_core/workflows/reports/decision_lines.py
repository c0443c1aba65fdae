"""A recorded decision in a few lines, for the list on the screen."""

from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.reports.later_marks import named, notices, review_text, work_text
from oppmaint_core.workflows.reports.papers import findings
from oppmaint_core.workflows.reports.papers.final_test import result_sentence


def work_in_brief(listed: ListedDecision) -> str:
    """Name what failed and, after a plus sign, what else was replaced."""
    summary = listed.summary
    failed = ", ".join(listed.labels(summary.failed))
    if not failed and summary.details.unlisted_fault:
        failed = tr("Not on the diagram")
    failed = failed or (listed.outcome_label if summary.details.outcome == "no_fault" else "–")
    extra = ", ".join(listed.labels(summary.done.replace)) if summary.repaired else ""
    return f"{failed} + {extra}" if extra else failed


def details(listed: ListedDecision) -> list[str]:
    """Give the lines for which a row of the list has no room, the most urgent first."""
    summary, noted = listed.summary, listed.summary.details
    lines = [*notices(listed), review_text(listed), work_text(listed)]
    if listed.overridden:
        advised = named(listed, summary.recommended.replace)
        lines.append(
            tr("The advice was to replace {parts}.", parts=advised)
            if advised
            else tr("The advice was to replace no working part.")
        )
    if listed.test:
        day = listed.later_tests[-1].day if listed.later_tests else listed.test.day or summary.day
        lines.append(result_sentence(listed.test, day))
    lines += findings.remarks(noted, summary.reason)
    if noted.used_ages:
        lines.append(tr("Used part fitted: {parts}.", parts=named(listed, noted.used_ages)))
    if noted.lots:
        lines.append(tr("Lots: {lots}", lots=lots_text(listed)))
    return list(filter(None, lines))


def lots_text(listed: ListedDecision) -> str:
    return "; ".join(
        f"{listed.names.piece(name)}: {lot}" for name, lot in listed.summary.details.lots.items()
    )
