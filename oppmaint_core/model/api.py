"""This is what the window may use of this package, for unit types and their pieces."""

from oppmaint_core.model.component import NEVER_FAILS
from oppmaint_core.model.differences import Change, describe_changes, list_changes
from oppmaint_core.model.lineage import carry_history, tracked_from, untracked_newcomers
from oppmaint_core.model.pieces import describe_pieces, pieces_of
from oppmaint_core.model.policy_words import OBJECTIVE_LABELS, POLICY_LABELS, keys_used_by, policy_rows
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.structure import Action, removal_order
from oppmaint_core.model.unit_type import Component, Policy, Reading, UnitType

__all__ = [
    "NEVER_FAILS",
    "OBJECTIVE_LABELS",
    "POLICY_LABELS",
    "Action",
    "Change",
    "Component",
    "Policy",
    "Reading",
    "UnitState",
    "UnitType",
    "carry_history",
    "describe_changes",
    "describe_pieces",
    "keys_used_by",
    "list_changes",
    "pieces_of",
    "policy_rows",
    "removal_order",
    "tracked_from",
    "untracked_newcomers",
]
