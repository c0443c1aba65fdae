"""Limits on the size of a study, which keep it to minutes."""

from oppmaint_core.analysis.studies.simulation.advice import advice_rule, with_figures
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import number, plain_number
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress

DEFAULT_YEARS, MAX_YEARS = 15, 100
DEFAULT_UNITS, MIN_UNITS, MAX_UNITS = 2000, 2, 100_000
MAX_SEED = 2**32 - 1
# The life-cycle study simulates the advice three times. Other studies size their runs for as many passes, so
# that they simulate the same units and their figures agree.
USUAL_PASSES = 3
# Decisions times pieces, when each unit is decided and explained on its own.
_MOST_ONE_AT_A_TIME = 2_000_000
# Decisions times the square of the pieces, when many units are decided together.
_MOST_TOGETHER = 2_000_000_000
_MOST_DECISIONS = 5_000_000
# Where the user gives no size, a simulation takes this share of the limit at most.
_USUAL_SHARE = 0.02
# Units times pieces in the trial run that tells how much work a study will be.
_PILOT_PIECES = 400
_FEWEST_USUAL_UNITS = 20


def checked_run(years: float, units: float, seed: int = 0) -> Run:
    """Make a run of the size that a user gave, or refuse it."""
    if not 0 < years <= MAX_YEARS:
        raise InputError(
            tr(
                "Years: {value} is out of range. Give more than 0, up to {most}.",
                value=plain_number(years),
                most=MAX_YEARS,
            )
        )
    if not MIN_UNITS <= units <= MAX_UNITS or units % 1:
        raise InputError(
            tr(
                "Units: {value} cannot be simulated. Give a whole number from {least} to {most}.",
                value=plain_number(units),
                least=MIN_UNITS,
                most=number(MAX_UNITS),
            )
        )
    return Run(years, int(units), checked_seed(seed))


def checked_seed(seed: int) -> int:
    if not 0 <= seed <= MAX_SEED:
        raise InputError(tr("Seed: {value} is out of range. Give 0 to {most}.", value=seed, most=MAX_SEED))
    return seed


def usual_decisions(unit_type: UnitType) -> float:
    """Say how many decisions a simulation makes at most when the user does not choose its size."""
    return _USUAL_SHARE * _most_together(unit_type)


def usual_years(unit_type: UnitType) -> float:
    """Give the years to simulate by default, which are those that whole-life advice plans for."""
    return min(unit_type.policy.service_years, MAX_YEARS)


def usual_run(unit_type: UnitType, years: float, progress: Progress, passes: int = USUAL_PASSES) -> Run:
    """Choose as many units as can be followed `passes` times within seconds, up to the default."""
    fitting = usual_decisions(unit_type) / max(1.0, passes * _returns_per_unit(unit_type, years, progress))
    units = min(DEFAULT_UNITS, max(_FEWEST_USUAL_UNITS, int(fitting)))
    return Run(years, units - units % (100 if units > 500 else 10))


def check_simulation(unit_type: UnitType, run: Run, passes: int, progress: Progress) -> None:
    """Refuse a run if following the advice through it `passes` times would take too long."""
    decisions_each = passes * _returns_per_unit(unit_type, run.years, progress)
    _check(run.units, decisions_each, _most_together(unit_type), tr("Or simulate fewer years."))


def check_workload(unit_type: UnitType, units: int, decisions_each: int, *, together: bool = False) -> None:
    """Refuse a study that decides too many given units."""
    limit = _most_together(unit_type) if together else _MOST_ONE_AT_A_TIME // len(unit_type.piece_ids)
    _check(units, decisions_each, limit)


def _most_together(unit_type: UnitType) -> int:
    return min(_MOST_DECISIONS, _MOST_TOGETHER // len(unit_type.piece_ids) ** 2)


def _returns_per_unit(unit_type: UnitType, years: float, progress: Progress) -> float:
    """Count the returns of a few units under the paper's rule, which needs no preparing."""
    rule = advice_rule(with_figures(unit_type, objective="next_failure"))
    pilot = Run(years, min(50, max(1, _PILOT_PIECES // len(unit_type.piece_ids))))
    return float(simulate(unit_type, rule, pilot, lambda *_: progress(0, tr("Starting"))).returns.mean())


def _check(units: int, decisions_each: float, limit: int, other_cure: str = "") -> None:
    if units * decisions_each > limit:
        refusal = tr(
            "This study would take about {decisions} decisions, and the limit for a type of this size is "
            "{limit}. Keep the number of units to {units}.",
            decisions=number(units * decisions_each),
            limit=number(limit),
            units=number(int(limit / decisions_each)),
        )
        raise InputError(f"{refusal} {other_cure}".strip())
