"""This prints what oppmaint-cli import found and did."""

import argparse
import sys
from collections.abc import Sequence
from itertools import islice, takewhile

from oppmaint_core.cli.output import print_json, print_text
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import count
from oppmaint_core.history.importing.api import (
    NEEDS_RECONCILING,
    UNCHANGED,
    Change,
    Counts,
    Preview,
    Problem,
    Skip,
    write_problems,
)
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision
from oppmaint_core.samples import is_sample

_MOST_LISTED = 50
# Learning reads the whole history again, which would hold up a very large import.
_MOST_UNITS_TO_LEARN_FROM = 5000
# A few units with long histories take just as long.
_MOST_ROWS_TO_LEARN_FROM = 15_000


def _line(each: Problem | Change, text: str) -> str:
    place = each.file if each.row is None else f"{each.file}, row {each.row}"
    return f"{place}{f' (serial {each.serial})' if each.serial else ''}: {text}"


def report_problems(preview: Preview, arguments: argparse.Namespace) -> None:
    """List the rows that cannot be used, and refuse the import unless they are to be left out."""
    problems = preview.problems
    if arguments.problems:
        write_problems(arguments.problems, problems)
    lines = [
        _line(each, each.cause.removesuffix(f" {NEEDS_RECONCILING}")) for each in problems[:_MOST_LISTED]
    ]
    if len(problems) > _MOST_LISTED:
        lines.append(f"...and {len(problems) - _MOST_LISTED} more. --problems FILE lists them all.")
    if lines and not arguments.skip:
        first = f"{count(len(problems), 'row')} cannot be used, so nothing was imported."
        corrections = [each.cause.endswith(NEEDS_RECONCILING) for each in problems]
        if not all(corrections):
            lines.append(
                "Correct them, explain unknown words with --value, or add --skip units or --skip rows."
            )
        if any(corrections) and not arguments.reconcile:
            lines.append(
                "If this export corrects an earlier one, add --reconcile. --dry-run shows what that does."
            )
        raise InputError("\n".join([first, *lines]))
    for line in lines:
        print(f"Left out: {line}", file=sys.stderr)


def report(preview: Preview, counts: Counts, arguments: argparse.Namespace) -> None:
    part_number = preview.unit_type.part_number
    skip: Skip = arguments.skip or ""
    notes = [*filter(None, [preview.bias(skip)]), *preview.notes]
    if is_sample(part_number):
        notes.append(
            f"{part_number} is a sample type: its history is labelled as sample data, and never syncs."
        )
    # Every change and drop is listed. What is added is listed too, if it is little.
    added = counts.stays + counts.repairs + counts.sales
    changes = preview.changes(skip)
    few = added <= _MOST_LISTED and (arguments.dry_run or counts.new_units < counts.units)
    listed = list(changes if few else takewhile(lambda change: change.action != "adds", changes))
    if arguments.json:
        print_json(
            {
                "part_number": part_number,
                **counts._asdict(),
                "import_id": counts.import_id or None,
                "changes": [change._asdict() for change in listed],
                "disagreements": [each._asdict() for each in preview.disagreements],
                "notes": notes,
            }
        )
        return
    lines = [f"{part_number}: {counts.sentence(not arguments.dry_run)}"]
    lines += _some([f"{change.action.capitalize()}: {_line(change, change.text)}." for change in listed])
    lines += _some([f"Disagrees: {_line(each, each.cause)}" for each in preview.disagreements])
    lines += notes
    if counts.import_id not in ("", UNCHANGED):
        lines.append(f"To undo this import: oppmaint-cli undo {counts.import_id}")
    print_text("\n".join(lines))


def report_lifetime_news(store: Store, preview: Preview) -> None:
    """Say so if the history that is now on file would change the type's lifetimes."""
    part_number = preview.unit_type.part_number
    name = f'"{part_number}"' if " " in part_number else part_number
    command = f"oppmaint-cli learn {name}"
    is_long = preview.rows > _MOST_ROWS_TO_LEARN_FROM
    if is_long or len(store.search_units(part_number=part_number)) > _MOST_UNITS_TO_LEARN_FROM:
        print_text(f"To see whether this history would change the lifetimes: {command}")
        return
    from oppmaint_core.analysis.fitting.api import lifetime_news  # it loads SciPy

    if news := lifetime_news(store, current_revision(store, part_number).unit_type):
        print_text(f"{news} To see how: {command}")


def _some(lines: Sequence[str]) -> list[str]:
    more = (
        [f"...and {len(lines) - _MOST_LISTED} more. --json lists them."] if len(lines) > _MOST_LISTED else []
    )
    return [*islice(lines, _MOST_LISTED), *more]
