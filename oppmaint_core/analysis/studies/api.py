"""What the window and the commands use of the studies. Anything that takes `progress` is slow."""

from oppmaint_core.analysis.studies.catalogue import STUDIES, Asks, Request, StudyKind
from oppmaint_core.analysis.studies.findings import Chart, Findings, Section
from oppmaint_core.analysis.studies.forecast.findings import forecast_findings
from oppmaint_core.analysis.studies.forecast.returns import DEFAULT_DAYS, forecast_from_history
from oppmaint_core.analysis.studies.guide.findings import guide_document
from oppmaint_core.analysis.studies.life_cycle.findings import life_cycle_findings
from oppmaint_core.analysis.studies.life_cycle.study import study_life_cycle
from oppmaint_core.analysis.studies.life_cycle.switch import SwitchGain, save_switch, switch_gain
from oppmaint_core.analysis.studies.phrases import sample_note
from oppmaint_core.analysis.studies.simulation.workload import (
    DEFAULT_UNITS,
    DEFAULT_YEARS,
    checked_run,
    usual_years,
)
from oppmaint_core.analysis.studies.subjects import bench_unit, units_in_table
from oppmaint_core.analysis.studies.worth.figures import YearlyWorth
from oppmaint_core.analysis.studies.worth.study import yearly_worth

__all__ = [
    "DEFAULT_DAYS",
    "DEFAULT_UNITS",
    "DEFAULT_YEARS",
    "STUDIES",
    "Asks",
    "Chart",
    "Findings",
    "Request",
    "Section",
    "StudyKind",
    "SwitchGain",
    "YearlyWorth",
    "bench_unit",
    "checked_run",
    "forecast_findings",
    "forecast_from_history",
    "guide_document",
    "life_cycle_findings",
    "sample_note",
    "save_switch",
    "study_life_cycle",
    "switch_gain",
    "units_in_table",
    "usual_years",
    "yearly_worth",
]
