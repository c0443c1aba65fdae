"""Decisions as rows: in words for the screen, and as plain values for a spreadsheet."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.wording import COST_LABELS
from oppmaint_core.formats.tables.writer import Value, write_table
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.reports.identity import corrections, notices, review_text
from oppmaint_core.workflows.reports.savings import SAVING_SPANS, saving_sentence

_MOST_NAMED = 12


def work_in_brief(listed: ListedDecision) -> str:
    """Name what failed and, after a plus sign, what else was replaced."""
    summary = listed.summary
    failed = ", ".join(listed.labels(summary.failed)) or "No fault"
    extra = ", ".join(listed.labels(summary.done.replace)) if summary.repaired else ""
    return f"{failed} + {extra}" if extra else failed


def details(listed: ListedDecision) -> list[str]:
    """Give the lines for which a row of the list has no room, the most urgent first."""
    summary, noted, names = listed.summary, listed.summary.details, listed.names

    def named(ids: Sequence[str]) -> str:
        return fmt.listing(listed.labels(ids), _MOST_NAMED) or "nothing"

    work = f"Also replaced: {named(summary.done.replace)}" if summary.repaired else listed.outcome
    found = "Failed at final test" if noted.final_test else "Failed"
    lines = [*notices(listed), review_text(listed)]
    lines.append(f"{found}: {named(summary.failed)}. {work}. {saving_sentence(listed)}".strip())
    if listed.overridden:
        lines.append(
            f"Recommended: {named(summary.recommended.replace)}. Reason for the change: {summary.reason}"
        )
    particulars = {
        "Released under the floor": noted.floor_reason,
        "Mended": named(noted.mended) if noted.mended else "",
        "Used part fitted": ", ".join(f"{names.piece(n)} ({fmt.age(d)})" for n, d in noted.used_ages.items()),
        "Lots": _lots(listed),
        "Notes": noted.notes,
    }
    return [*filter(None, lines), *(f"{what}: {text}" for what, text in particulars.items() if text)]


def _lots(listed: ListedDecision) -> str:
    return "; ".join(
        f"{listed.names.piece(name)}: {lot}" for name, lot in listed.summary.details.lots.items()
    )


def _yes(state: bool) -> str:
    return "yes" if state else "no"


def _exported(listed: ListedDecision) -> dict[str, Value]:
    """Give one row. New columns go at the end, where they do not disturb anyone's formulas."""
    record, summary, review, noted = listed.record, listed.summary, listed.review, listed.summary.details
    cost, repaired = summary.done.cost, summary.repaired
    # Each objective's estimates have columns of their own, so that summing a column never mixes the two.
    whole_life = repaired and summary.objective == "whole_life"
    next_failure = repaired and not whole_life

    def amount(value: float, applies: bool) -> float | None:
        return round(value, 2) if applies else None

    return {
        "Decision": listed.number,
        "Date": summary.day,
        "Part number": record.part_number,
        "Serial": record.serial,
        "Technician": record.person,
        "Station": record.station,
        "Status": listed.status,
        "Counts": _yes(listed.counts),
        "Sample": _yes(is_sample(record.part_number)),
        "Failed": "; ".join(listed.labels(summary.failed)),
        "Recommended": "; ".join(listed.labels(summary.recommended.replace)),
        "Also replaced": "; ".join(listed.labels(summary.done.replace if repaired else ())),
        "Overridden": _yes(listed.overridden),
        "Reason": summary.reason,
        "Currency": summary.currency,
        COST_LABELS["parts"]: amount(cost.parts, repaired),
        COST_LABELS["labour"]: amount(cost.labour, repaired),
        **{
            COST_LABELS[key]: amount(getattr(cost, key), next_failure)
            for key in ("waste", "failure", "total")
        },
        "Total as recommended": amount(summary.recommended.cost.total, next_failure),
        "Total for only what failed": amount(summary.corrective.cost.total, next_failure),
        "Expected benefit": amount(listed.benefit, next_failure),
        "Floor period (days)": summary.floor_days,
        "Floor": summary.floor,
        "Chance of lasting": summary.done.reliability if repaired else None,
        "Meets the floor": _yes(not listed.under_floor) if repaired else "",
        "Reviewed by": review.reviewer if review else "",
        "Reviewed on": review.day if review else None,
        "Review note": review.note if review else "",
        "Corrections": " ".join(corrections(listed)),
        "Ages changed": listed.recheck.sentence() or "no",
        "Job": listed.job,
        "Outcome": listed.outcome,
        "Final test": _yes(noted.final_test),
        "Released under the floor because": noted.floor_reason,
        "Mended": "; ".join(listed.labels(noted.mended)),
        "Used parts": "; ".join(listed.labels(noted.used_ages)),
        "Lots": _lots(listed),
        "Notes": noted.notes,
        "Costs counted to": SAVING_SPANS[summary.objective],
        "Later returns (whole life)": amount(cost.failure, whole_life),
        "Saving (whole life)": amount(listed.benefit, whole_life),
    }


def export_decisions(
    path: Path, decisions: Sequence[ListedDecision], progress: Progress = no_progress
) -> None:
    """Write one or more decisions, as xlsx or CSV according to the suffix."""

    def rows() -> Iterator[list[Value]]:
        for number, listed in enumerate(decisions):
            progress(number / len(decisions), "Exporting…")
            yield list(_exported(listed).values())

    write_table(path, list(_exported(decisions[0])), rows())
