"""This finds conflicts: contradictory records, from benches or imports, that a supervisor has to settle.

Conflicts are not stored. They are worked out from the records, so every bench that has synced sees the same.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Literal, NamedTuple

from oppmaint_core.errors import StorageError
from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.exports.versions import job_numbers_differ
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.imports import IMPORT, UNDO
from oppmaint_core.history.records.listing import EXTRACT, SAME_LOG
from oppmaint_core.history.records.registry import KINDS
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.storage.filing import RENUMBERED
from oppmaint_core.history.storage.records import Record, serial_key, standing
from oppmaint_core.history.storage.store import Store, UnitKey
from oppmaint_core.history.types.catalogue import current_revisions, rival_revisions
from oppmaint_core.history.units.account import Account, account_of
from oppmaint_core.history.units.facts import Facts, facts_of
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.version import __version__

_CORRECTED = {name for name, kind in KINDS.items() if kind.corrections_conflict}


class Conflict(NamedTuple):
    """Only one of these records can be right."""

    kind: Literal["type", "stay", "correction", "repair", "job"]
    # There are two sides, or more if more benches changed a type. Of stays, jobs and types, the first counts
    # until the conflict is settled. The kind "job" covers any fact on which exports disagree. If an export
    # merely lacks the fact, its side is the record of its import.
    sides: tuple[Record, ...]

    @property
    def unit(self) -> UnitKey:
        return UnitKey(self.sides[0].part_number, self.sides[0].serial)


def unit_conflicts(records: Sequence[Record]) -> list[Conflict]:
    """Find the conflicts among all the records of one unit."""
    current = standing(records)
    corrections = list(rival_corrections(records, current))
    # Settling the corrections settles their stays too.
    covered = {fact for each in corrections for side in DECISION.bodies(each.sides) for fact in side.fact_ids}
    facts = facts_of(records)
    others = conflicts_in(facts, account_of(facts))
    return corrections + [each for each in others if not covered.issuperset(side.id for side in each.sides)]


def conflicts_in(facts: Facts, account: Account) -> Iterator[Conflict]:
    """Find where a unit's facts contradict each other."""
    yield from rival_imports(facts, account)
    for counted, rival in account.in_service.conflicts:
        yield Conflict("stay", (counted.record, rival.record))


def rival_imports(facts: Facts, account: Account) -> Iterator[Conflict]:
    """Find where equally new exports disagree, or where two logs do about one day's repair."""
    for counted, rival, against in facts.claims.disputes:
        yield Conflict(
            "job", (counted.record, rival.record if rival else facts.claims.index.record_of(against))
        )
    repairs = account.repairs
    if len({repair.day for repair, _ in repairs}) == len(repairs):
        return
    imported = sorted(
        (pair for pair in repairs if pair.repair.source is not Source.BENCH), key=lambda pair: pair.record.id
    )
    for (first, one), (second, other) in combinations(imported, 2):
        if first.day == second.day and not job_numbers_differ(first, second) and _disagree(first, second):
            yield Conflict("repair", (one, other))


def _disagree(first: Repair, second: Repair) -> bool:
    """Tell whether two logs contradict each other. One may say more, or list only the failures."""
    if any(abs(days - second.ages.get(name, days)) > 1 for name, days in first.ages.items()):
        return True
    one, other = ({*repair.failed, *repair.preventive} for repair in (first, second))
    return bool(first.failed and second.failed and one - other and other - one)


def rival_corrections(records: Sequence[Record], current: Sequence[Record]) -> Iterator[Conflict]:
    """Find where benches corrected one decision differently. `current` are the records that stand."""
    corrections = sorted(record for record in current if record.supersedes and record.kind in _CORRECTED)
    if len(corrections) < 2:
        return
    by_id = {record.id: record for record in records if record.kind in _CORRECTED}
    ancestors = {record.id: _ancestors(record, by_id) for record in corrections}
    for first, second in combinations(corrections, 2):
        if ancestors[first.id] & ancestors[second.id]:
            yield Conflict("correction", (first, second))


def _ancestors(decision: Record, by_id: dict[str, Record]) -> set[str]:
    found: set[str] = set()
    pending = [decision]
    while pending:
        earlier = (by_id.keys() & pending.pop().supersedes) - found
        found |= earlier
        pending += [by_id[identity] for identity in earlier]
    return found


def type_conflicts(store: Store, part_number: str) -> list[Conflict]:
    rivals = rival_revisions(store, part_number)
    return [Conflict("type", tuple(rival.record for rival in rivals))] if rivals else []


def find_conflicts(store: Store, progress: Progress = no_progress) -> list[Conflict]:
    """List every conflict, types first. Only units that changed, or were in conflict before, are read."""
    bookmark = store.bookmark("conflicts")
    version, checked, disputed = bookmark.value or (None, 0, [])
    if version != __version__:  # the rules may have changed
        checked = 0
    position = store.position()
    serials = defaultdict(set)
    for part_number, serial in disputed:
        serials[part_number].add(serial)
    of_whole_types = set()
    for arrival in store.arrivals(checked, position):
        if arrival.serial:
            serials[arrival.part_number].add(serial_key(arrival.serial))
        elif arrival.kind in (IMPORT.name, UNDO.name, SAME_LOG.name, EXTRACT.name, RENUMBERED):
            of_whole_types.add((arrival.part_number, arrival.kind))
    for part_number, kind in of_whole_types:
        # Such a record can cause a conflict in a unit that gained no record itself.
        if kind in (UNDO.name, RENUMBERED) or index_of(store.of_type(part_number)).has_ties():
            serials[part_number].update(store.serial_keys(part_number))

    found = []
    done = 0
    total = sum(map(len, serials.values()))
    for part_number in sorted(serials):
        for records in store.of_units(part_number, sorted(serials[part_number])):
            progress(done / total, tr("Looking for conflicts…"))
            found += unit_conflicts(records)
            done += 1
    disputed = sorted({(each.unit.part_number, serial_key(each.unit.serial)) for each in found})
    with suppress(StorageError):  # on a read-only or full disk, the next search is merely slower
        store.move_bookmark(bookmark, (__version__, position, disputed))
    types = (revision.record.part_number for revision in current_revisions(store))
    return [conflict for part_number in types for conflict in type_conflicts(store, part_number)] + found


def conflicts_of(
    store: Store, part_number: str, serial: str, progress: Progress = no_progress
) -> list[Conflict]:
    """List the conflicts of a unit and its type. An empty serial or part number means all of them."""
    if serial:
        return type_conflicts(store, part_number) + unit_conflicts(store.of_unit(part_number, serial))
    return [each for each in find_conflicts(store, progress) if part_number in ("", each.unit.part_number)]
