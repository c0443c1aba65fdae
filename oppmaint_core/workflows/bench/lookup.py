"""Finding the units on file that a scan may mean. Only an exact serial is ever taken without asking."""

import re
import string
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.barcodes import MAX_SCAN_LENGTH, read_label, read_serial
from oppmaint_core.formats.scanning.gs1 import without_product_code
from oppmaint_core.formats.scanning.keyboards import ungarbled
from oppmaint_core.formats.scanning.label import DamagedLabel
from oppmaint_core.formatting import listing
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store, UnitKey
from oppmaint_core.history.types.catalogue import current_revision, current_revisions
from oppmaint_core.i18n import tr
from oppmaint_core.samples import is_sample

_MOST_OFFERS = 4
_MOST_ZEROS = 12
# The lengths of serial that are looked for inside a longer label. Shorter ones turn up by chance.
_HELD_LENGTHS = range(4, 33)


@dataclass(frozen=True)
class Lookup:
    """What a scan was found to mean."""

    serial: str
    # The units with this very serial: more than one if several part numbers have it.
    matches: tuple[UnitKey, ...] = ()
    # Offered, never taken for granted.
    near: tuple[UnitKey, ...] = ()
    # `near` is what the scan reads as on another keyboard layout.
    garbled: bool = False
    # Why there is no serial.
    problem: str = ""
    # The unit type on file that the scan names, beside its serial or instead of one.
    part_number: str = ""
    # The whole scan is that type's part number.
    is_part_number: bool = False
    # What else the scan was recognised as, in words.
    finding: str = ""

    def question(self) -> str:
        """Word what to ask when the scan does not name exactly one unit."""
        if self.matches:
            return f"{self.serial} is on file under more than one part number. Which is on the bench?"
        if self.garbled:
            return "The scanner and this PC seem to use different keyboard layouts. Did you mean:"
        if self.finding or self.problem:
            return self.finding or self.problem
        new = f"a new unit of {self.part_number or 'the type above'}"
        return f"{self.serial} is not on file. Is it {'one of these, or ' if self.near else ''}{new}?"

    def refusal(self) -> str:
        """Word why the scan names no unit, for a screen on which no new unit can be made."""
        return (
            self.question()
            if self.garbled
            else self.finding or self.problem or f"{self.serial} is not on file."
        )


def look_up(store: Store, scan: str) -> Lookup:
    """Find what a scan, or a typed serial, means."""
    # A serial on file is taken as it stands, however much it resembles a structured barcode.
    found = _read(store, scan) if not store.units_with_serials([scan]) else Lookup(scan.strip())
    units = tuple(store.units_with_serials([found.serial])) if found.serial else ()
    if named_type := _as_unit_type(store, found.serial):
        # Someone may once have made a unit of this label. Opening it would give every such unit its ages.
        return replace(named_type, near=units)
    if fitting := tuple(unit for unit in units if found.part_number in ("", unit.part_number)):
        return Lookup(fitting[0].serial, fitting, part_number=found.part_number)
    if units:
        others = listing([unit.part_number for unit in units])
        finding = (
            f"The label says {found.part_number}, but {found.serial} is on file as {others}. Which is it?"
        )
        return replace(found, near=units, finding=finding)
    if meant := store.units_with_serials(list(_serials_on_other_layouts(scan))):
        return replace(found, near=tuple(meant[:_MOST_OFFERS]), garbled=True)
    return _with_offers(store, found, scan)


def only_unit(store: Store, scan: str, part_number: str | None = None) -> UnitKey:
    """Find the one stored unit that a command names, or raise InputError with the cure."""
    found = Lookup(scan, tuple(store.units_with_serials([scan])))
    if not found.matches:
        found = look_up(store, scan)
    if found.problem:
        raise InputError(found.problem)
    if part_number:
        part_number = current_revision(store, part_number).record.part_number
        units = [unit for unit in found.matches if unit.part_number == part_number]
    else:
        # Trying the sample history must not change what a script gets for a real serial.
        units = [unit for unit in found.matches if not is_sample(unit.part_number)] or list(found.matches)
    if len(units) == 1:
        return units[0]
    if units:
        raise InputError(
            tr(
                'The serial "{serial}" is on file under {types}. Choose one with --part-number.',
                serial=found.serial,
                types=listing([unit.part_number for unit in units]),
            )
        )
    if near := [f"{unit.serial} ({unit.part_number})" for unit in found.matches or found.near]:
        raise InputError(
            tr(
                'The serial "{serial}" is not on file. Near it: {near}.',
                serial=found.serial,
                near=listing(near),
            )
        )
    raise InputError(
        tr(
            'The serial "{serial}" is not on file. Check it, or import its history first.',
            serial=found.serial,
        )
    )


def _read(store: Store, scan: str) -> Lookup:
    part_number = ""
    try:
        part_number = _type_named(store, read_label(scan).part_number)
        return Lookup(read_serial(scan), part_number=part_number)
    except InputError as error:
        return Lookup("", problem=str(error), part_number=part_number)


def _type_named(store: Store, *spellings: str) -> str:
    keys = set(map(serial_key, spellings)) - {""}
    part_numbers = (revision.record.part_number for revision in current_revisions(store)) if keys else ()
    return next((name for name in part_numbers if serial_key(name) in keys), "")


def _as_unit_type(store: Store, text: str) -> Lookup | None:
    """Recognise a unit type's part number, bare or after the "1P" that such barcodes often begin with."""
    if name := _type_named(store, text, re.sub("^1[Pp]", "", text)):
        finding = f"{name} is the part number of a unit type, not a serial. Scan the serial's barcode."
        return Lookup(text, part_number=name, is_part_number=True, finding=finding)
    return None


def _with_offers(store: Store, found: Lookup, scan: str) -> Lookup:
    held = _held_units(store, found.serial or without_product_code(scan)) if _is_intact(scan) else []
    slips = _near_units(store, serial_key(found.serial)) if found.serial else []
    near = tuple(dict.fromkeys([*held, *slips]))[:_MOST_OFFERS]
    if finding := _as_component(store, found.serial):
        return replace(found, near=near, finding=finding)
    if held:
        serials = listing(list(dict.fromkeys(unit.serial for unit in held)), _MOST_OFFERS)
        lead = (
            f"{found.serial} is not on file, but it"
            if found.serial
            else "No serial can be read, but this label"
        )
        finding = f"{lead} holds the known serial {serials}. Is that the unit?"
    return replace(found, near=near, finding=finding)


def _is_intact(scan: str) -> bool:
    try:
        read_label(scan)
    except InputError as error:
        return len(scan) <= MAX_SCAN_LENGTH and not isinstance(error, DamagedLabel)
    return True


def _as_component(store: Store, text: str) -> str:
    """Say so if the text is a spare part's number."""
    for revision in current_revisions(store) if text else ():
        for component in revision.unit_type.components:
            if serial_key(component.id) == serial_key(text):
                what = f"{component.label} in {revision.record.part_number}"
                return f"{component.id} is the part number of {what}, not a serial. Scan the unit's serial."
    return ""


def _held_units(store: Store, text: str) -> list[UnitKey]:
    """Find the units whose serial stands somewhere in the text, the longest serial first."""
    stretches = {
        text[start : start + size] for size in _HELD_LENGTHS for start in range(len(text) - size + 1)
    }
    units = store.units_with_serials([each for each in stretches if each == each.strip()])
    keys = {serial_key(unit.serial) for unit in units}
    whole = [
        u for u in units if not any(serial_key(u.serial) in key for key in keys - {serial_key(u.serial)})
    ]
    return sorted(whole, key=lambda unit: -len(unit.serial))


def _serials_on_other_layouts(scan: str) -> Iterator[str]:
    for reading in ungarbled(scan):
        with suppress(InputError):
            yield read_serial(reading)


def _near_units(store: Store, key: str) -> list[UnitKey]:
    """Find the likeliest slips first: leading zeros, a missing prefix, then one character out of place."""
    splits = [(key[:place], key[place:]) for place in range(len(key) + 1)]
    alphabet = string.digits + string.ascii_lowercase + "-"
    zeros = [re.sub(r"0*(?=\d)", "0" * zeros, key, count=1) for zeros in range(_MOST_ZEROS)]
    swapped = [head + tail[1] + tail[0] + tail[2:] for head, tail in splits if len(tail) > 1]
    dropped = [head + tail[1:] for head, tail in splits if tail]
    changed = [head + new + tail[skip:] for head, tail in splits for new in alphabet for skip in (0, 1)]
    found = store.units_with_serials(zeros)
    found += store.search_units(key, limit=_MOST_OFFERS) if len(key) > 2 else []
    return found + store.units_with_serials(swapped + dropped) + store.units_with_serials(changed)
