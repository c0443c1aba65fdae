"""A small synthetic unit type with quantities: two fans, four capacitors and a board."""

from oppmaint_core.model.type_file import unit_type_from

POLICY = {
    "logistic_cost": 650,
    "labour_rate": 55,
    "interest_rate": 0.12,
    "horizon_days": 730,
    "min_reliability": 0.85,
    "min_reliability_days": 180,
}


def drive(policy=None, **changes):
    """Each keyword is a component's id, with the keys to change in it."""
    components = [
        {"id": "FAN", "name": "Fan", "quantity": 2, "cost": 18, "shape": 2.5, "mean": 2200},
        {
            "id": "CAP",
            "name": "Capacitor",
            "quantity": 4,
            "cost": 12,
            "shape": 4,
            "mean": 3300,
            "remove_first": ["FAN"],
        },
        {"id": "BOARD", "name": "Board", "cost": 210, "shape": 1.2, "mean": 9000},
    ]
    for component in components:
        lifetime = {"family": "weibull", "shape": component.pop("shape"), "mean": component.pop("mean")}
        component.update({"lifetime": lifetime, "disassembly_hours": 0.2, **changes.get(component["id"], {})})
    return unit_type_from(
        {
            "part_number": "DRIVE-1",
            "currency": "EUR",
            "policy": POLICY | (policy or {}),
            "component": components,
        }
    )
