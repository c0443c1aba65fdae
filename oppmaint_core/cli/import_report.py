"""This prints what oppmaint-cli import and setup found and did."""

import argparse
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import Self

from oppmaint_core.cli.output import print_json, print_table, print_text
from oppmaint_core.cli.table_options import print_warning
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import number
from oppmaint_core.history.importing.log import write_problems
from oppmaint_core.history.importing.storing.counts import UNCHANGED, Counts
from oppmaint_core.history.importing.storing.export import NEEDS_RECONCILING, Contradiction, Problem
from oppmaint_core.history.importing.storing.preview import ImportChange, Preview
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.workflows.setup.figures import ImportFigures, figure_headers
from oppmaint_core.workflows.setup.name_answers import open_proposals
from oppmaint_core.workflows.setup.review import CHANGE_LABELS, ImportReview, StoredImport

_MOST_LISTED = 50
# Learning reads the whole history again, which would hold up a very large import.
_MOST_UNITS_TO_LEARN_FROM = 5000
# A few units with long histories take just as long.
_MOST_ROWS_TO_LEARN_FROM = 15_000


def _line(each: Problem | ImportChange, text: str) -> str:
    place = each.file if each.row is None else tr("{file}, row {row}", file=each.file, row=each.row)
    place = tr("{place} (serial {serial})", place=place, serial=each.serial) if each.serial else place
    return f"{place}: {text}"


def report_problems(review: ImportReview, arguments: argparse.Namespace) -> None:
    """List the rows that cannot be used, and refuse the import unless they are to be left out."""
    problems = review.problems
    if arguments.problems:
        write_problems(arguments.problems, problems)
    lines = [
        _line(each, each.cause.removesuffix(f" {tr(NEEDS_RECONCILING)}")) for each in problems[:_MOST_LISTED]
    ]
    if len(problems) > _MOST_LISTED:
        lines.append(
            tr(
                "...and {count} more. --problems FILE lists them all.",
                count=number(len(problems) - _MOST_LISTED),
            )
        )
    if lines and not arguments.skip:
        first = tr_count(
            "{count} row cannot be used, so nothing was imported.",
            "{count} rows cannot be used, so nothing was imported.",
            len(problems),
        )
        corrections = [isinstance(each, Contradiction) for each in problems]
        if not all(corrections):
            lines.append(
                tr("Correct them, explain unknown words with --value, or add --skip units or --skip rows.")
            )
        if any(corrections) and not arguments.reconcile:
            lines.append(
                tr("If this export corrects an earlier one, add --reconcile. --dry-run shows what that does.")
            )
        raise InputError("\n".join([first, *lines]))
    for line in lines:
        print(tr("Left out: {row}", row=line), file=sys.stderr)
    for text in review.assumptions:
        print_warning(f"{text} {tr('To settle it, add --value WORD=MEANING.')}")
    if proposals := open_proposals(review.names):
        print_warning(
            tr(
                "Jobs count as returns of unknown cause until these are confirmed, by --value or "
                "--confirm-proposals: {proposals}.",
                proposals=proposals,
            )
        )


def _listed_changes(preview: Preview, counts: Counts, arguments: argparse.Namespace) -> list[ImportChange]:
    """List every change and drop. What is added is listed too, if it is little."""
    changes = preview.changes(arguments.skip or "")
    is_little = counts.stays + counts.repairs + counts.sales + counts.swaps <= _MOST_LISTED
    if is_little and (arguments.dry_run or counts.new_units < counts.units):
        return list(changes)
    return list(takewhile(lambda change: change.action != "adds", changes))


def _details(changes: Sequence[ImportChange], disagreements: Sequence[Problem]) -> list[str]:
    listed = [f"{tr(CHANGE_LABELS[change.action])}: {_line(change, change.text)}." for change in changes]
    differing = [tr("Disagrees: {row}", row=_line(each, each.cause)) for each in disagreements]
    return [*_some(listed), *_some(differing)]


def _some(lines: Sequence[str]) -> list[str]:
    more = tr("...and {count} more. --json lists them.", count=number(len(lines) - _MOST_LISTED))
    return [*islice(lines, _MOST_LISTED), *([more] if len(lines) > _MOST_LISTED else [])]


def _as_json(
    counts: Counts,
    changes: Sequence[ImportChange],
    disagreements: Sequence[Problem],
    figures: ImportFigures | None,
) -> dict[str, object]:
    return {
        **counts._asdict(),
        "import_id": counts.import_id or None,
        "changes": [change._asdict() for change in changes],
        "disagreements": [each._asdict() for each in disagreements],
        "figures": figures and figures._asdict(),
    }


def _print_ending(figures: Sequence[ImportFigures], import_id: str) -> None:
    if figures:
        print_table([figure_headers(), *(each.cells() for each in figures)])
    if import_id not in ("", UNCHANGED):
        print_text(tr("To undo this import: {command}", command=f"oppmaint-cli undo {import_id}"))


def _notes(review: ImportReview, arguments: argparse.Namespace) -> list[str]:
    biases = (preview.bias(arguments.skip or "") for preview in review.previews)
    return list(filter(None, [*dict.fromkeys(biases), *review.notes, review.sample_warning]))


def report_one_type(
    store: Store, review: ImportReview, stored: StoredImport, arguments: argparse.Namespace
) -> None:
    (preview,), ((part_number, counts),) = review.previews, stored.counts.items()
    changes, notes = _listed_changes(preview, counts, arguments), _notes(review, arguments)
    if arguments.json:
        details = _as_json(counts, changes, preview.disagreements, review.figures[0])
        print_json({"part_number": part_number, **details, "notes": notes})
        return
    headline = f"{part_number}: {counts.sentence(not arguments.dry_run)}"
    print_text("\n".join([headline, *_details(changes, preview.disagreements), *notes]))
    _print_ending(review.figures, counts.import_id)
    if counts.import_id not in ("", UNCHANGED):
        _report_lifetime_news(store, part_number, counts.rows, review.figures[0].units)


def _report_lifetime_news(store: Store, part_number: str, rows: int, units: int) -> None:
    """Say so if the history that is now on file would change the type's lifetimes."""
    command = (
        f'oppmaint-cli learn "{part_number}"' if " " in part_number else f"oppmaint-cli learn {part_number}"
    )
    if rows > _MOST_ROWS_TO_LEARN_FROM or units > _MOST_UNITS_TO_LEARN_FROM:
        print_text(tr("To see whether this history would change the lifetimes: {command}", command=command))
        return
    from oppmaint_core.analysis.fitting.api import lifetime_news  # it loads SciPy

    if news := lifetime_news(store, current_revision(store, part_number).unit_type):
        print_text(tr("{news} To see how: {command}", news=news, command=command))


@dataclass
class DepotReport:
    """This keeps only what is printed of an import, so that its rows can be freed before learning."""

    as_json: bool
    summary: str
    # These are by part number.
    counts: Mapping[str, Counts]
    figures: Mapping[str, ImportFigures]
    changes: Mapping[str, Sequence[ImportChange]]
    disagreements: Mapping[str, Sequence[Problem]]
    # The jobs of each model that has no unit type.
    other_models: Mapping[str, int]
    notes: list[str]
    attention: list[str]

    @classmethod
    def of(cls, review: ImportReview, stored: StoredImport, arguments: argparse.Namespace) -> Self:
        previews = dict(zip(stored.counts, review.previews, strict=True))
        return cls(
            arguments.json,
            stored.outcome.summary,
            stored.counts,
            dict(zip(previews, review.figures, strict=True)),
            {name: _listed_changes(each, stored.counts[name], arguments) for name, each in previews.items()},
            {name: each.disagreements for name, each in previews.items()},
            {
                name.text: name.rows
                for name in review.names
                if name.kind == "model" and name.is_left_out and name.rows
            },
            _notes(review, arguments),
            stored.outcome.attention,
        )

    def of_type(self, name: str) -> dict[str, object]:
        counts = self.counts.get(name, Counts(import_id=UNCHANGED))
        return _as_json(
            counts, self.changes.get(name, ()), self.disagreements.get(name, ()), self.figures.get(name)
        )

    def print(self, types: Mapping[str, object]) -> None:
        import_id = min({each.import_id for each in self.counts.values()} - {UNCHANGED}, default=UNCHANGED)
        if self.as_json:
            rest = {
                "models_without_type": self.other_models,
                "notes": self.notes,
                "attention": self.attention,
            }
            print_json({"types": types, "import_id": import_id or None, **rest})
            return
        changes = [change for each in self.changes.values() for change in each if change.action != "adds"]
        disagreements = [problem for each in self.disagreements.values() for problem in each]
        notes = [note for note in self.notes if note not in self.attention]
        print_text("\n".join([self.summary, *_details(changes, disagreements), *notes]))
        _print_ending(list(self.figures.values()), import_id)
        if self.attention:
            print_text("\n".join([tr("For the supervisor"), *(f"- {text}" for text in self.attention)]))
