"""Decisions as rows: in words for the screen, and as plain values for a spreadsheet."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.wording import COST_LABELS
from oppmaint_core.history.decision_list import ListedDecision
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.reports.identity import corrections, review_text
from oppmaint_core.samples import is_sample
from oppmaint_core.tables.writer import Value, write_table


def details(listed: ListedDecision) -> list[str]:
    """What a row of the list has no room for."""
    summary = listed.summary

    def named(ids: Sequence[str]) -> str:
        return fmt.listing(listed.labels(ids), 12) or "nothing"

    lines = [f"Failed: {named(summary.failed)}. Also replaced: {named(summary.done.replace)}."]
    if listed.overridden:
        lines.append(
            f"Recommended: {named(summary.recommended.replace)}. Reason for the change: {summary.reason}"
        )
    return [*lines, *corrections(listed), *filter(None, [review_text(listed)])]


def _exported(listed: ListedDecision) -> dict[str, Value]:
    record, summary, review = listed.record, listed.summary, listed.review

    def yes(state: bool) -> str:
        return "yes" if state else "no"

    return {
        "Decision": listed.number,
        "Date": summary.day,
        "Part number": record.part_number,
        "Serial": record.serial,
        "Technician": record.person,
        "Station": record.station,
        "Status": listed.status,
        "Counts": yes(listed.counts),
        "Sample": yes(is_sample(record.part_number)),
        "Failed": "; ".join(listed.labels(summary.failed)),
        "Recommended": "; ".join(listed.labels(summary.recommended.replace)),
        "Also replaced": "; ".join(listed.labels(summary.done.replace)),
        "Overridden": yes(listed.overridden),
        "Reason": summary.reason,
        "Currency": summary.currency,
        **{label: round(getattr(summary.done.cost, key), 2) for key, label in COST_LABELS.items()},
        "Total as recommended": round(summary.recommended.cost.total, 2),
        "Total for only what failed": round(summary.corrective.cost.total, 2),
        "Expected benefit": round(listed.benefit, 2),
        "Floor period (days)": summary.floor_days,
        "Floor": summary.floor,
        "Chance of lasting": summary.done.reliability,
        "Meets the floor": yes(not listed.under_floor),
        "Reviewed by": review.reviewer if review else "",
        "Reviewed on": review.day if review else None,
        "Review note": review.note if review else "",
        "Corrections": " ".join(corrections(listed)),
    }


def export_decisions(
    path: Path, decisions: Sequence[ListedDecision], progress: Progress = no_progress
) -> None:
    """One or more decisions, as xlsx or CSV by the suffix."""

    def rows() -> Iterator[list[Value]]:
        for number, listed in enumerate(decisions):
            progress(number / len(decisions), "Exporting…")
            yield list(_exported(listed).values())

    write_table(path, list(_exported(decisions[0])), rows())
