"""The buttons that answer a scan which does not name exactly one unit."""

from functools import partial

from PySide6.QtWidgets import QPushButton

from oppmaint_core.bench.lookup import Lookup
from oppmaint_core.bench.visit import Visit
from oppmaint_core.storage.store import UnitKey
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.widgets.basics import button, literal


def offers(bench: BenchController, found: Lookup) -> list[QPushButton]:
    buttons = [
        _known_unit(bench, unit, ambiguous=bool(found.matches)) for unit in found.matches or found.near
    ]
    if found.serial and bench.sheet and not found.matches:
        buttons += _new_unit(bench, found)
    return buttons


def _known_unit(bench: BenchController, unit: UnitKey, *, ambiguous: bool) -> QPushButton:
    if ambiguous:
        text = unit.part_number
    elif bench.visit and unit.part_number == bench.visit.part_number:
        text = unit.serial
    else:
        text = f"{unit.serial} ({unit.part_number})"
    return button(literal(text), partial(bench.open, Visit(part_number=unit.part_number, serial=unit.serial)))


def _new_unit(bench: BenchController, found: Lookup) -> list[QPushButton]:
    """Entries never pass to a serial without a button that says so."""
    name, earlier, primary = partial(bench.open_new_unit, found.serial), bench.earlier_entries, not found.near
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
