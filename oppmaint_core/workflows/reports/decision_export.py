"""Decisions as rows of a spreadsheet. Its headers and words are English in every language."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from oppmaint_core.formats.tables.writer import Value, write_table
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.i18n import ENGLISH, speaking, tr
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.samples import is_sample
from oppmaint_core.workflows.reports.decision_lines import lots_text
from oppmaint_core.workflows.reports.later_marks import corrections

_COSTS_COUNTED_TO = {"whole_life": "whole life", "next_failure": "next return"}


def _yes(state: bool) -> str:
    return "yes" if state else "no"


def _exported(listed: ListedDecision) -> dict[str, Value]:
    """Give one row. New columns go at the end, where they do not disturb anyone's formulas."""
    record, summary, review, noted = listed.record, listed.summary, listed.review, listed.summary.details
    cost, repaired, test = summary.done.cost, summary.repaired, listed.test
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
        "Status": listed.status_label,
        "Counts": _yes(listed.counts),
        "Sample": _yes(is_sample(record.part_number)),
        "Failed": "; ".join(listed.labels(summary.failed)),
        "Recommended": "; ".join(listed.labels(summary.recommended.replace)),
        "Also replaced": "; ".join(listed.labels(summary.done.replace if repaired else ())),
        "Overridden": _yes(listed.overridden),
        "Reason": summary.reason,
        "Currency": summary.currency,
        "Parts": amount(cost.parts, repaired),
        "Labour": amount(cost.labour, repaired),
        "Unused life thrown away": amount(cost.waste, next_failure),
        "Expected cost of a return": amount(cost.failure, next_failure),
        "Total": amount(cost.total, next_failure),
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
        "Outcome": listed.outcome_label,
        "Final test": _yes(noted.final_test),
        "Released under the floor because": noted.floor_reason,
        "Mended": "; ".join(listed.labels(noted.mended)),
        "Used parts": "; ".join(listed.labels(noted.used_ages)),
        "Lots": lots_text(listed),
        "Notes": noted.notes,
        "Costs counted to": _COSTS_COUNTED_TO[summary.objective],
        "Later returns (whole life)": amount(cost.failure, whole_life),
        "Saving (whole life)": amount(listed.benefit, whole_life),
        "Complaint": noted.complaint,
        "Device identifier": listed.device_id,
        "Test result": ("passed" if test.passed else "failed") if test else "",
        "Tested by": test.tester if test else "",
        "Readings": "; ".join(f"{r.name}: {r.value:.12g} {r.unit}".strip() for r in test.readings)
        if test
        else "",
    }


def export_decisions(
    path: Path, decisions: Sequence[ListedDecision], progress: Progress = no_progress
) -> None:
    """Write one or more decisions, as xlsx or CSV according to the suffix."""
    status = tr("Exporting…")

    def rows() -> Iterator[list[Value]]:
        for number, listed in enumerate(decisions):
            progress(number / len(decisions), status)
            with speaking(ENGLISH):
                row = list(_exported(listed).values())
            yield row

    write_table(path, list(_exported(decisions[0])), rows())
