"""The XML spreadsheets of Excel 2003, which many systems still export under the name .xls."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from oppmaint_core.formats.tables.limits import Allowance
from oppmaint_core.formats.tables.sheets.number_formats import DATE, NumberFormat, number_format
from oppmaint_core.formats.tables.sheets.sheet import Merge, SheetBuilder, Tab
from oppmaint_core.formats.tables.sheets.xml_parts import attribute, walk
from oppmaint_core.formats.tables.values.cells import ERROR, UNCALCULATED, Cell, error_in, tidy
from oppmaint_core.formats.tables.values.date_spellings import DAY_ZERO, DAY_ZERO_1904

# Some formats are given by name. Those not listed add nothing to a number.
_NAMED_FORMATS = dict.fromkeys(("General Date", "Long Date", "Medium Date", "Short Date"), DATE)
_NAMED_FORMATS |= dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "h:mm")
_NAMED_FORMATS |= dict.fromkeys(("General Number", "Currency", "Euro Currency", "Standard"), "")
_NAMED_FORMATS |= dict.fromkeys(("Percent", "Scientific", "Yes/No", "True/False", "On/Off"), "")
_NAMED_FORMATS["Fixed"] = "0.00"


def xml_spreadsheet_tabs(chunks: Iterable[bytes], allowance: Allowance) -> list[Tab]:
    formats: dict[str, NumberFormat] = {}
    builders: list[SheetBuilder] = []
    hidden, day_zero, number = set(), DAY_ZERO, 0
    for name, element in walk(chunks, ("Row", "Style", "Date1904", "Visible"), ("Worksheet",)):
        if name == "Row":
            number = int(attribute(element, "Index") or number + 1)
            _read_row(element, number, builders[-1], formats)
            number += int(attribute(element, "Span") or 0)
        elif name == "Worksheet":
            builders.append(SheetBuilder(attribute(element, "Name"), allowance))
            number = 0
        elif name == "Style" and (shown := element.find("{*}NumberFormat")) is not None:
            code = attribute(shown, "Format")
            formats[attribute(element, "ID")] = number_format(_NAMED_FORMATS.get(code, code), day_zero)
        elif name == "Date1904":
            day_zero = DAY_ZERO_1904
        elif name == "Visible" and "Hidden" in (element.text or ""):
            hidden.add(builders[-1].name)
    return [Tab.of(builder.sheet(day_zero), builder.name in hidden) for builder in builders]


def _read_row(row: Element, number: int, builder: SheetBuilder, formats: dict[str, NumberFormat]) -> None:
    column = 0
    for cell in row.iterfind("{*}Cell"):
        column = int(attribute(cell, "Index") or column + 1) - 1
        builder.put(column, _cell(cell, formats.get(attribute(cell, "StyleID"), number_format(""))))
        across, down = int(attribute(cell, "MergeAcross") or 0), int(attribute(cell, "MergeDown") or 0)
        builder.merge(Merge(number, column, number + down, column + across))
        column += 1 + across
    builder.end_row(number, hidden=attribute(row, "Hidden") == "1")


def _cell(cell: Element, shown: NumberFormat) -> Cell:
    if (data := cell.find("{*}Data")) is None:
        return UNCALCULATED if attribute(cell, "Formula") else ""
    kind, text = attribute(data, "Type"), tidy("".join(data.itertext()))
    if kind == "Error":
        return text if error_in(text) else ERROR
    if kind == "Boolean":
        return "TRUE" if text == "1" else "FALSE"
    try:
        if kind == "Number":
            return shown.number(float(text))
        if kind == "DateTime":
            return shown.iso_time(text)
    except ValueError:
        return text
    return shown.text(text)
