"""This reads the lists that say when units were put into service: sales lists and swap lists."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from oppmaint_core.formats.tables import suspects
from oppmaint_core.history.importing.reading.columns.traits import EQUIPMENT, trait_columns
from oppmaint_core.history.importing.reading.readers.row_reader import RowReader, described
from oppmaint_core.history.importing.storing.export import Logged
from oppmaint_core.history.records.circulation import Swap
from oppmaint_core.i18n import N_, tr

_NEVER_SHIPPED = N_("Units with no date, which were passed over: {count}.")
_SHIPPED_AGAIN = N_("Later shipments of a unit, which were passed over: {count}.")


class SaleRows(RowReader):
    def gather(self) -> None:
        (days,) = self.dates(self.file.required("shipped"))
        used = self.file.used_columns()
        doubts = [suspects.ages()]
        doubtful = (at for each in (*doubts, *self.usual_suspects()) for at in each.columns(self.table, used))
        grouping = trait_columns(self.table, [*used, *doubtful])
        self.account_for_columns(grouping, doubts)
        self.count_repeats_once(lambda row: ())
        grouping += self.file.columns("equipment")
        model = self.file.column("model")
        if model is not None and len(self.table.distinct(model)) > 1:
            grouping.append(model)  # it has the type's revisions
        column = self.file.column("retired")
        cells = zip(
            days,
            self._traits(grouping),
            self.blank if column is None else self.file.days[column],
            strict=True,
        )
        for row, unit, (day, traits, end) in self.usable(cells, self.blank):
            if not day:
                self.count(_NEVER_SHIPPED)
                continue
            if unit.sale:
                self.count(_SHIPPED_AGAIN)
            unit.sold(day, row, traits, end if end and end > day else None)

    def _traits(self, columns: Sequence[int]) -> Iterable[Mapping[str, str]]:
        """Give each row's traits by their headers. Rows with the same values share one mapping."""
        equipment = self.file.column("equipment")
        headers = [EQUIPMENT if column == equipment else self.table.headers[column] for column in columns]
        shared = cache(
            lambda _, *texts: {name: text for name, text in zip(headers, texts, strict=True) if text}
        )
        return map(shared, self.blank, *(described(self.table, column) for column in columns))


class SwapRows(RowReader):
    """Each prepared row is one unit's half of a swap."""

    def gather(self) -> None:
        (days,) = self.dates(self.file.required("date"))
        self.account_for_columns()
        installed = (cell != "" for cell in self.table.columns[self.file.required("serial_in")])
        cells = zip(days, installed, described(self.table, self.file.column("place")), strict=True)
        for row, unit, (day, is_installed, system) in self.usable(cells, self.blank):
            if not day:
                self.log.reject([row], tr("It has no date."))
            elif (swap := Swap(day, is_installed, system)) not in (each.fact for each in unit.swaps):
                unit.swaps += (Logged(swap, row),)
