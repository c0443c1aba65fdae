"""This holds what is on file for one unit, in the shape in which an import compares its rows with it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from oppmaint_core.history.importing.log import Fact
from oppmaint_core.history.records.imports import ImportEntry, short_id
from oppmaint_core.history.records.registry import KINDS
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Record, superseded_ids
from oppmaint_core.history.units.account import Account, account_of
from oppmaint_core.history.units.facts import DROPPED, facts_of


class Stored(NamedTuple):
    """This is a fact on file, reduced to what is needed to drop it and to say so."""

    fact: Fact
    short_id: str
    # The entries of the imports that have it, oldest first. The bench's facts and OppMaint 1's have none.
    entries: Sequence[ImportEntry]

    @property
    def import_ids(self) -> tuple[str, ...]:
        return tuple(entry.import_id for entry in self.entries)


class StoredUnit:
    def __init__(self, records: Sequence[Record], as_record: Callable[[Fact], Record]) -> None:
        self.records, self.as_record = records, as_record
        self.facts = facts_of(records)
        self.imports = self.facts.imports
        self.jobs = [entry for entry in self.facts.repairs if entry.repair.from_job_log]
        self.withdrawn = superseded_ids(records)

    @cached_property
    def account(self) -> Account:
        """Work out which of the facts on file count."""
        return account_of(self.facts)

    @cached_property
    def account_without_job_log(self) -> Account:
        """Work out which facts would count without the job log and the sales list."""
        repairs = [entry for entry in self.facts.repairs if not entry.repair.from_job_log]
        return account_of(replace(self.facts, sales=[], repairs=repairs))

    def is_withdrawn(self, fact: Fact) -> bool:
        """Tell whether a supervisor has struck this fact out. Importing it again does not bring it back."""
        return bool(self.withdrawn) and self.as_record(fact).id in self.withdrawn

    def stored(self, fact: Fact, record: Record) -> Stored:
        return Stored(fact, short_id(record), self.imports.listing(record))

    def dropped(self) -> list[Stored]:
        """List the facts that a later import has changed or dropped."""
        gone = [record for record in self.records if self.facts.taken_away.get(record.id) == DROPPED]
        return [self.stored(KINDS[record.kind].body(record), record) for record in gone]

    @property
    def has_more_than_jobs(self) -> bool:
        """Tell whether a bench, or a log of stays or events, has told of this unit."""
        return bool(self.facts.stays) or len(self.jobs) < len(self.facts.repairs)

    @property
    def is_empty(self) -> bool:
        return not (self.facts.stays or self.facts.repairs or self.facts.sales)


def from_bench(fact: Fact) -> bool:
    """Tell whether a bench recorded the fact. No import changes or drops such a one."""
    return not isinstance(fact, Sale) and bool(fact.step)


def kind_of(fact: Fact) -> str:
    """Name the kind of file that a fact comes from: "sales", "jobs", or "stays" for both other forms."""
    if isinstance(fact, Sale):
        return "sales"
    return "stays" if isinstance(fact, Stay) or not fact.from_job_log else "jobs"
