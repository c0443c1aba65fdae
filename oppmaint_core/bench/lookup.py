"""From a scan to the units on file that it may mean."""

import re
import string
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from oppmaint_core.errors import InputError
from oppmaint_core.scanning.barcodes import read_serial
from oppmaint_core.scanning.keyboards import ungarbled
from oppmaint_core.storage.records import serial_key
from oppmaint_core.storage.store import Store, UnitKey

_MOST_OFFERS = 4
_MOST_ZEROS = 12


@dataclass(frozen=True)
class Lookup:
    serial: str
    # The units with this very serial: more than one if several part numbers have it.
    matches: tuple[UnitKey, ...] = ()
    # Offered, never taken for granted.
    near: tuple[UnitKey, ...] = ()
    # `near` is what the scan reads as on another keyboard layout.
    garbled: bool = False
    # Why there is no serial.
    problem: str = ""

    def question(self) -> str:
        """What to ask when the scan does not name exactly one unit."""
        if self.matches:
            return f"{self.serial} is on file under more than one part number. Which is on the bench?"
        if self.garbled:
            return "The scanner and this PC seem to use different keyboard layouts. Did you mean:"
        if self.problem:
            return self.problem
        ask = (
            "Is it one of these, or a new unit of the type above?"
            if self.near
            else "Is it a new unit of the type above?"
        )
        return f"{self.serial} is not on file. {ask}"


def look_up(store: Store, scan: str) -> Lookup:
    # A serial on file is taken as it stands, however much it resembles a structured barcode.
    if matches := store.units_with_serials([scan]):
        return Lookup(matches[0].serial, tuple(matches))
    serial = problem = ""
    try:
        serial = read_serial(scan)
    except InputError as error:
        problem = str(error)
    if serial and (matches := store.units_with_serials([serial])):
        return Lookup(matches[0].serial, tuple(matches))
    if meant := store.units_with_serials(list(_serials_on_other_layouts(scan))):
        return Lookup(serial, near=tuple(meant[:_MOST_OFFERS]), garbled=True, problem=problem)
    return Lookup(serial, near=_near_units(store, serial_key(serial)) if serial else (), problem=problem)


def _serials_on_other_layouts(scan: str) -> Iterator[str]:
    for reading in ungarbled(scan):
        with suppress(InputError):
            yield read_serial(reading)


def _near_units(store: Store, key: str) -> tuple[UnitKey, ...]:
    """Likeliest slip first: leading zeros, a missing prefix, then one character out of place."""
    splits = [(key[:place], key[place:]) for place in range(len(key) + 1)]
    alphabet = string.digits + string.ascii_lowercase + "-"
    zeros = [re.sub(r"0*(?=\d)", "0" * zeros, key, count=1) for zeros in range(_MOST_ZEROS)]
    swapped = [head + tail[1] + tail[0] + tail[2:] for head, tail in splits if len(tail) > 1]
    dropped = [head + tail[1:] for head, tail in splits if tail]
    changed = [head + new + tail[skip:] for head, tail in splits for new in alphabet for skip in (0, 1)]
    found = store.units_with_serials(zeros)
    found += store.search_units(key, limit=_MOST_OFFERS) if len(key) > 2 else []
    found += store.units_with_serials(swapped + dropped) + store.units_with_serials(changed)
    return tuple(dict.fromkeys(found))[:_MOST_OFFERS]
