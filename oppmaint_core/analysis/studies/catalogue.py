"""The list of studies. To add one, give it an entry in STUDIES: the Studies screen does the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from oppmaint_core.analysis.studies.findings import Findings
from oppmaint_core.analysis.studies.fleet.findings import fleet_findings
from oppmaint_core.analysis.studies.fleet.study import study_fleet
from oppmaint_core.analysis.studies.floor import study as floor
from oppmaint_core.analysis.studies.floor.findings import floor_findings
from oppmaint_core.analysis.studies.forecast.findings import forecast_findings
from oppmaint_core.analysis.studies.forecast.returns import DEFAULT_DAYS, forecast_from_history
from oppmaint_core.analysis.studies.guide.findings import guide_findings
from oppmaint_core.analysis.studies.guide.study import study_guide
from oppmaint_core.analysis.studies.life_cycle.findings import life_cycle_findings
from oppmaint_core.analysis.studies.life_cycle.study import study_life_cycle
from oppmaint_core.analysis.studies.sensitivity.findings import sensitivity_findings
from oppmaint_core.analysis.studies.sensitivity.study import study_sensitivity
from oppmaint_core.analysis.studies.simulation.engine import Run
from oppmaint_core.analysis.studies.simulation.workload import (
    DEFAULT_UNITS,
    USUAL_PASSES,
    checked_run,
    usual_run,
    usual_years,
)
from oppmaint_core.analysis.studies.subjects import Subjects, stored_units
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import N_
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress

# What the screen asks for beside the unit type.
Asks = Literal["nothing", "years and units", "period", "units", "units or the bench"]


@dataclass(frozen=True)
class Request:
    """What the user asked for. A field that is None gets a sensible default."""

    unit_type: UnitType
    store: Store
    years: float | None = None
    units: float | None = None
    subjects: Subjects | None = None
    days: float = DEFAULT_DAYS
    start: date | None = None

    def run(self, progress: Progress, passes: int = USUAL_PASSES) -> Run:
        """Give the size of a simulation, for a study that simulates the advice `passes` times."""
        years = usual_years(self.unit_type) if self.years is None else self.years
        run = checked_run(years, DEFAULT_UNITS if self.units is None else self.units)
        return usual_run(self.unit_type, years, progress, passes) if self.units is None else run

    def units_to_decide(self, progress: Progress) -> Subjects:
        return self.subjects or stored_units(self.store, self.unit_type, progress)


class StudyKind(NamedTuple):
    """The three texts are English until they are passed to `tr`."""

    title: str
    # The screen shows these two until the study has been run.
    question: str
    about: str
    asks: Asks
    run: Callable[[Request, Progress], Findings]


def _life_cycle(request: Request, progress: Progress) -> Findings:
    return life_cycle_findings(study_life_cycle(request.unit_type, request.run(progress), progress=progress))


def _stock(request: Request, progress: Progress) -> Findings:
    store, unit_type = request.store, request.unit_type
    forecast = forecast_from_history(store, unit_type, request.days, start=request.start, progress=progress)
    return forecast_findings(forecast, date.today())


def _floor(request: Request, progress: Progress) -> Findings:
    return floor_findings(floor.study_floor(request.unit_type, request.run(progress, floor.PASSES), progress))


def _fleet(request: Request, progress: Progress) -> Findings:
    return fleet_findings(study_fleet(request.units_to_decide(progress), progress))


def _sensitivity(request: Request, progress: Progress) -> Findings:
    return sensitivity_findings(study_sensitivity(request.units_to_decide(progress), progress))


def _guide(request: Request, progress: Progress) -> Findings:
    return guide_findings(study_guide(request.unit_type, progress))


STUDIES = (
    StudyKind(
        N_("Life cycle"),
        N_("Does the advice pay over a unit's whole life?"),
        N_(
            "Simulates new units through years of failing and being repaired, and compares the cash spent "
            "under whole-life advice, the paper's rule, the best age rule, and repairing only what failed."
        ),
        "years and units",
        _life_cycle,
    ),
    StudyKind(
        N_("What to stock"),
        N_("What will come back, and which parts will it need?"),
        N_(
            "Forecasts the returns of the units on file, and gives the stock of each part that suffices "
            "19 times in 20."
        ),
        "period",
        _stock,
    ),
    StudyKind(
        N_("Price of the floor"),
        N_("What does the reliability floor cost, and what does it buy?"),
        N_("Simulates the advice at several floors, and shows the cash and the early returns at each."),
        "years and units",
        _floor,
    ),
    StudyKind(
        N_("Fleet"),
        N_("What would the advice do for these units?"),
        N_("Decides each unit as the bench would, and adds up the gains in money, reliability and life."),
        "units",
        _fleet,
    ),
    StudyKind(
        N_("Sensitivity"),
        N_("Would other figures change the advice?"),
        N_(
            "Moves the logistic cost, the interest rate and the policy's other figures one at a time, "
            "and shows where the plans change."
        ),
        "units or the bench",
        _sensitivity,
    ),
    StudyKind(
        N_("Guide"),
        N_("From what age is each part usually worth replacing?"),
        N_("Makes one page to print and keep at the bench."),
        "nothing",
        _guide,
    ),
)
