"""Two small synthetic unit types: a drive with quantities, and a generator with nested assemblies."""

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


def generator(policy=None, **changes):
    """A fan, and two inverters that each hold a switch and a bank of two capacitors."""

    def part(code, cost, shape, mean, **keys):
        lifetime = {"family": "weibull", "shape": shape, "mean": mean}
        return {"id": code, "cost": cost, "lifetime": lifetime, **keys}

    components = [
        part("FAN", 30, 3, 2600, name="Fan", positions=["M1"]),
        {"id": "INV", "name": "Inverter", "quantity": 2, "cost": 260, "remove_first": ["FAN"]},
        part("IGBT", 120, 2, 6000, quantity=2, inside="INV", remove_first=["INV"], positions=["Q1", "Q2"]),
        {"id": "BANK", "name": "Bank", "quantity": 2, "cost": 70, "inside": "INV", "remove_first": ["INV"]},
        part("CAP", 25, 4, 3600, name="Capacitor", quantity=4, inside="BANK", remove_first=["BANK"]),
    ]
    components = [{"disassembly_hours": 0.3, **each, **changes.get(each["id"], {})} for each in components]
    return unit_type_from(
        {
            "part_number": "GEN-1",
            "currency": "EUR",
            "policy": POLICY | (policy or {}),
            "component": components,
        }
    )
