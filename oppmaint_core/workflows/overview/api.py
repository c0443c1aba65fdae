"""This is what the window may use of the overview."""

from oppmaint_core.analysis.watch.acknowledging import Acknowledgements
from oppmaint_core.analysis.watch.wording import chart, units_concerned
from oppmaint_core.workflows.overview.attention import Matter, headline, matters
from oppmaint_core.workflows.overview.overview import Overview, TypeStanding, is_in_use, read_overview
from oppmaint_core.workflows.overview.papers import overview_document, overview_sheets, serials_sheet
from oppmaint_core.workflows.overview.renewal import (
    outdated_types,
    renew_alarms_and_states,
    renew_figures,
    renew_for_the_bench,
)
from oppmaint_core.workflows.overview.tables import basis, by_urgency, stock_note, stock_table, types_table

__all__ = [
    "Acknowledgements",
    "Matter",
    "Overview",
    "TypeStanding",
    "basis",
    "by_urgency",
    "chart",
    "headline",
    "is_in_use",
    "matters",
    "outdated_types",
    "overview_document",
    "overview_sheets",
    "read_overview",
    "renew_alarms_and_states",
    "renew_figures",
    "renew_for_the_bench",
    "serials_sheet",
    "stock_note",
    "stock_table",
    "types_table",
    "units_concerned",
]
