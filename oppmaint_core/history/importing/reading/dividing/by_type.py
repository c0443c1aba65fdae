"""This divides the rows of the files among the unit types: by their model, or else by their serial."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cache, cached_property
from itertools import compress

from oppmaint_core.formats.tables.suspects import names_model
from oppmaint_core.formats.tables.values.cells import Cell, as_text, error_in, folded
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.history.importing.reading.dividing.preparing import only_rows, serial_column
from oppmaint_core.history.importing.reading.findings import ForeignName, ReadingFindings
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Unsettled
from oppmaint_core.history.importing.reading.part_names import number_key
from oppmaint_core.history.importing.reading.targets import ImportTarget
from oppmaint_core.history.importing.reading.vocabulary import spellings
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.i18n import N_, tr

# The owner of a row whose model is none of the types.
_ELSEWHERE = ""
_UNPLACED = N_("Rows that were left out, since neither a model nor their serial tells their type: {count}.")


class Division:
    """This finds each row's owner: the part number of its type, or None while that is unknown.

    Rows that tell no type get the owner `about`. `models` gives the owner for further names of models.
    """

    def __init__(
        self,
        targets: Sequence[ImportTarget],
        about: str,
        models: Mapping[str, str],
        findings: ReadingFindings,
    ) -> None:
        self._targets, self._about, self._findings = targets, about, findings
        # A part number goes before another type's name, and a name that two types share means neither.
        names = Counter(number_key(each.unit_type.name) for each in targets)
        self._own = {
            key: each.part_number
            for each in targets
            for name in (each.unit_type.name, each.unit_type.title)
            if (key := number_key(name)) and names[key] < 2
        } | {number_key(each.part_number): each.part_number for each in targets}
        self._explained = {
            number_key(name): each.part_number if means_it else _ELSEWHERE
            for wanted in (False, True)
            for each in targets
            for name, means_it in each.glossary.models.items()
            if means_it == wanted
        }
        self._explained |= {number_key(name): number for name, number in models.items()}
        # For each serial's key, the owners that the models in the files give it.
        self._owners: dict[str, set[str]] = defaultdict(set)

    def shares(self, files: Sequence[HistoryFile]) -> list[dict[str, HistoryFile]]:
        """Give, for each file, its rows by part number."""
        by_model = [self._owners_by_model(file) for file in files]
        if (
            any(None in owners for owners in by_model)
            and len(set().union(*by_model) | {None, self._about}) > 2
        ):
            for file, owners in zip(files, by_model, strict=True):
                for cell, owner in set(zip(file.table.columns[serial_column(file)], owners, strict=True)):
                    if owner is not None:
                        self._owners[_unit_key(cell)].add(owner)
        return [self._divided(file, owners) for file, owners in zip(files, by_model, strict=True)]

    def _owners_by_model(self, file: HistoryFile) -> list[str | None]:
        table = file.table
        column = file.column("model")
        if column is None:
            return [None] * len(table)
        table.read(column, as_text)  # an error in this cell must not pass for another model
        named = [
            cell for cell in table.distinct(column) if not is_blank(as_text(cell)) and not error_in(cell)
        ]
        owners = {cell: owner for cell in named if (owner := self._own.get(number_key(as_text(cell))))}
        foreign = [cell for cell in named if cell not in owners]
        explained = {cell: self._explained.get(number_key(as_text(cell))) for cell in foreign}
        # A table of stays or events is usually made for one type, whereas a job log has every model that the
        # workshop repairs. So the former's unknown models are taken for other names of the user's type.
        is_for_one_type = file.layout.form in ("stays", "events")
        is_own_log = not owners and not any(explained.values()) and (is_for_one_type or len(foreign) == 1)
        # Any two plain numbers have the same shape, so that is no evidence of another type.
        has_plain_number = is_for_one_type and self._about.isdigit()
        is_own_log = is_own_log and (has_plain_number or self._may_be_other_names(foreign))
        jobs = _jobs_by_model(file, column, set(foreign)) if foreign else Counter()
        for cell, meant in explained.items():
            name = ForeignName("model", as_text(cell), jobs[cell], is_new=meant is None)
            likely = self._about if is_own_log else self._type_named_in(name.text)
            if name.is_new and likely:
                name.proposed = {likely: likely}
                name.is_assumed = is_own_log or is_for_one_type or _is_revision(name.text, likely)
            owners[cell] = likely if name.is_assumed else meant or _ELSEWHERE
            self._findings.meet(name)
        return list(map(owners.get, table.columns[column]))

    def _type_named_in(self, model: str) -> str:
        named = (each.part_number for each in self._targets if names_model(model, each.part_number))
        return max(named, key=len, default="")

    def _may_be_other_names(self, models: Collection[Cell]) -> bool:
        """Tell whether these may all mean the user's type. One with its number's `_shape` is another type."""
        return bool(self._about) and all(_shape(as_text(model)) != _shape(self._about) for model in models)

    def _divided(self, file: HistoryFile, owners: list[str | None]) -> dict[str, HistoryFile]:
        if None in owners:
            owners = self._completed(file, owners)
        rows: dict[str | None, list[int]] = defaultdict(list)
        for row, owner in enumerate(owners):
            rows[owner].append(row)
        if set(rows) == {None}:
            text = tr("{file}: names no model, and none of its serials is on file.", file=file.table.source)
            raise Unsettled(text, "type")
        self._findings.count(file.table, _UNPLACED, len(rows.get(None, ())))
        return {
            owner: file if len(rows) == 1 else only_rows(file, own) for owner, own in rows.items() if owner
        }

    def _completed(self, file: HistoryFile, owners: list[str | None]) -> list[str | None]:
        """Let a row that names no model go with its serial, or else with all the other rows of its file."""
        by_serial = cache(self._owner_of_serial)
        if self._owners or len(self._targets) > 1:
            serials = file.table.columns[serial_column(file)]
            owners = [
                by_serial(cell) if owner is None else owner
                for cell, owner in zip(serials, owners, strict=True)
            ]
        present = set(owners) - {None} or {each.part_number for each in self._targets}
        usual = self._about or (present.pop() if len(present) == 1 else None)
        return [usual if owner is None else owner for owner in owners]

    def _owner_of_serial(self, cell: Cell) -> str | None:
        key = _unit_key(cell)
        owners = self._owners.get(key) or self._on_file.get(key, set())
        if self._about in owners - {_ELSEWHERE}:
            return self._about
        return next(iter(owners)) if key and len(owners) == 1 else None

    @cached_property
    def _on_file(self) -> dict[str, set[str]]:
        owners = defaultdict(set)
        for target in self._targets:
            for serial in target.serials:
                owners[_unit_key(serial)].add(target.part_number)
        return owners


def _jobs_by_model(file: HistoryFile, column: int, wanted: Collection[Cell]) -> Counter[Cell]:
    """Count these models' jobs or, in any other form, their rows. Lists of units and swaps count nothing."""
    models = file.table.columns[column]
    if file.layout.form != "jobs":
        return Counter(models if file.layout.form in ("stays", "events") else ())
    jobs = zip(
        models, *(file.table.columns[file.required(role)] for role in ("serial", "received")), strict=True
    )
    return Counter(model for model, *_ in set(compress(jobs, map(wanted.__contains__, models))))


def _is_revision(model: str, part_number: str) -> bool:
    """Tell a revision, such as "PSU-1 rev B" or "PSU-1B", from a variant such as "PSU-1-24"."""
    words = "|".join(spellings("hints", "revision"))
    ending = number_key(model).removeprefix(number_key(part_number))
    return bool(re.fullmatch(rf"[a-z]|({words})\w{{1,2}}", ending))


def _unit_key(cell: Cell) -> str:
    return serial_key(as_text(cell)).lstrip("0")


def _shape(number: str) -> str:
    """Give a part number with each run of digits as a 9, so that "PSU-12" and "PSU-7" have one shape."""
    return re.sub(r"\d+", "9", folded(number))
