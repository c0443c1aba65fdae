"""The names of a policy's figures, and their values as text, for forms, reports and revisions alike."""

from oppmaint_core import formatting as fmt
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.unit_type import Objective, Policy

POLICY_LABELS = {
    "objective": N_("Objective"),
    "logistic_cost": N_("Logistic cost of a return"),
    "labour_rate": N_("Labour rate"),
    "min_reliability": N_("Target chance (floor)"),
    "min_reliability_days": N_("Target period"),
    "interest_rate": N_("Interest rate"),
    "service_years": N_("Years left in use"),
    "service_life_years": N_("Typical service life"),
    "service_ends": N_("Service ends"),
    "new_unit_cost": N_("Price of a new unit"),
    "horizon_days": N_("Planning horizon"),
    "waste_weight": N_("Weight of unused life"),
    "waste_basis": N_("Basis of unused life"),
}
OBJECTIVE_LABELS: dict[Objective, str] = {
    "whole_life": N_("Least cost over the whole life"),
    "next_failure": N_("Least cost up to the next failure"),
}
WASTE_BASIS_LABELS = {"component": N_("Each part by its own age"), "published": N_("As printed in the paper")}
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
    new_unit, life, end = policy.new_unit_cost, policy.service_life_years, policy.service_ends
    not_given = tr("not given")
    return {
        "objective": tr(OBJECTIVE_LABELS[policy.objective]),
        "logistic_cost": exact_money(policy.logistic_cost, currency),
        "labour_rate": tr("{amount} an hour", amount=exact_money(policy.labour_rate, currency)),
        "min_reliability": fmt.exact_percent(policy.min_reliability),
        "min_reliability_days": fmt.days(policy.min_reliability_days),
        "interest_rate": tr("{rate} a year", rate=fmt.exact_percent(policy.interest_rate)),
        "service_years": fmt.years(policy.service_years),
        "service_life_years": not_given if life is None else fmt.years(life),
        "service_ends": not_given if end is None else fmt.day(end),
        "new_unit_cost": not_given if new_unit is None else exact_money(new_unit, currency),
        "horizon_days": fmt.period(policy.horizon_days),
        "waste_weight": fmt.plain_number(policy.waste_weight),
        "waste_basis": tr(WASTE_BASIS_LABELS[policy.waste_basis]),
    }


def policy_rows(policy: Policy, currency: str) -> list[tuple[str, str]]:
    """Give the name and the value of each figure that is set and has an effect."""
    texts = policy_texts(policy, currency)
    keys = (key for key in keys_used_by(policy.objective) if getattr(policy, key) is not None)
    return [(tr(POLICY_LABELS[key]), texts[key]) for key in keys]
