from datetime import date

import pytest

from oppmaint_core.advice.decision.decide import prepare
from oppmaint_core.errors import Cancelled
from oppmaint_core.model.fleet import FleetBehaviour
from tests.core.advice.solver.generated import lifetime, make_type

PART = {"lifetime": lifetime("exponential", 1, 2000)}
POLICY = {"objective": "whole_life", "service_years": 0.3}


def variant(part=None, fleet=None, **policy):
    unit_type = make_type([PART | (part or {}), PART], **POLICY | policy)
    return unit_type.model_copy(update={"fleet": fleet and FleetBehaviour.model_validate(fleet)})


def is_prepared(unit_type):
    def stop(share, status):
        raise Cancelled

    try:
        return prepare(unit_type, stop) is not None
    except Cancelled:
        return False


@pytest.fixture(scope="module")
def outlook():
    return prepare(variant())


@pytest.mark.parametrize(
    "change",
    [
        {"labour_rate": 56},
        {"logistic_cost": 9},
        {"interest_rate": 0.1},
        {"min_reliability": 0.5},
        {"min_reliability_days": 90},
        {"service_years": 0.4},
        {"part": {"cost": 21}},
        {"part": {"access_cost": 1}},
        {"part": {"disassembly_hours": 1}},
        {"part": {"inside": "P1"}},
        {"fleet": {"piece_fault": {"chance": 0.01}}},
        {"fleet": {"typical": {"overall": 2.0}}},
        {"fleet": {"pairs": [{"cause": "P0", "victim": "P1", "chance": 0.5}]}},
    ],
    ids=str,
)
def test_whatever_changes_later_costs_is_prepared_afresh(outlook, change):
    assert not is_prepared(variant(**change))


@pytest.mark.parametrize(
    "change",
    [
        {"horizon_days": 90, "waste_weight": 2, "new_unit_cost": 900},
        {"service_ends": date(2040, 1, 1), "service_life_years": 9},
        {"part": {"name": "Fan", "positions": ["M1"], "position": [1, 2]}},
        {"fleet": {"check": {"state": "checked", "margin": 0.2}}},
        {"fleet": {"retirement": {"shape": 2.0, "scale_days": 900.0}}},
    ],
    ids=str,
)
def test_nothing_else_is(outlook, change):
    assert prepare(variant(**change)) is outlook


def test_an_outlook_that_is_already_in_memory_is_kept_on_disk_too(outlook, tmp_path):
    assert prepare(variant(), data_folder=tmp_path) is outlook
    assert len(list(tmp_path.glob("prepared/*.npz"))) == 1
