"""This checks that no record is changed or missing, and restores a database in which one is.

The quick check compares each unit's records with its tally in `storage.ledger`. The full check also hashes
every record again, which takes far longer.
"""

from dataclasses import dataclass, field
from pathlib import Path

from oppmaint_core import formatting as fmt
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.loss import LOSS, Loss, noted_as_lost
from oppmaint_core.history.storage.filing import IdCheck
from oppmaint_core.history.storage.ledger import ID_PREFIX
from oppmaint_core.history.storage.records import Author, Record
from oppmaint_core.history.storage.restore import Restored, restore
from oppmaint_core.history.storage.salvage import UnitIds
from oppmaint_core.history.storage.store import Store, UnitKey
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.progress import Progress, no_progress, part_of

# Pass it to `tr` when it is shown.
CURE = N_(
    "To mend it, choose Restore under Settings and keep the newer records: what is missing comes back from "
    "the backup or at the next sync."
)


@dataclass
class Verification:
    """What a check of the database found."""

    # How many records were read. A quick check reads none.
    records: int = 0
    changed: int = 0
    missing: int = 0
    missing_triggers: int = 0
    # Records that an earlier restore could not bring back. Their units already say so.
    noted_as_lost: int = 0
    units: set[UnitKey] = field(default_factory=set)

    @property
    def sound(self) -> bool:
        return not (self.changed or self.missing or self.missing_triggers)

    @property
    def sentence(self) -> str:
        if self.sound:
            checked = tr_count(
                "{count} record checked: none is changed or missing.",
                "{count} records checked: none is changed or missing.",
                self.records,
            )
            lost = tr("Noted as lost by an earlier restore: {count}.", count=fmt.number(self.noted_as_lost))
            return f"{checked} {lost}" if self.noted_as_lost else checked
        triggers = self.missing_triggers
        faults = (
            (self.missing, tr_count("{count} record missing", "{count} records missing", self.missing)),
            (self.changed, tr_count("{count} record changed", "{count} records changed", self.changed)),
            (
                triggers,
                tr_count(
                    "{count} protecting trigger removed", "{count} protecting triggers removed", triggers
                ),
            ),
        )
        found = fmt.listing([text for amount, text in faults if amount])
        finding = tr("The database was damaged, or altered outside OppMaint: {faults}.", faults=found)
        names = [f"{unit.part_number} {unit.serial}".strip() for unit in sorted(self.units)]
        affected = tr("This affects {units}.", units=fmt.listing(names))
        return f"{finding} {affected}" if names else finding


def quick_check(store: Store, progress: Progress = no_progress) -> Verification:
    """Check the triggers and each unit's tally, without reading the records themselves."""
    findings = Verification(missing_triggers=store.missing_guards())
    for part_number, serial, missing in store.discrepancies(progress):
        findings.units.add(UnitKey(part_number, serial))
        findings.missing += max(missing, 0)
        findings.changed += missing <= 0
    return findings


def verify(store: Store, progress: Progress = no_progress) -> Verification:
    """Do the quick check, then recompute every record's checksum and id, and follow its references."""
    store.check_pages()
    findings = quick_check(store, part_of(progress, 0, 0.2))
    # The quick check has already counted the faults of these units.
    counted = set(findings.units)
    present: set[str] = set()
    ids = IdCheck()
    referred: dict[str, UnitKey] = {}
    for unit, record in store.every_row(part_of(progress, 0.2, 1)):
        findings.records += 1
        if record:
            present.add(record.id)
        if not record or not ids.fits(record):
            findings.changed += unit not in counted
            findings.units.add(unit)
        else:
            referred |= dict.fromkeys(_references(record), unit)
    losses = store.of_kind(LOSS.name) if findings.sound else []
    lost = noted_as_lost(losses)
    for identity, unit in referred.items():
        if identity not in present and identity[:ID_PREFIX] not in lost and unit not in counted:
            findings.missing += 1
            findings.units.add(unit)
    findings.noted_as_lost = len(lost.difference(identity[:ID_PREFIX] for identity in present)) if lost else 0
    return findings


def _references(record: Record) -> tuple[str, ...]:
    """List the records that were stored together with a decision."""
    if not DECISION.holds(record):
        return ()
    summary = DECISION.body(record)
    return tuple(filter(None, (summary.snapshot_id, *summary.fact_ids)))


def mend(
    folder: Path,
    backup: Path | None,
    author: Author,
    *,
    keep_newer: bool = True,
    progress: Progress = no_progress,
) -> Restored:
    """Restore the database, and leave a note on each unit whose history stays incomplete."""

    def note(unit: UnitIds) -> Record:
        body = Loss(ids=tuple(sorted(unit.prefixes)))
        return LOSS.record(author, unit.part_number, unit.serial, body, id_from_content=True)

    return restore(folder, backup, keep_newer=keep_newer, note_loss=note, progress=progress)
