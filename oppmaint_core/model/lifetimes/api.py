"""This is what the window may use of this package, for showing and entering lifetimes."""

from oppmaint_core.model.lifetimes import wear
from oppmaint_core.model.lifetimes.families import FORMS, PARAMETERS, Lifetime
from oppmaint_core.model.lifetimes.learnt import Predictive
from oppmaint_core.model.lifetimes.wear import kind_of, source_of

__all__ = ["FORMS", "PARAMETERS", "Lifetime", "Predictive", "kind_of", "source_of", "wear"]
