"""Finding what a scan means: a unit, a job or a spare part. A mere likeness is offered, and never taken."""

import re
import string
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.barcodes import MAX_SCAN_LENGTH, read_label, read_serial
from oppmaint_core.formats.scanning.gs1 import without_product_code
from oppmaint_core.formats.scanning.keyboards import ungarbled
from oppmaint_core.formats.scanning.label import DamagedLabel, Label
from oppmaint_core.formats.work_order_code import read_work_order_code
from oppmaint_core.formatting import listing
from oppmaint_core.history.api import units_of_job
from oppmaint_core.history.exports.versions import job_keys
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store, UnitKey
from oppmaint_core.history.types.catalogue import current_revision, current_revisions
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.i18n import tr
from oppmaint_core.model.lineage import names_of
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
    # The units that are in the workshop under a job of this number.
    in_for_job: tuple[UnitKey, ...] = ()
    near: tuple[UnitKey, ...] = ()
    # `near` is what the scan reads as on another keyboard layout.
    garbled: bool = False
    # Why there is no serial.
    problem: str = ""
    # The unit type on file that the scan names, beside its serial or instead of one.
    part_number: str = ""
    # The whole scan is that type's part number.
    is_part_number: bool = False
    # The id of the spare part that the scan names.
    component: str = ""
    # False if the scan is known to be a spare part's or a product's, and no single unit's.
    may_be_a_unit: bool = True
    # What else the scan was recognised as, in words.
    finding: str = ""
    # From the unit's label, and from a work order's barcode.
    device_id: str = ""
    job: str = ""
    # The scan, if it is the number of a job that the units in `near` no longer have on file.
    dropped_job: str = ""

    def question(self) -> str:
        """Word what to ask when the scan does not name exactly one unit."""
        if self.matches:
            return tr("{serial} fits more than one unit. Which is it?", serial=self.serial)
        return self.refusal()

    def refusal(self) -> str:
        """Word why the scan names no unit."""
        if self.garbled:
            return tr("The scanner and this PC seem to use different keyboard layouts. Did you mean:")
        return self.finding or self.problem or tr("{serial} is not on file.", serial=self.serial)


def look_up_serial(store: Store, scan: str) -> Lookup:
    """Find the units that have exactly the serial which a scan holds. This is quick."""
    # A serial on file is taken as it stands, however much it resembles a structured barcode.
    found = Lookup(scan.strip()) if store.units_with_serials([scan]) else _read(store, scan)
    units = tuple(store.units_with_serials([found.serial])) if found.serial else ()
    # Someone may once have made a unit of its type's label. Opening that would give every such unit its ages.
    may_be_a_type = all(serial_key(unit.part_number) in _spellings(found.serial) for unit in units)
    if may_be_a_type and (name := _type_named(store, found.serial)):
        finding = tr("{name} is the part number of a unit type. Scan the serial.", name=name)
        return Lookup(
            found.serial,
            near=units,
            part_number=name,
            is_part_number=True,
            may_be_a_unit=False,
            finding=finding,
        )
    if fitting := tuple(unit for unit in units if found.part_number in ("", unit.part_number)):
        # A spare part's own serial may happen to be a unit's too.
        return (
            replace(found, near=fitting)
            if found.component
            else replace(found, serial=fitting[0].serial, matches=fitting)
        )
    if units:
        finding = tr(
            "The label says {label}, but {serial} is on file as {types}. Which is it?",
            label=found.part_number,
            serial=found.serial,
            types=listing([unit.part_number for unit in units]),
        )
        return replace(found, near=units, finding=finding)
    return found


def look_up(store: Store, scan: str) -> Lookup:
    """Find what a scan, or a typed serial or job number, means."""
    found = look_up_serial(store, scan)
    if found.matches or found.near or found.finding:
        return found
    if part := _as_spare_part(store, found.serial):
        return part
    if found.serial and (units := units_of_job(store, found.serial)):
        return _as_job(store, found, units)
    if meant := store.units_with_serials(list(_serials_on_other_layouts(scan))):
        return replace(found, near=tuple(meant[:_MOST_OFFERS]), garbled=True)
    return _with_offers(store, found, scan)


def only_unit(store: Store, scan: str, part_number: str | None = None) -> UnitKey:
    """Find the one stored unit that a command names, or raise InputError with the cure."""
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
    if order := read_work_order_code(scan, _part_numbers(store)):
        return Lookup(order.serial, part_number=order.part_number, job=order.job)
    label: Label | None = None
    try:
        label = read_label(scan)
        found = Lookup(read_serial(scan), device_id=label.device_id)
    except InputError as error:
        # An intact label without a serial is a product's. A damaged one may be anything's.
        is_product = label is not None and bool(label.lot or label.part_number or label.device_id)
        found = Lookup("", problem=str(error), may_be_a_unit=not is_product)
    named = label.part_number if label else ""
    if part_number := _type_named(store, named):
        return replace(found, part_number=part_number)
    return replace(part, serial=found.serial) if (part := _as_spare_part(store, named)) else found


def _part_numbers(store: Store) -> Iterator[str]:
    for revision in current_revisions(store):
        yield revision.record.part_number


def _spellings(text: str) -> set[str]:
    """Give a part number's keys: as it stands, and without the "1P" with which barcodes often lead it."""
    return {serial_key(text), serial_key(re.sub("^1[Pp]", "", text))} - {""}


def _type_named(store: Store, text: str) -> str:
    keys = _spellings(text)
    return next((name for name in _part_numbers(store) if serial_key(name) in keys), "") if keys else ""


def _as_spare_part(store: Store, text: str) -> Lookup | None:
    keys = _spellings(text)
    for revision in current_revisions(store) if keys else ():
        for component in revision.unit_type.components:
            if keys.intersection(map(serial_key, names_of(component))):
                finding = tr("{number} is a spare part: {name}.", number=text, name=component.label)
                return Lookup(text, component=component.id, may_be_a_unit=False, finding=finding)
    return None


def _as_job(store: Store, found: Lookup, units: list[UnitKey]) -> Lookup:
    """Tell whether the job is one that a unit is here for, is finished, or no longer counts."""
    job, keys, here, counts = found.serial, job_keys(found.serial), [], False
    for unit in units:
        timeline = unit_timeline(store, current_revision(store, unit.part_number).unit_type, unit.serial)
        is_meant = [not keys.isdisjoint(job_keys(repair.job)) for repair, _ in timeline.repairs if repair.job]
        counts = counts or any(is_meant)
        if is_meant and is_meant[-1] and timeline.whereabouts != "in service":
            here.append(unit)
    found = replace(found, in_for_job=tuple(here), near=tuple(units[:_MOST_OFFERS]))
    if not counts:
        finding = tr("Job {job} was on file, but was withdrawn or left out of a later export.", job=job)
        return replace(found, finding=finding, dropped_job=job)
    return found if here else replace(found, finding=tr("{job} is the number of a finished job.", job=job))


def _with_offers(store: Store, found: Lookup, scan: str) -> Lookup:
    held = _held_units(store, found.serial or without_product_code(scan)) if _is_intact(scan) else []
    slips = _near_units(store, serial_key(found.serial)) if found.serial else []
    near = tuple(dict.fromkeys([*held, *slips]))[:_MOST_OFFERS]
    if not held:
        return replace(found, near=near)
    serials = listing(list(dict.fromkeys(unit.serial for unit in held)), _MOST_OFFERS)
    finding = tr("This scan holds the known serial {serial}. Is that the unit?", serial=serials)
    return replace(found, near=near, finding=finding, may_be_a_unit=True)


def _is_intact(scan: str) -> bool:
    try:
        read_label(scan)
    except InputError as error:
        return len(scan) <= MAX_SCAN_LENGTH and not isinstance(error, DamagedLabel)
    return True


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
