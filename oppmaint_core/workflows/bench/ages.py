"""Each piece's age on the bench, where it comes from, and why it may be wrong."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import has_unit, parse_typed_age
from oppmaint_core.history.units.lives import Life
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.workflows.bench.known_unit import KnownUnit
from oppmaint_core.workflows.bench.visit import Visit

# A bare number up to this may have been meant as years.
_MOST_YEARS = 30


class Age(NamedTuple):
    days: float | None
    source: str
    estimated: bool = False
    # Why the typed text cannot be read.
    problem: str = ""
    # True if one of the component's pieces has this age, but no record says that it is this one.
    position_assumed: bool = False
    # The days by which it may be older, because no record says which of several pieces was replaced.
    maybe_older: float = 0.0

    @property
    def full_source(self) -> str:
        return f"{self.source}; position assumed" if self.position_assumed else self.source


def ages_on_bench(known_unit: KnownUnit, timeline: Timeline, visit: Visit) -> dict[str, Age]:
    """Give each piece's age. One that was typed goes before the one from history."""
    ages = {
        name: _typed_age(piece.label, name, visit)
        if name in visit.typed_ages
        else _age_on_file(timeline.lives[name][-1], name in visit.estimated)
        for name, piece in known_unit.pieces.items()
    }
    for component in known_unit.unit_type.components:
        if component.quantity > 1:
            assumed = {name: ages[name] for name in component.piece_ids if ages[name].position_assumed}
            ages.update(_allowing_for_positions(assumed, visit.failed))
    return ages


def _typed_age(label: str, name: str, visit: Visit) -> Age:
    estimated = name in visit.estimated
    try:
        return Age(
            parse_typed_age(visit.typed_ages[name]), "Estimated" if estimated else "Entered", estimated
        )
    except InputError as error:
        return Age(None, "Entered", estimated, f"{label}: {error}")


def _age_on_file(life: Life, marked_as_guess: bool) -> Age:
    return Age(
        life.age,
        life.source(),
        estimated=life.age is not None and (marked_as_guess or life.is_estimate),
        position_assumed=life.position_assumed,
        maybe_older=life.maybe_older if math.isfinite(life.maybe_older) else 0.0,
    )


def _allowing_for_positions(assumed: Mapping[str, Age], failed: frozenset[str]) -> dict[str, Age]:
    """Follow through what it means that these identical pieces may be in each other's places.

    If they are all of one age, it means nothing. If one has failed, nobody knows which ages are left.
    """
    if len({age.days for age in assumed.values()}) < 2:
        return {name: age._replace(position_assumed=False) for name, age in assumed.items()}
    leaving, doubted = {age.days for name, age in assumed.items() if name in failed}, {}
    for name, age in assumed.items():
        if name not in failed and age.days is not None and leaving - {age.days}:
            gap = max(days or 0.0 for days in leaving) - age.days
            doubted[name] = age._replace(estimated=True, maybe_older=max(age.maybe_older, gap))
    return doubted


def typing_doubts(
    known_unit: KnownUnit, visit: Visit, ages: Mapping[str, Age], on_file: Mapping[str, float | None]
) -> list[str]:
    """Point out typed ages that may be slips, since a wrong age looks like any other."""
    overruled, bare = [], []
    for name, piece in known_unit.pieces.items():
        if name not in visit.typed_ages or (days := ages[name].days) is None:
            continue
        if (known := on_file.get(name)) is not None:
            if abs(days - known) > 1:
                overruled.append(f"{piece.label} ({fmt.number(days)} d for {fmt.number(known)} d)")
        elif 0 < days <= _MOST_YEARS and not has_unit(visit.typed_ages[name]):
            bare.append(f"{piece.label} ({visit.typed_ages[name]})")
    subjects = (("Entered in place of history", overruled), ("Taken as days, not years", bare))
    return [f"{what}: {fmt.listing(names, 3)}." for what, names in subjects if names]
