"""Checking records before they cross to another bench, where they could never be deleted."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from pydantic import ValidationError

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import count
from oppmaint_core.history.catalogue import Revision
from oppmaint_core.history.decisions import Snapshot, Summary
from oppmaint_core.history.facts import Repair, Stay
from oppmaint_core.samples import is_sample
from oppmaint_core.schema import MAX_DAYS
from oppmaint_core.storage.records import Kind, Record, serial_key

_ID = re.compile("[0-9a-f]{32}")
# PostgreSQL stores no NUL, and indexes no long text.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LONGEST_NAME = 250


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise InputError(fault)


def _all_of(kind: type, *values: Any) -> bool:
    return {kind}.issuperset(map(type, values))


def _check_stay(record: Record) -> None:
    stay = Stay.of(record.content())
    _require(stay.start <= stay.end or stay.days is not None, "it ends before it starts")
    _require(stay.days is None or 0 <= stay.days <= MAX_DAYS, "its length is impossible")
    _require(_all_of(int, stay.step, stay.start_step), "its order within the day is not a whole number")


def _check_repair(record: Record) -> None:
    content = record.content()
    repair = Repair.of(content)
    lists = (content.get(key, []) for key in ("failed", "preventive", "estimated"))
    names = (*repair.failed, *repair.preventive, *repair.estimated)
    _require(_all_of(list, *lists) and _all_of(str, *names), "its components are not a list of ids")
    _require(all(0 <= days <= MAX_DAYS for days in repair.ages.values()), "an age in it is impossible")
    _require(_all_of(int, repair.step), "its order within the day is not a whole number")


def _check_type(record: Record) -> None:
    revision = Revision.of(record)
    _require(_all_of(int, revision.number) and _all_of(str, revision.note), "it has no revision number")
    _require(revision.unit_type.part_number == record.part_number, "it holds another part number")


def _has_text(*keys: str) -> Callable[[Record], None]:
    def check(record: Record) -> None:
        content = record.content()
        _require(_all_of(dict, content) and _all_of(str, *map(content.get, keys)), "part of it is missing")

    return check


_CHECKS: dict[Kind, Callable[[Record], object]] = {
    "stay": _check_stay,
    "repair": _check_repair,
    "type": _check_type,
    "decision": lambda record: Summary.model_validate_json(record.body),
    "snapshot": lambda record: Snapshot.model_validate_json(record.body),
    "picture": _has_text("name", "data"),
    "withdrawal": _has_text("reason"),
    "review": _has_text("decision", "note"),
}


def fault_of(record: Record) -> str:
    """Why this program could not use the record; empty if it can."""
    try:
        _require(all(map(_ID.fullmatch, (record.id, *record.supersedes))), "its id is malformed")
        _require(record.kind in _CHECKS, "this version does not know that kind of record")
        names = record.part_number + record.serial
        _require(record.part_number and len(names) <= _LONGEST_NAME, "its part number or serial is unusable")
        _require(record.serial or record.kind in ("type", "picture"), "it has no serial")
        texts = (names, record.created_at, record.station, record.person, record.body)
        _require(not _UNSTORABLE.search("".join(texts)), "it holds a character that is not text")
        datetime.fromisoformat(record.created_at)
        _CHECKS[record.kind](record)
    except InputError as error:
        return str(error).splitlines()[0].rstrip(".")
    except (ValidationError, ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return "this version cannot read its contents"
    return ""


class Gate:
    """Lets sound records through. One unsound record holds back its unit: half a visit gives wrong ages."""

    def __init__(self) -> None:
        self._held: set[tuple[str, str]] = set()
        self._first_fault = ""

    def admit(self, parcel: Sequence[Record]) -> list[Record]:
        units = defaultdict(list)
        for record in parcel:
            if is_sample(record.part_number):
                continue
            unit = (record.part_number, serial_key(record.serial))
            units[unit].append(record)
            if unit not in self._held and (fault := fault_of(record)):
                self._held.add(unit)
                owner = f"{record.part_number} {record.serial}".strip()
                self._first_fault = self._first_fault or (
                    f"the {record.kind!r:.20} record of {owner!r:.80} from {record.station!r:.40}: {fault}"
                )
        return [record for unit, records in units.items() if unit not in self._held for record in records]

    def warning(self) -> str:
        if not self._held:
            return ""
        return (
            f"The records of {count(len(self._held), 'unit')} were held back, first because of "
            f"{self._first_fault}. If another bench has a newer OppMaint, update this one."
        )
