"""Synthetic repair centres whose true lifetimes are known, for testing what is learnt from their history."""

import math
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.lifetimes.families import LIFETIME_CLASSES, Weibull
from oppmaint_core.model.lifetimes.learnt import NO_GUESS
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.lifetimes.wear import parameters_of
from oppmaint_core.model.pieces import pieces_of
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.type_file import unit_type_from
from tests.drives import POLICY

TODAY = date(2026, 6, 30)
_AUTHOR = Author("Bench 1", "")
_FAMILY_ODDS = {"weibull": 0.55, "exponential": 0.15, "lognormal": 0.1, "gamma": 0.1, "loglogistic": 0.1}


class Unit(NamedTuple):
    records: list
    # Of each piece today.
    true_ages: np.ndarray


def type_of(*lifetimes, source="given", quantities=None, **keys):
    """A type with the components C0, C1 and so on."""
    components = [
        {
            "id": f"C{n}",
            "quantity": int(quantities[n]) if quantities else 1,
            "cost": 30,
            "disassembly_hours": 0.2,
            "lifetime": {"family": lifetime.family, **parameters_of(lifetime)},
            "lifetime_source": source,
        }
        for n, lifetime in enumerate(lifetimes)
    ]
    return unit_type_from({"part_number": "SIM-1", "policy": POLICY, "component": components, **keys})


def stretched(lifetime, factor):
    """The same lifetime, `factor` times as long."""
    shape, log_scale = lifetime.shape_and_log_scale()
    return lifetime.of(shape, log_scale + math.log(factor))


def random_types(rng, source):
    """A true type, and the same type as a supervisor would state it: typically off by a factor of two."""
    count, common_error = rng.integers(6, 17), rng.normal(0, 0.4)
    truths, guesses = [], []
    for _ in range(count):
        family = LIFETIME_CLASSES[rng.choice(list(_FAMILY_ODDS), p=list(_FAMILY_ODDS.values()))]
        steepness = math.exp(rng.uniform(math.log(0.7), math.log(5))) if family.has_shape() else 1.0
        median = 365 * math.exp(rng.uniform(math.log(5), math.log(120 / steepness)))
        truth = family.of(float(family.shape_for(np.array(steepness))), 0.0)
        truths.append(stretched(truth, median / LifetimeSet([truth]).age_at_hazard(np.log([2.0]))[0]))
        felt = steepness * math.exp(rng.normal(0, 0.5))
        pattern = min((0.7, 1.0, 1.5, 2.5, 4.0), key=lambda shape: abs(math.log(shape / felt)))
        guess = Weibull(shape=pattern, mean=median * math.exp(common_error + rng.normal(0, 0.8)))
        guesses.append(NO_GUESS if source == "unknown" else guess)
    quantities = list(rng.choice([1, 1, 1, 1, 2, 3, 4], count))
    return type_of(*truths, quantities=quantities), type_of(*guesses, source=source, quantities=quantities)


def simulate(truth, units, years, rng, worse_after=None):
    """Units sold evenly over some years, and repaired by a workshop that does not note which piece failed.

    With `worse_after`, as (days before today, factor), parts fitted from then on last that much less.
    """
    pieces = pieces_of(truth)
    lifetimes = LifetimeSet([piece.component.lifetime for piece in pieces])

    def new_lives(day):
        lives = np.ceil(lifetimes.age_at_hazard(rng.exponential(size=len(pieces))))
        worse = worse_after and (TODAY - day).days <= worse_after[0]
        return np.maximum(np.ceil(lives / worse_after[1]) if worse else lives, 1)

    simulated = []
    for number in range(units):
        day = TODAY - timedelta(int(rng.integers(30, 365 * years)))
        facts, ages, lives = [], np.zeros(len(pieces)), new_lives(day)
        while (run := (lives - ages).min()) <= (TODAY - day).days:
            back = day + timedelta(int(run))
            failed = (ages := ages + run) >= lives
            names = tuple(piece.component.id for piece, gone in zip(pieces, failed, strict=True) if gone)
            facts += [(STAY, Stay(day, back)), (REPAIR, Repair(back, names))]
            day = min(back + timedelta(int(rng.integers(3, 20))), TODAY)
            ages, lives = np.where(failed, 0, ages), np.where(failed, new_lives(day), lives)
        facts.append((STAY, Stay(day, TODAY, open=True)))
        records = [kind.record(_AUTHOR, truth.part_number, f"U{number}", fact) for kind, fact in facts]
        simulated.append(Unit(records, ages + (TODAY - day).days))
    return simulated


def timelines_of(unit_type, units):
    return [build_timeline(unit_type, unit.records) for unit in units]


def state_of(timeline):
    """The unit as the bench would have it today."""
    lives = {piece: of_piece[-1] for piece, of_piece in timeline.lives.items()}
    return UnitState(
        ages={piece: life.age for piece, life in lives.items()},
        estimated={piece for piece, life in lives.items() if life.is_estimate},
        maybe_older={piece: life.maybe_older for piece, life in lives.items() if life.maybe_older},
    )


def chance(unit_type, ages, days=180.0):
    """That a series unit with these ages, one for each piece, lasts so many days."""
    lifetimes = LifetimeSet([piece.component.predictive for piece in pieces_of(unit_type)])
    return math.exp(-lifetimes.hazard_ahead(np.array(list(ages), dtype=float), np.array([days])).sum())
