"""The usual kinds of column that would change a table's meaning, and how each is recognised.

A keyword in a header raises a suspicion, of which a command only warns. It becomes evidence, which stops a
command, where the header can mean nothing else and the cells agree with it.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache, partial
from itertools import islice

from oppmaint_core.formats.tables.columns import ColumnSuspicion
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import Cell, as_text, header_key, header_words
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formats.tables.values.spans import stated_unit
from oppmaint_core.formats.tables.values.time_units import DAYS, split_unit, unit_named
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType

# A column is judged by this many of its different values, so that a long file takes no longer.
_SAMPLE = 500
_FIGURE = re.compile(r"[+-]?[\d.,' ]*\d(e[+-]?\d+)?", re.IGNORECASE)
_COUNT_WORDS = "count counts quantity quantities qty frequency freq weight weights pcs pieces multiplicity"
_COUNT_WORDS += " anzahl menge stuck quantite qte nombre cantidad quantita aantal"
_COUNT_NAMES = re.compile(
    r"(n|num|units|items|parts|amount|cases|repeats?)|(number|no|num|nr|n) (of|in|at) .*"
)
_COUNTED = re.compile(
    r"(number|num|no|nr|n)( of)? (units|items|parts|pieces|failed|failures|suspended|censored)"
)
_ENTRY_WORDS = "entry entered enter truncation truncated trunc start started begin initial eintritt entree"
_ENTRY_WORDS += " first age install installed installation purchase t0"
_INTERVAL_WORDS = "inspected inspection interval lower upper left right from since checked"
_INTERVAL_NAMES = re.compile(r".*\b(last|previous) (seen|good|ok|known|working|check|test)\b.*")
_AGE_WORDS = "age ages alter runtime uptime betriebsstunden laufzeit tsn"
_AGE_NAMES = re.compile(
    r".*\b(operating|running|run|power on|service|meter) (hours|hrs|days|time)\b.*|hours? (run|meter)"
    r"|(hours|hrs|days|months|years) (at|on|when|before|since|used)\b.*|(initial|start|prior) (hours|days)"
)
_MODEL_NAMES = re.compile(
    r"(unit|product|device|equipment)?(model|modell|modele)(no|number|name)?|(unit|device)type"
)
_PART_NUMBER_NAMES = re.compile(
    r"(unit)?(part(number|no|nr)|pn)|(product|article)(code|no|number)?|sku|(artikel|sach|teile)(nr|nummer)"
)
_REPLACED_WORDS = "failed preventive preventative replaced changed renewed swapped exchanged"
_REPLACED_WORDS += (
    " broken faulty defective defekt ersetzt getauscht remplace remplaces remplacees defectueux"
)
# A header made of these words alone continues the list of parts. "Column 5" is a column without a header.
_MORE_PARTS_WORDS = {"parts", "components", "pieces", "teile", "used", "other", "more", "further", "column"}
_UNIT_WORDS = "unit units uom einheit unite"
# A header that is made of these words alone can only say what the times count.
_UNIT_HEADER_WORDS = {*_UNIT_WORDS.split(), "time", "age", "of", "measure", "in", "column", "zeiteinheit"}
_WEIGHTS = ("weight", "weights")


def parts(
    unit_type: UnitType,
    read: Iterable[int | None] = (),
    roles: Sequence[str] = (),
    translations: Mapping[str, str] | None = None,
) -> ColumnSuspicion:
    """Suspect a column that names components which the `read` columns of the same row do not name."""
    names = ComponentNames(unit_type, translations)
    read_columns = [column for column in read if column is not None]

    @cache
    def named(cell: Cell) -> frozenset[str]:
        """Give the components that a cell lists. A sentence that only mentions one lists none."""
        words = names.split(as_text(cell)[:500])
        found = [name for word in words if (name := names.find(word)) is not None]
        return frozenset(map(names.component_of, filter(None, found)) if 2 * len(found) > len(words) else ())

    def fits(table: Table, column: int) -> bool:
        sample = _sample(table, column)
        listed = [cell for cell in sample if named(cell)]
        by_header = _has_word(table, column, _REPLACED_WORDS)
        # Where ids are small numbers, any column of quantities would seem to name components.
        if not listed or not (by_header or (2 * len(listed) >= len(sample) and not _are_counts(listed))):
            return False
        rows = set(zip(table.columns[column], *(table.columns[other] for other in read_columns), strict=True))
        return any(named(cell).difference(*map(named, others)) for cell, *others in rows if cell != "")

    def is_evidence(table: Table, column: int) -> bool:
        return _has_word(table, column, _REPLACED_WORDS) or has_only_words(table, column, _MORE_PARTS_WORDS)

    finding = tr("It seems to hold components. If they were replaced, list them with the others in one cell.")
    return ColumnSuspicion(finding, fits, roles, is_evidence)


def component_headers(unit_type: UnitType) -> ColumnSuspicion:
    """Suspect a column that is named after a component. It holds ages, or marks for replacements."""
    names = ComponentNames(unit_type)

    def fits(table: Table, column: int) -> bool:
        header = table.headers[column]
        return bool((names.find(header) or names.find(split_unit(header).name)) and _sample(table, column))

    finding = tr("It is named after a component, and this kind of file has no columns for single components.")
    return ColumnSuspicion(finding, fits, is_evidence=fits)


def counts(*roles: str) -> ColumnSuspicion:
    """Suspect a column that says how many parts a row stands for."""

    def fits(table: Table, column: int) -> bool:
        name = " ".join(header_words(table.headers[column]))
        by_name = (
            _COUNT_NAMES.fullmatch(name) or _COUNTED.fullmatch(name) or _has_word(table, column, _COUNT_WORDS)
        )
        # Under "#", numbers that are all different only number the rows.
        by_sign = table.headers[column] == "#" and len(table.distinct(column)) < len(table)
        return bool(by_name or by_sign) and _has_figures(table, column, harmless=("1",))

    def is_evidence(table: Table, column: int) -> bool:
        """Accept "Anzahl" and "Number of units", but neither "Weight" nor "Repair count"."""
        name = " ".join(header_words(table.headers[column]))
        is_plain = name in ("n", *_COUNT_WORDS.split()) and name not in _WEIGHTS
        texts = [as_text(cell) for cell in _sample(table, column)]
        numbers_the_rows = texts == [str(row + 1) for row in range(min(len(table), _SAMPLE))]
        return (
            all(map(str.isdigit, texts))
            and not numbers_the_rows
            and bool(is_plain or _COUNTED.fullmatch(name))
        )

    finding = tr("It seems to say how many parts each row stands for.")
    cure = "" if roles else tr("If so, give each part a row.")
    return ColumnSuspicion(f"{finding} {cure}".strip(), fits, roles, is_evidence)


def entry_ages(*roles: str) -> ColumnSuspicion:
    """Suspect a column that gives the age at which a part was first observed."""

    def fits(table: Table, column: int) -> bool:
        words = header_words(table.headers[column])
        by_name = _has_word(table, column, _ENTRY_WORDS) or get_close_matches("entry", words, cutoff=0.8)
        return bool(by_name) and _has_figures(table, column)

    return ColumnSuspicion(tr("It seems to hold the age at which each part was first observed."), fits, roles)


def intervals(*roles: str) -> ColumnSuspicion:
    """Suspect a column that gives the other end of the interval in which a part failed."""
    fits = _figures_under(_INTERVAL_WORDS, _INTERVAL_NAMES)
    return ColumnSuspicion(tr("It seems to hold the age at an inspection before the failure."), fits, roles)


def ages(*roles: str) -> ColumnSuspicion:
    """Suspect a column of ages or running hours."""
    finding = tr("It seems to hold ages or running times. A component's age needs a column with its name.")
    return ColumnSuspicion(finding, _figures_under(_AGE_WORDS, _AGE_NAMES), roles)


def time_units(any_single: bool = False) -> ColumnSuspicion:
    """Suspect a column of words such as "h". It is harmless if all say days or, with `any_single`, agree."""

    def fits(table: Table, column: int) -> bool:
        sample = [as_text(cell) for cell in _sample(table, column)]
        units = set(map(unit_named, sample))
        # Unless the header speaks of units, a lone letter is likelier to be a grade or "yes".
        by_cells = None not in units and any(len(text) > 1 or text == "h" for text in sample)
        by_header = _has_word(table, column, _UNIT_WORDS)
        if units in (set(), {None}, {DAYS}) or not (by_cells or by_header):
            return False
        return len(units) > 1 or not (any_single or table.options.time_unit)

    finding = tr(
        'It seems to hold the unit of time. Write that in the header, as in "age (h)", or after each number.'
    )
    return ColumnSuspicion(finding, fits, (), partial(has_only_words, words=_UNIT_HEADER_WORDS))


def other_models(part_number: str, *roles: str) -> ColumnSuspicion:
    """Suspect a column that says which model each row is about, unless all rows are about this one."""
    own = header_key(part_number)

    def fits(table: Table, column: int) -> bool:
        models = _models(table, column)
        if not models - {own}:
            return False
        return own in models or _is_model_header(table.headers[column]) or describes_it(table, column)

    def describes_it(table: Table, column: int) -> bool:
        """Tell whether many rows, but not all, have one text such as "HC-70 compressor"."""
        sample = _sample(table, column)
        ours = [cell for cell in sample if len(own) > 2 and own in header_key(as_text(cell))]
        return len(ours) == 1 < len(sample) and 10 * table.columns[column].count(ours[0]) >= len(table)

    def is_evidence(table: Table, column: int) -> bool:
        """Accept a column that names this model in some rows, and in others one that is no revision of it."""
        is_own = {names_model(as_text(cell), part_number) for cell in _sample(table, column)}
        return is_own == {True, False} and (
            _is_model_header(table.headers[column]) or own in _models(table, column)
        )

    finding = tr(
        "It seems to name other models than {part_number}. If so, delete their rows.", part_number=part_number
    )
    return ColumnSuspicion(finding, fits, roles, is_evidence)


def names_model(text: str, part_number: str) -> bool:
    """Tell whether a text names this model or a revision: "PSU-1 rev B" names PSU-1, "PSU-12" does not."""
    own = r"[\W_]*".join(map(re.escape, header_key(part_number)))
    longer = r"\d" if part_number[-1:].isdigit() else r"[^\W_]"
    return bool(re.search(rf"(?<![^\W_]){own}(?!{longer})", " ".join(header_words(text))))


def mixed_models() -> ColumnSuspicion:
    """Suspect a column of several models, in a table that is about no stated one."""

    def fits(table: Table, column: int) -> bool:
        return _is_model_header(table.headers[column]) and len(_models(table, column)) > 1

    return ColumnSuspicion(
        tr("It seems to name several models. If they wear differently, give each a file of its own."), fits
    )


def _models(table: Table, column: int) -> set[str]:
    return {header_key(as_text(cell)) for cell in _sample(table, column)}


def _is_model_header(header: str) -> bool:
    return bool(_MODEL_NAMES.fullmatch(key := header_key(header)) or _PART_NUMBER_NAMES.fullmatch(key))


def _sample(table: Table, column: int) -> list[Cell]:
    return list(islice((cell for cell in table.distinct(column) if not is_blank(as_text(cell))), _SAMPLE))


def _has_word(table: Table, column: int, words: str) -> bool:
    return not set(words.split()).isdisjoint(header_words(table.headers[column]))


def has_only_words(table: Table, column: int, words: Collection[str]) -> bool:
    """Tell whether a header is made of these words and numbers alone."""
    return all(word in words or word.isdigit() for word in header_words(table.headers[column]))


def _has_figures(table: Table, column: int, harmless: Collection[str] = ("0",)) -> bool:
    """Tell whether most values are numbers, with or without a unit, and not all of them harmless."""
    sample = _sample(table, column)
    figures = [as_text(cell) for cell in sample if is_figure(cell)]
    telling = any(re.sub(r"[.,]0{1,2}$", "", figure) not in harmless for figure in figures)
    return telling and 2 * len(figures) >= len(sample)


def is_figure(cell: Cell) -> bool:
    """Tell whether a cell is a number, with or without a unit of time. A date such as 1.2.2024 is not."""
    text = as_text(cell)[:60]
    is_date = re.fullmatch(r"\d\d?\.\d\d?\.\d{2,4}", text)
    return not is_date and bool(_FIGURE.fullmatch(text) or stated_unit(cell))


def _are_counts(cells: Iterable[Cell]) -> bool:
    return all(as_text(cell).isdigit() and len(as_text(cell)) < 3 for cell in cells)


def _figures_under(words: str, names: re.Pattern[str]) -> Callable[[Table, int], bool]:
    def fits(table: Table, column: int) -> bool:
        by_name = _has_word(table, column, words) or names.fullmatch(
            " ".join(header_words(table.headers[column]))
        )
        return bool(by_name) and _has_figures(table, column)

    return fits
