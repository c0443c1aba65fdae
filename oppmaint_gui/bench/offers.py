"""The buttons that answer a scan which does not name exactly one unit."""

from functools import partial

from PySide6.QtWidgets import QPushButton

from oppmaint_core.history.storage.api import UnitKey
from oppmaint_core.workflows.bench.api import ScanQuestion, Visit
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.widgets.basics import button, literal


def offers(bench: BenchController, question: ScanQuestion) -> list[QPushButton]:
    found, displaced = question.found, question.displaced
    buttons = [_known_unit(bench, question, unit) for unit in found.matches or found.near]
    if found.is_part_number and displaced:
        return [*buttons, button(f"Back to {literal(displaced.serial)}", partial(bench.open, displaced))]
    if not found.serial or found.matches or found.is_part_number or not bench.sheet:
        return buttons
    buttons += _new_unit(bench, question)
    if displaced and not found.finding:
        as_job = partial(bench.open_changed, displaced, job=found.serial)
        instead = f", in place of {displaced.job}" if displaced.job else ""
        buttons.append(button(literal(f"Job number of {displaced.serial}{instead}"), as_job))
    return buttons


def _known_unit(bench: BenchController, question: ScanQuestion, unit: UnitKey) -> QPushButton:
    if question.found.matches:
        text = unit.part_number
    elif bench.visit and unit.part_number == bench.visit.part_number:
        text = unit.serial
    else:
        text = f"{unit.serial} ({unit.part_number})"

    def choose() -> None:
        # What is marked on the bench was marked for the unit that this scan meant.
        bench.open(Visit(part_number=unit.part_number, serial=unit.serial), marks=bench.visit)

    return button(
        literal(text), choose, primary=bool(question.found.finding and len(question.found.near) == 1)
    )


def _new_unit(bench: BenchController, question: ScanQuestion) -> list[QPushButton]:
    """Offer a new unit. Entries never pass to its serial without a button that says so."""
    found, earlier = question.found, question.earlier_entries
    primary = not found.near and not found.finding

    def name(entries: Visit | None = None) -> None:
        if visit := entries or bench.visit:
            bench.open_changed(visit, serial=found.serial, unconfirmed="")

    if not earlier:
        return [button("N&ew unit", name, primary=primary)]
    if earlier.unconfirmed == found.serial:
        return [
            button("N&ew unit, with these entries", name, primary=primary),
            button("New unit, blank", partial(name, Visit(part_number=earlier.part_number))),
        ]
    return [
        button("N&ew unit", name, primary=primary),
        button(f"New unit, with the entries of {literal(earlier.unconfirmed)}", partial(name, earlier)),
    ]
