"""The names of a policy's figures, and their values as text, for forms, reports and revisions alike."""

from oppmaint_core import formatting as fmt
from oppmaint_core.model.unit_type import Objective, Policy

POLICY_LABELS = {
    "objective": "Objective",
    "logistic_cost": "Logistic cost of a return",
    "labour_rate": "Labour rate",
    "min_reliability": "Reliability floor",
    "min_reliability_days": "Floor period",
    "interest_rate": "Interest rate",
    "service_years": "Service left",
    "new_unit_cost": "Price of a new unit",
    "horizon_days": "Planning horizon",
    "waste_weight": "Weight of unused life",
    "waste_basis": "Basis of unused life",
}
OBJECTIVE_LABELS: dict[Objective, str] = {
    "whole_life": "Least cost over the whole life",
    "next_failure": "Least cost up to the next failure",
}
_NOT_USED_BY: dict[Objective, tuple[str, ...]] = {
    "whole_life": ("horizon_days", "waste_weight", "waste_basis"),
    "next_failure": ("service_years", "new_unit_cost"),
}


def keys_used_by(objective: Objective) -> list[str]:
    """List the keys of a policy that have an effect under this objective."""
    return [key for key in POLICY_LABELS if key not in _NOT_USED_BY[objective]]


def exact_money(amount: float, currency: str) -> str:
    """Write an amount with two decimal places, or with more if it was given with more."""
    places = next((places for places in range(2, 8) if round(amount, places) == amount), 8)
    return fmt.money(amount, currency, places)


def policy_texts(policy: Policy, currency: str) -> dict[str, str]:
    """Give the value of every key of the policy as text, with its unit."""
    new_unit = policy.new_unit_cost
    return {
        "objective": OBJECTIVE_LABELS[policy.objective].lower(),
        "logistic_cost": exact_money(policy.logistic_cost, currency),
        "labour_rate": f"{exact_money(policy.labour_rate, currency)} an hour",
        "min_reliability": fmt.exact_percent(policy.min_reliability),
        "min_reliability_days": _with_unit(policy.min_reliability_days, "day"),
        "interest_rate": f"{fmt.exact_percent(policy.interest_rate)} a year",
        "service_years": _with_unit(policy.service_years, "year"),
        "new_unit_cost": "not given" if new_unit is None else exact_money(new_unit, currency),
        "horizon_days": fmt.period(policy.horizon_days),
        "waste_weight": fmt.plain_number(policy.waste_weight),
        "waste_basis": policy.waste_basis,
    }


def _with_unit(amount: float, unit: str) -> str:
    return f"{fmt.plain_number(amount)} {unit}{'' if amount == 1 else 's'}"
