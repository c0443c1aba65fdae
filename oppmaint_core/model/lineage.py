"""Keeping records attached to their components when one version of a type replaces another."""

from datetime import date
from typing import TypeVar

from oppmaint_core.model.fleet import FleetBehaviour, RecordCheck
from oppmaint_core.model.unit_type import Component, UnitType
from oppmaint_core.schema import Frozen

_Model = TypeVar("_Model", bound=Frozen)


def names_of(component: Component) -> tuple[str, ...]:
    return (component.id, *component.former_ids)


def namesakes(stored: UnitType, incoming: UnitType) -> dict[str, Component]:
    """Map each id of `incoming` to the same component in `stored`, found by a present or former id."""
    owners = {name.casefold(): component for component in stored.components for name in names_of(component)}
    # Reversed, so that a match on the present id comes last and wins.
    names = ((c.id, name.casefold()) for c in incoming.components for name in reversed(names_of(c)))
    return {present: owners[name] for present, name in names if name in owners}


def newcomers(stored: UnitType, incoming: UnitType) -> list[Component]:
    """List the components of `incoming` that `stored` does not have under any id."""
    known = namesakes(stored, incoming)
    return [component for component in incoming.components if component.id not in known]


def untracked_newcomers(stored: UnitType, incoming: UnitType) -> list[Component]:
    """List the new components for which nobody has said from when the history covers them."""
    return [component for component in newcomers(stored, incoming) if not component.tracked_since]


def carry_history(stored: UnitType, incoming: UnitType) -> UnitType:
    """Copy into `incoming` the former ids, retired ids and tracking dates that `stored` has.

    A file written before a component was renamed would otherwise cut it off from its repairs, and its
    ages would come out too high.
    """
    claimed, earlier = set(incoming.current_ids()), namesakes(stored, incoming)

    def claim(names: tuple[str, ...]) -> tuple[str, ...]:
        free = {name.casefold(): name for name in names if name.casefold() not in claimed}
        claimed.update(free)
        return tuple(free.values())

    retired = claim(incoming.retired_ids)
    components = []
    for component in incoming.components:
        inherited = {}
        if before := earlier.get(component.id):
            inherited = {
                "former_ids": component.former_ids + claim(names_of(before)),
                "tracked_since": component.tracked_since or before.tracked_since,
            }
        components.append(component.model_copy(update=inherited))
    retired += claim((*stored.retired_ids, *(name for c in stored.components for name in names_of(c))))
    return incoming.model_copy(update={"components": tuple(components), "retired_ids": retired})


def keep_learning(stored: UnitType, incoming: UnitType) -> UnitType:
    """Keep each learnt lifetime for which `incoming` only repeats the guess that it was learnt from.

    Otherwise the centre's first type file, imported again for a new price, would bring the guesses back.
    """
    earlier = namesakes(stored, incoming)

    def kept(component: Component) -> Component:
        before = earlier.get(component.id)
        if not before or not (learnt := before.learning):
            return component
        if (component.lifetime, component.lifetime_source) != (learnt.prior, learnt.prior_source):
            return component
        fields = {"lifetime": before.lifetime, "lifetime_source": before.lifetime_source, "learnt": learnt}
        return component.model_copy(update=fields)

    components = tuple(map(kept, incoming.components))
    # The lifetimes were learnt together with the fleet's behaviour, and are wrong without it.
    fleet = incoming.fleet or (stored.fleet if components != incoming.components else None)
    return without_stale_check(stored, incoming.model_copy(update={"components": components, "fleet": fleet}))


def without_stale_check(stored: UnitType, incoming: UnitType) -> UnitType:
    """Withdraw "checked", or a likely miss, if an edit has changed the predictions since the back-test.

    A type that has been learnt again brings a check of its own, which stays.
    """
    old, new = stored.fleet, incoming.fleet
    if not (old and new) or new.check.state == "does_not_match":
        return incoming
    if new.check.state != "checked" and not new.check.miss:
        return incoming
    if (new.returns, new.check.known_until) != (old.returns, old.check.known_until):
        return incoming
    same_period = stored.policy.min_reliability_days == incoming.policy.min_reliability_days
    if old.check.state == new.check.state and same_period and _fail_alike(stored, incoming):
        return incoming
    # The size of past prediction errors still applies, so it is kept.
    unchecked = RecordCheck(**new.check.model_dump(include={"known_until", "margin", "forecast_spread"}))
    return incoming.model_copy(update={"fleet": new.model_copy(update={"check": unchecked})})


def _fail_alike(stored: UnitType, incoming: UnitType) -> bool:
    """Tell whether two versions of a type have the same pieces, lifetimes and redundancy."""

    def risks(unit_type: UnitType) -> dict[str, tuple[object, ...]]:
        needed = {name: group.needed for group in unit_type.redundancy for name in group.components}
        return {c.id: (c.predictive, c.quantity, needed.get(c.id)) for c in unit_type.components}

    earlier = namesakes(stored, incoming)
    by_stored_id = {
        earlier[name].id if name in earlier else name: each for name, each in risks(incoming).items()
    }
    return by_stored_id == risks(stored)


def fleet_after_renaming(fleet: FleetBehaviour, before: Component, after: Component) -> FleetBehaviour:
    """Replace a renamed component's old id by its new one in all the fleet's figures."""
    names = dict(zip(before.piece_ids, after.piece_ids, strict=False)) | {before.id: after.id}

    def renamed(model: _Model, *keys: str) -> _Model:
        return model.model_copy(update={k: names.get(getattr(model, k), getattr(model, k)) for k in keys})

    multipliers = {
        key: {names.get(name, name): value for name, value in getattr(fleet.typical, key).items()}
        for key in ("kept", "renewed")
    }
    changes = {
        "pairs": tuple(renamed(pair, "cause", "victim") for pair in fleet.pairs),
        "differences": tuple(renamed(difference, "component") for difference in fleet.differences),
        "typical": fleet.typical.model_copy(update=multipliers),
    }
    return fleet.model_copy(update=changes)


def tracked_from(unit_type: UnitType, components: list[Component], day: date) -> UnitType:
    """Mark these components as tracked from `day`, so that their age in older units counts as unknown."""
    late = {component.id for component in components if not component.tracked_since}
    marked = (
        c.model_copy(update={"tracked_since": day}) if c.id in late else c for c in unit_type.components
    )
    return unit_type.model_copy(update={"components": tuple(marked)})
