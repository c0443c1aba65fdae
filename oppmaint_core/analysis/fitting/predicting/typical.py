"""What a type says of the units that came back lately, each as it left the workshop."""

import math

import numpy as np

from oppmaint_core.analysis.fitting.history.tables import History, sums
from oppmaint_core.analysis.fitting.joint.summary import multiplier
from oppmaint_core.analysis.fitting.predicting.hazards import Hazards
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook
from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.model.fleet import UnitRisk
from oppmaint_core.model.unit_type import UnitType

_LATEST_RETURNS = 300
# The plans that a unit is offered leave it about this share of the wear that it came with.
_WEAR_LEFT = 0.6


def latest(history: History, among: Indices, most: int) -> Indices:
    """Keep the latest of these visits."""
    return among[np.argsort(history.visits.day[among], kind="stable")[-most:]]


def after_visits(unit_type: UnitType, history: History, visits: Indices) -> FleetOutlook:
    """Give an outlook with a unit for each of these visits, as that unit was when it had been repaired."""
    units = history.of_units(history.visits.unit[visits])
    return FleetOutlook(unit_type, units.until(history.visits.clock[visits]))


def own_multipliers(outlook: FleetOutlook) -> Floats:
    """Give each unit's frailty as one multiplier, at the fleet's present level.

    A unit whose frailty is in doubt lasts a little better than one that surely has the mean (Jensen's
    inequality). The solver takes a plain multiplier, so this allows for that over the floor's period.
    """
    days = np.full(len(outlook.history.units), outlook.unit_type.policy.min_reliability_days)
    blur = np.maximum(
        outlook.frailty_doubt * _WEAR_LEFT * outlook.wear_ahead(days, outlook.fleet.level), 1e-9
    )
    return np.asarray(outlook.frailty * outlook.fleet.level * np.log1p(blur) / blur)


def typical_risk(unit_type: UnitType, history: History) -> UnitRisk:
    """Average the multipliers of the units that came back lately, each piece by the risk that it carries."""
    visits = latest(history, np.flatnonzero(history.returns), _LATEST_RETURNS)
    if not len(visits):
        return UnitRisk(running_days=float(np.median(history.units.end)))
    outlook = after_visits(unit_type, history, visits)
    own, ages, hazards = own_multipliers(outlook), outlook.ages, Hazards(unit_type)
    quantities = [component.quantity for component in unit_type.components]
    component = np.repeat(np.arange(len(quantities)), quantities)
    later = hazards.cumulative(component[:, None], ages + unit_type.policy.min_reliability_days)
    risk = np.clip(later - hazards.cumulative(component[:, None], ages), 1e-100, 10)

    def by_component(multipliers: Floats, weights: Floats) -> Floats:
        totals = (
            sums(component, each.sum(axis=1), len(quantities)) for each in (multipliers * weights, weights)
        )
        return np.divide(*totals)

    overall = multiplier(float((outlook.renewed * own).mean()))
    kept, renewed = (
        {
            name: multiplier(value)
            for name, value in zip(unit_type.ids, values.tolist(), strict=True)
            if not math.isclose(value, overall, rel_tol=0.01)
        }
        for values in (
            by_component(outlook.kept * own, risk),
            by_component(outlook.renewed * own, np.ones(ages.shape)),
        )
    )
    running_days = round(float(np.median(outlook.history.units.end)))
    return UnitRisk(overall=overall, kept=kept, renewed=renewed, running_days=running_days)
