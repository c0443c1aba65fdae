from datetime import date

import pytest

from oppmaint_core.model.differences import describe_changes
from oppmaint_core.model.policy_words import POLICY_LABELS
from oppmaint_core.model.unit_type import Policy
from oppmaint_core.workflows.editor import editing
from tests.drives import drive


def said(old, new, most=None):
    return [sentence.replace("\u00a0", " ") for sentence in describe_changes(old, new, most)]


@pytest.mark.parametrize(
    ("policy", "sentence"),
    [
        ({"min_reliability": 0}, "Target chance (floor): from 85 % to 0 %."),
        ({"labour_rate": 55.125}, "Labour rate: from 55.00 EUR an hour to 55.125 EUR an hour."),
        ({"min_reliability_days": 180.4}, "Target period: from 180 days to 180.4 days."),
        ({"new_unit_cost": 2400}, "Price of a new unit: from not given to 2 400.00 EUR."),
        (
            {"objective": "whole_life"},
            "Objective: from Least cost up to the next failure to Least cost over the whole life.",
        ),
    ],
)
def test_a_policy_figure_is_given_from_and_to(policy, sentence):
    assert said(drive(), drive(policy)) == [sentence]


def test_every_key_of_the_policy_has_words():
    assert set(POLICY_LABELS) == set(Policy.model_fields)


@pytest.mark.parametrize(
    ("keys", "sentence"),
    [
        ({"cost": 12.4}, "Price of Capacitor: from 12.00 EUR to 12.40 EUR."),
        ({"access_cost": 3}, "Access cost of Capacitor: from 0.00 EUR to 3.00 EUR."),
        ({"quantity": 6}, "Quantity of Capacitor: from 4 to 6."),
        ({"replace_together": True}, "Replacement of Capacitor: from piece by piece to as a matched set."),
        ({"hours_source": "assumed"}, "Time to take out Capacitor: from 0.2 h to 0.2 h (assumed)."),
        ({"remove_first": ["FAN#2"]}, "What comes out before Capacitor: from Fan to Fan #2."),
        ({"remove_first": []}, "What comes out before Capacitor: from Fan to none."),
        (
            {"tracked_since": date(2025, 1, 2)},
            "History of Capacitor: from always tracked to tracked since 2025-01-02.",
        ),
        (
            {"lifetime_source": "unknown"},
            "Lifetime of Capacitor: from 1 in 10 failing by 5.7 y (Given: Weibull, shape 4, mean 3300) "
            "to no guess.",
        ),
    ],
)
def test_a_components_value_is_given_from_and_to(keys, sentence):
    assert said(drive(), drive(CAP=keys)) == [sentence]


def test_the_policy_comes_first_so_that_a_shortened_list_keeps_it():
    edited = editing.remove_component(drive({"min_reliability": 0.5}, FAN={"cost": 20}), "BOARD", drive())
    assert said(drive(), edited) == [
        "Target chance (floor): from 85 % to 50 %.",
        "Retired Board (210.00 EUR).",
        "Price of Fan: from 18.00 EUR to 20.00 EUR.",
    ]
    assert said(drive(), edited, most=2) == [
        "Target chance (floor): from 85 % to 50 %.",
        "And 2 more changes.",
    ]
    assert said(drive(), drive()) == []
