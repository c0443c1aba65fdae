"""These counts say what an import does to one type. Their names are keys of the command's JSON."""

from typing import NamedTuple

from oppmaint_core.formatting import listing
from oppmaint_core.i18n import tr, tr_count

# The id of an import that found nothing to store.
UNCHANGED = "unchanged"


class Counts(NamedTuple):
    """`stays`, `repairs`, `sales` and `swaps` are those added. `jobs` are the repairs from a job log."""

    rows: int = 0
    units: int = 0
    new_units: int = 0
    stays: int = 0
    repairs: int = 0
    already_on_file: int = 0
    skipped_rows: int = 0
    skipped_units: int = 0
    jobs: int = 0
    sales: int = 0
    # Installations and removals each count as one.
    swaps: int = 0
    changed: int = 0
    dropped: int = 0
    # The units on file that are now known to have run for longer.
    brought_up_to_date: int = 0
    import_id: str = ""

    @property
    def has_news(self) -> bool:
        """Tell whether anything has happened, other than time passing."""
        return bool(self.stays or self.repairs or self.sales or self.swaps or self.changed or self.dropped)

    def sentence(self, done: bool) -> str:
        sentences = self._what_it_does(done) or [tr("Nothing new.")]
        if self.already_on_file:
            sentences.append(tr("Already on file: {records}.", records=_records(self.already_on_file)))
        if self.skipped_rows:
            rows = tr_count("{count} row", "{count} rows", self.skipped_rows)
            if self.skipped_units:
                units = _units(self.skipped_units)
                sentences.append(tr("Left out: {rows} and the rest of {units}.", rows=rows, units=units))
            else:
                sentences.append(tr("Left out: {rows}.", rows=rows))
        return " ".join(sentences)

    def _added(self) -> str:
        repairs = self.repairs - self.jobs
        things = (
            (self.jobs, tr_count("{count} job", "{count} jobs", self.jobs)),
            (self.sales, tr_count("{count} first shipment", "{count} first shipments", self.sales)),
            (
                self.swaps,
                tr_count("{count} installation or removal", "{count} installations or removals", self.swaps),
            ),
            (self.stays, tr_count("{count} time in service", "{count} times in service", self.stays)),
            (repairs, tr_count("{count} repair", "{count} repairs", repairs)),
        )
        added = listing([text for amount, text in things if amount])
        if not added or not self.new_units:
            return added
        # `units` are all those in the files, and most of a weekly export's get nothing new.
        if self.new_units == self.units:
            return tr("{things} for {units}", things=added, units=_units(self.units))
        return tr_count(
            "{things}, with {count} new unit",
            "{things}, with {count} new units",
            self.new_units,
            things=added,
        )

    def _what_it_does(self, done: bool) -> list[str]:
        sentences = []
        if added := self._added():
            sentences.append(
                tr("Added {things}.", things=added) if done else tr("This adds {things}.", things=added)
            )
        if self.changed:
            sentences.append(tr("Changed: {records}.", records=_records(self.changed)))
        if self.dropped:
            sentences.append(tr("Dropped: {records}.", records=_records(self.dropped)))
        if self.brought_up_to_date:
            sentences.append(tr("Brought up to date: {units}.", units=_units(self.brought_up_to_date)))
        return sentences


def _records(amount: int) -> str:
    return tr_count("{count} record", "{count} records", amount)


def _units(amount: int) -> str:
    return tr_count("{count} unit", "{count} units", amount)
