"""Phrases that several studies use."""

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.simulation.engine import Run
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.samples import is_sample

INTERVAL_NOTE = N_(
    "Ranges in brackets are 95 % confidence intervals. They cover the simulation's own noise, "
    "not errors in the lifetimes or prices."
)


def rounded(value: float, digits: int = 2) -> str:
    """Round a simulated figure to the digits that are known, as the bench does its savings."""
    return fmt.number(fmt.rounded(value, digits), 1 if 0.05 <= abs(value) < 1 else 0)


def about(amount: float, unit_type: UnitType) -> str:
    """Word the size of a simulated sum of money. The sentence around it must give the sign."""
    size = fmt.rounded(abs(amount))
    return tr("about {amount}", amount=fmt.money(size, unit_type.currency, 1 if 0.05 <= size < 1 else 0))


def per_unit(amount: float, unit_type: UnitType, whole: float = 0.0) -> str:
    """Word an amount per unit, as in "about 120 EUR a unit (12 %)". With a `whole`, add its share of that."""
    if whole <= 0:
        return tr("{amount} a unit", amount=about(amount, unit_type))
    share = fmt.percent(abs(amount) / whole, 1 if abs(amount) / whole < 0.095 else 0)
    return tr("{amount} a unit ({share})", amount=about(amount, unit_type), share=share)


def floor_of(unit_type: UnitType) -> str:
    return fmt.exact_percent(unit_type.policy.min_reliability)


def floor_period(unit_type: UnitType) -> str:
    return fmt.period(unit_type.policy.min_reliability_days)


def back_early_title(unit_type: UnitType) -> str:
    return tr("Back within {period} (%)", period=floor_period(unit_type))


def in_money(title: str, unit_type: UnitType) -> str:
    """Add the currency, if the type has one, to the title of a column or an axis."""
    return f"{title} ({unit_type.currency})" if unit_type.currency else title


def sample_note(unit_type: UnitType) -> str:
    return tr("Sample data: no figure here is field data.") if is_sample(unit_type.part_number) else ""


def simulation_basis(unit_type: UnitType, run: Run) -> list[str]:
    """Say what a simulation of new units did, and what it counts."""
    basis = [
        tr_count(
            "{count} new unit simulated for {years}, with seed {seed}. Every rule meets the same lives of "
            "parts.",
            "{count} new units simulated for {years}, with seed {seed}. Every rule meets the same lives of "
            "parts.",
            run.units,
            years=fmt.years(run.years),
            seed=run.seed,
        ),
        tr(
            "Only cash counts: logistics, parts and labour at each return, discounted to the first "
            "installation at {rate} a year.",
            rate=fmt.exact_percent(unit_type.policy.interest_rate),
        ),
    ]
    if unit_type.fleet:
        basis.append(
            tr("The units behave as the fleet has been learnt to, repair faults and retirement included.")
        )
    if end := unit_type.policy.service_ends:
        basis.append(tr("No return is counted after {day}, when service ends.", day=fmt.day(end)))
    return basis
