"""Phrases that several studies use."""

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.studies.simulation.engine import Run
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.samples import is_sample

INTERVAL_NOTE = (
    "Ranges in brackets are 95 % confidence intervals. They cover the simulation's own noise, "
    "not errors in the lifetimes or prices."
)
RETIRING_NOTE = "The units retire at the end, and whole-life advice is told the service that they have left."


def rounded(value: float, digits: int = 2) -> str:
    """Round a simulated figure to the digits that are known, as the bench does its savings."""
    return fmt.number(fmt.rounded(value, digits), 1 if 0.05 <= abs(value) < 1 else 0)


def about(amount: float, unit_type: UnitType) -> str:
    """Word the size of a simulated sum of money. The sentence around it must give the sign."""
    return f"about {rounded(abs(amount))}\u00a0{unit_type.currency}".strip()


def share_in_brackets(part: float, whole: float) -> str:
    """Give " (12 %)", or nothing if there is no whole to take a share of."""
    if whole <= 0:
        return ""
    share = abs(part) / whole
    return f" ({fmt.percent(share, 1 if share < 0.095 else 0)})"


def years_in_words(years: float) -> str:
    return "1 year" if years == 1 else f"{fmt.plain_number(years)} years"


def the_floor(unit_type: UnitType) -> str:
    return f"the {fmt.exact_percent(unit_type.policy.min_reliability)} floor"


def back_early(unit_type: UnitType) -> str:
    return f"back within {fmt.period(unit_type.policy.min_reliability_days)}"


def in_money(title: str, unit_type: UnitType) -> str:
    """Add the currency, if the type has one, to the title of a column or an axis."""
    return f"{title} ({unit_type.currency})" if unit_type.currency else title


def sample_note(unit_type: UnitType) -> str:
    return "Sample data: no figure here is field data." if is_sample(unit_type.part_number) else ""


def simulation_basis(unit_type: UnitType, run: Run) -> list[str]:
    """Say what a simulation of new units did, and what it counts."""
    return [
        f"{fmt.count(run.units, 'new unit')} simulated for {years_in_words(run.years)} from the type's "
        f"lifetimes, with seed {run.seed}. Every rule meets the same lives of parts.",
        "Only cash counts: logistics, parts and labour at each return, discounted to the first installation "
        f"at {fmt.exact_percent(unit_type.policy.interest_rate)} a year.",
    ]


def what_costs_count(unit_type: UnitType) -> str:
    """Say what the bench's costs are made of under this type's objective."""
    if unit_type.policy.objective == "whole_life":
        return (
            "Savings are the bench's own: parts and labour now, and the expected cash of every later return."
        )
    return (
        "Savings are the bench's own, by the paper's rule: parts, labour, unused life thrown away and the "
        "expected cost of the next return. They are not cash."
    )
