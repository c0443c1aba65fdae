"""Fleets that are small enough to work out by hand: each unit runs from day 0 to day 1,000."""

import numpy as np

from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.joint.parameters import LifetimePriors, Parameters
from oppmaint_core.analysis.fitting.joint.problem import JointProblem, JointSolution, Structure
from oppmaint_core.analysis.fitting.joint.unit_likelihood import UnitEffects
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.lifetimes.families import Exponential
from oppmaint_core.model.lifetimes.prior import Prior
from tests.centres import type_of
from tests.workshop import OFFICE, on

TYPE = type_of(Exponential(mean=1000), Exponential(mean=1000))


def history_with(*units):
    """Each unit is a list of its repairs."""
    stay = STAY.record(OFFICE, "SIM-1", "1", Stay(on(0), on(1000), open=True))
    records = ([stay, *(REPAIR.record(OFFICE, "SIM-1", "1", each) for each in unit)] for unit in units)
    return history_of(TYPE, [build_timeline(TYPE, each) for each in records])


def solution_of(history, period_ends=(), **effects):
    """Give the model at the type's own lifetimes, with a level of 1 in every period."""
    levels = np.zeros(len(period_ends) + 1 if period_ends else 0)
    at = Parameters(np.zeros(2), np.zeros(2), np.log([1000.0, 1000]), levels, UnitEffects(**effects))
    priors = LifetimePriors([Prior.about(each.lifetime, "given") for each in TYPE.components])
    return JointSolution(JointProblem(history, Structure(period_ends=period_ends), priors, at), at)
