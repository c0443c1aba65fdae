"""This recognises the form of a file and the roles of its columns.

Headers are looked up in the vocabulary. Where a header has several meanings, as "Material" and
"Description" have, the column's contents decide.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, Self

from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import as_text, folded, header_key
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.history.importing.reading.forms import DATE_ROLES, LIST_ROLES, REQUIRED_ROLES, ROLES, Form
from oppmaint_core.history.importing.reading.mapping import FileLayout, header_stem
from oppmaint_core.history.importing.reading.part_names import number_key
from oppmaint_core.history.importing.reading.vocabulary import header_keys, meaning_in, spellings
from oppmaint_core.model.unit_type import UnitType

_MOST_CAUSE_WORDS = 12
# A column is judged by this many rows, spread over the file.
_SAMPLE = 2000
_LINE_DIGITS = 3
_YES_AND_NO = {"true", "false", "yes", "no", "y", "n", "x", "0", "1", "vrai", "faux", "wahr", "falsch"}


class KnownNumbers(NamedTuple):
    """The depot's model and part numbers, which show whether a column holds models or parts."""

    models: frozenset[str] = frozenset()
    parts: frozenset[str] = frozenset()

    @classmethod
    def of(cls, unit_types: Iterable[UnitType]) -> Self:
        types = list(unit_types)
        models = (name for each in types for name in (each.part_number, each.name, each.title))
        parts = (name for each in types for c in each.components for name in (c.id, c.name, *c.former_ids))
        return cls.named(models, parts)

    @classmethod
    def named(cls, models: Iterable[str], parts: Iterable[str]) -> Self:
        return cls(frozenset(map(number_key, models)) - {""}, frozenset(map(number_key, parts)) - {""})


NO_NUMBERS = KnownNumbers()


def guess_layout(
    table: Table,
    chosen: Mapping[str, str] | None = None,
    every_row: str = "",
    form: Form | None = None,
    known: KnownNumbers = NO_NUMBERS,
) -> FileLayout:
    """Find the file's form, unless it is given, and a column for each role that the user has not `chosen`."""
    form = form or _guess_form(_Columns(table, chosen or {}, known), every_row)
    found = _Columns(table, {r: header for r, header in (chosen or {}).items() if r in ROLES[form]}, known)
    for role in ROLES[form]:
        if role not in found.headers and (column := found.column_for(form, role)) is not None:
            found.headers[role] = table.headers[column]
            if role in REQUIRED_ROLES[form] and role not in LIST_ROLES:
                table.find(found.headers[role])  # refuses two columns of this name
    if form == "stays" and not found.headers.get("component") and "quantity" not in (chosen or {}):
        found.headers.pop("quantity", None)  # it could be the quantity of either list
    return FileLayout(form, found.headers, every_row)


def with_usual_lists(table: Table, layout: FileLayout, unit_type: UnitType) -> FileLayout:
    """Also read the column with the usual header for parts, if it has parts that the chosen one lacks."""
    found = _Columns(table, layout.columns, KnownNumbers.of([unit_type]))
    for role, header in table.options.column:
        if role in LIST_ROLES and header and found.headers.get(role) == header:
            usual = found.column_for(layout.form, role)
            if usual is not None and suspects.parts(unit_type, [table.find(header)]).fits(table, usual):
                found.headers[role] = table.headers[usual]
    return replace(layout, columns=found.headers)


class _Columns:
    """This assigns roles to a table's columns. `headers` has the header for each role filled so far."""

    def __init__(self, table: Table, chosen: Mapping[str, str], known: KnownNumbers) -> None:
        self.table = table
        self.headers = dict(chosen)
        self._known = known

    def named(self, *entries: str, numbered: bool = False) -> list[int]:
        """List the free columns with a header of these entries of the vocabulary, the best first.

        With `numbered`, "Part 1" has the header "Part".
        """
        taken = set(map(header_key, filter(None, self.headers.values())))
        by_key = {
            (header_stem if numbered else header_key)(header): column
            for column, header in reversed(list(enumerate(self.table.headers)))
            if header_key(header) not in taken and column not in self.table.ignored
        }
        return [by_key[key] for key in header_keys(*entries) if key in by_key]

    def has(self, role: str, *entries: str) -> bool:
        """Tell whether the user has given a column this role, or else whether a header fits it."""
        if role in self.headers:
            return bool(self.headers[role])
        return any(self._fits(role, column) for column in self.named(*(entries or [role])))

    def column_for(self, form: Form, role: str) -> int | None:
        if role == "event" and form in ("jobs", "movements"):
            return next((column for column in self._free() if self._gives_causes(form, column)), None)
        if role == "days":  # its header may name a unit of time
            column = self.table.find(*spellings("headers", role), timed=True)
            return None if column is None or self.table.headers[column] in self.headers.values() else column
        columns = self.named(*ROLES[form][role], numbered=role in (*LIST_ROLES, "quantity"))
        if role == "model":
            plain = self.named("model", "model_out", "product")
            columns = [at for at in columns if at in plain or self._holds_models(form, at)]
        if (form, role) == ("jobs", "part_name"):
            columns = [at for at in columns if at in self.named("part_name") or self._describes_the_part(at)]
        if role == "component":
            columns = self._likeliest_parts_first(form, columns)
        return next((column for column in columns if self._fits(role, column)), None)

    def _free(self) -> list[int]:
        taken, ignored = set(self.headers.values()), self.table.ignored
        return [
            at for at, header in enumerate(self.table.headers) if header not in taken and at not in ignored
        ]

    def _likeliest_parts_first(self, form: Form, columns: list[int]) -> list[int]:
        """Rank possible columns of parts: part numbers first, then descriptions, then line numbers."""
        descriptions = self.named("part_name")
        model = self.table.find(self.headers.get("model", ""))
        is_material = header_key(self.headers.get("model", "")) in header_keys("material", "part_number")
        if form == "jobs" and model is not None and is_material:
            columns = [at for at in columns if at not in descriptions or not self._follows_from(at, model)]

        keys_of = {column: {number_key(text) for text in self._sample(column)} - {""} for column in columns}
        has_parts = any(not keys.isdisjoint(self._known.parts) for keys in keys_of.values())

        def rank(column: int) -> tuple[bool, ...]:
            keys = keys_of[column]
            if not keys:  # a week's jobs may have used no part, but each movement has one
                return form != "jobs" or has_parts, column in descriptions, True
            numbers_the_lines = all(key.isdigit() and len(key) <= _LINE_DIGITS for key in keys)
            is_unknown = keys.isdisjoint(self._known.parts)
            return is_unknown and numbers_the_lines, column in descriptions, is_unknown

        return (
            sorted(columns, key=rank)
            if len(columns) > 1 and form in ("jobs", "movements", "stock")
            else columns
        )

    def _fits(self, role: str, column: int) -> bool:
        """Tell a column of dates from ticks or words under the same header, such as "Out" or "Returned"."""
        if role not in DATE_ROLES:
            return True
        # A column of faulty dates still has its role, so that its rows are named.
        texts = [folded(as_text(cell)) for cell in islice(self.table.distinct(column), len(_YES_AND_NO))]
        return not texts or not _YES_AND_NO.issuperset(texts)

    def _sample(self, column: int) -> list[str]:
        return list(map(as_text, self.table.columns[column][:: len(self.table) // _SAMPLE + 1]))

    def _holds_models(self, form: Form, column: int) -> bool:
        """Judge a column such as "Material", which may hold the unit's model or the part used."""
        keys = Counter(number_key(text) for text in self._sample(column) if not is_blank(text))
        models, parts = (sum(keys[key] for key in keys.keys() & known) for known in self._known)
        if models != parts and (models or form != "jobs" or not self._is_an_order_list(column)):
            return models > parts
        if form == "jobs":
            return self._is_an_order_list(column)
        # A model has a digit and is shared by many rows. That rules out "Steel", and a number that differs in
        # each row.
        are_codes = any(letter.isdigit() for key in keys for letter in key)
        is_shared = len(keys) == 1 or 2 * len(keys) <= keys.total()
        return (are_codes and is_shared) or (form == "sales" and column in self.named("part_number"))

    def _is_an_order_list(self, column: int) -> bool:
        """Tell whether the file looks like an ERP's orders, in which a unit always has the same material."""
        serial = self.table.find(self.headers.get("serial", ""))
        if serial is None or column not in self.named("material") or self.named("quantity"):
            return False
        is_from_erp = self.named("order_type") or header_key(self.headers.get("shipped", "")) in header_keys(
            "finished"
        )
        if not is_from_erp or not self._follows_from(column, serial):
            return False
        # A model may also be a component of another type. Then enough units must have come back, each with
        # the same number again, to show that the number is the unit's own.
        is_a_part = any(number_key(text) in self._known.parts for text in self._sample(column))
        return not is_a_part or len(self.table) - len(self.table.distinct(serial)) >= _MOST_CAUSE_WORDS

    def _describes_the_part(self, column: int) -> bool:
        """Judge a column "Description": it is the part's if each part has one, and no other row has any."""
        part = self.table.find(self.headers.get("component", ""))
        if part is None or not self._follows_from(column, part):
            return False
        return all(name or not text for name, text in zip(*map(self._sample, (part, column)), strict=True))

    def _follows_from(self, column: int, key: int) -> bool:
        """Tell whether nearly every value of the `key` column goes with only one value of the other."""
        pairs = set(zip(self.table.columns[key], self.table.columns[column], strict=True))
        return len(pairs) <= 1.05 * len({first for first, _ in pairs})

    def _gives_causes(self, form: Form, column: int) -> bool:
        """Tell whether a column says why each part was replaced, in a few words such as "failed"."""
        cells = self.table.distinct(column)
        if len(cells) > _MOST_CAUSE_WORDS:
            return False
        words = {text for text in map(as_text, cells) if not is_blank(text)}
        causes = {meaning_in("cause", word) for word in words}
        # A job log's "Reason" may hold the customer's complaint, but a movement's can only be about the part.
        is_about_parts = form == "movements" and (len(words) > 1 or may_give_causes(self.table, column))
        if ("replaced" in causes or is_about_parts) and _has_header_of_causes(self.table, column):
            return True
        return any(causes) and all(meaning_in("cause", w) or meaning_in("vague_cause", w) for w in words)


def _has_header_of_causes(table: Table, column: int) -> bool:
    return any(hint in folded(table.headers[column]) for hint in spellings("hints", "cause"))


def may_give_causes(table: Table, column: int) -> bool:
    """Tell whether a column such as "Root cause" has a word, such as "Recall", for parts that worked."""
    if not _has_header_of_causes(table, column):
        return False
    words = map(as_text, islice(table.distinct(column), _SAMPLE))
    return any(meaning_in("vague_cause", w) == "replaced" and not meaning_in("work", w) for w in words)


def _guess_form(columns: _Columns, every_row: str) -> Form:
    has, chosen = columns.has, columns.headers
    if chosen.get("received"):
        return "jobs"
    if has("serial_out") and has("serial_in"):
        return "swaps"
    # OppMaint's own two forms may have further columns with any headers.
    is_own = every_row or (
        has("serial") and ((has("date") and has("event")) or (has("installed") and has("removed")))
    )
    if not is_own and (form := _form_without_units(columns)):
        return form
    received = ["received", "opened", "returned"]
    shipped = ("shipped", "returned", "closed", "finished")
    # Any list may say when its rows were created, so that alone makes no job log.
    is_about_jobs = (
        has("order_type") or has("finished") or has("job") or (has("order") and not has("shipped"))
    )
    if is_about_jobs and not is_own:
        received.append("created")
    has_stays = has("installed") and has("removed")
    two_dates = columns.named(*received)[:1] != columns.named(*shipped)[:1]
    has_visits = has("received", *received) and has("shipped", *shipped) and two_dates
    if has_visits and not has_stays and not chosen.get("date"):
        return "jobs"
    if not chosen.get("shipped"):
        if has("date") and (every_row or has("event")):
            return "events"
        lists_parts = any(map(has, LIST_ROLES))
        if has("removed") or (has("installed") and lists_parts and not has("shipped", *shipped)):
            return "stays"
    if has("received", *received):
        return "jobs"
    if not has("shipped", *ROLES["sales"]["shipped"], "finished"):
        return "events"
    # Taking a job log for a sales list would lose every repair, so it is asked for its date received.
    about_repairs = has("job") or has("fault") or has("technician") or has("finished")
    return "jobs" if about_repairs and "received" not in chosen else "sales"


def _form_without_units(columns: _Columns) -> Form | None:
    """Recognise goods movements and stock, which are about parts."""
    has = columns.has

    def has_role(form: Form, *roles: str) -> bool:
        return all(has(role, *ROLES[form][role]) for role in roles)

    if has_role("movements", "job", "component"):
        has_visits = has_role("jobs", "serial", "received", "shipped")
        if not has_visits and (has("movement") or has("posted") or not has_role("jobs", "serial")):
            return None if has_role("jobs", "received", "shipped") else "movements"
    if has_role("stock", "component") and has("on_hand") and not has("serial") and not has("quantity"):
        return "stock"
    return None
