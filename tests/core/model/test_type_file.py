import re
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

from oppmaint_core.errors import InputError
from oppmaint_core.model.type_file import load_unit_type, save_unit_type
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.samples import SAMPLES

GOOD = """
format = 1
part_number = "T-1"

[policy]
logistic_cost = 500
labour_rate = 50
interest_rate = 0.15
horizon_days = 730
min_reliability = 0.9
min_reliability_days = 180

[[component]]
id = "FAN"
cost = 20
disassembly_hours = 0.5
lifetime = { family = "weibull", shape = 3, scale = 2000 }

[[component]]
id = "PCB"
name = "Carte é <b>&"
cost = 90
disassembly_hours = 1
remove_first = ["FAN"]
lifetime = { family = "exponential", mean = 9000 }
"""
GROUP = '\n[[redundancy]]\ncomponents = ["FAN", "PCB"]\nneeded = 1\n'


def load(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "type.toml"
    path.write_bytes(text.encode(encoding))
    return load_unit_type(path)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('id = "FAN"', 'id = "FAN"\nremove_first = ["PCB"]', ["cycle", "FAN", "PCB"]),
        ('["FAN"]', '["PCB"]', ["cycle", "PCB → PCB"]),
        ('["FAN"]', '["FANN"]', ['"PCB"', 'unknown component "FANN"', 'Did you mean "FAN"']),
        ('id = "PCB"', 'id = "fan"', ["component 2", "repeated"]),
        ('id = "PCB"', 'id = "P B"', ["component 2", "space"]),
        ("cost = 20", "cots = 20", ['component 1 ("FAN")', 'unknown key "cots"', 'Did you mean "cost"']),
        ("labour_rate", "labor_rate", ["policy", 'Did you mean "labour_rate"']),
        ("shape = 3", "shap = 3", ['("FAN"), lifetime', 'Did you mean "shape"']),
        ("cost = 90", "cost = -90", ['("PCB"), cost', "at least 0"]),
        ("cost = 90", "cost = nan", ['("PCB"), cost', "finite"]),
        ("cost = 90", "cost = true", ['("PCB"), cost', "number"]),
        ("cost = 90", "cost = 1,5", ["line 22"]),
        ("scale = 2000", "scale = inf", ['("FAN"), lifetime, scale', "finite"]),
        ("scale = 2000", "scale = 2000, mean = 1800", ['("FAN"), lifetime', "either scale or mean"]),
        ('"weibull"', '"weibul"', ['("FAN")', 'Did you mean "weibull"']),
        ("0.15", "15", ["policy, interest_rate", "write 0.15"]),
        ("0.9\n", "90\n", ["policy, min_reliability", "write 0.9"]),
        ("horizon_days = 730\n", "", ["policy, horizon_days", "missing"]),
        ("format = 1", "format = 4", ["newer"]),
        ("mean = 9000 }", "mean = 9000 }" + GROUP.replace("= 1", "= 3"), ["group 1", "needed is 3"]),
        ("mean = 9000 }", "mean = 9000 }\n[fleet.season]\nswnig = 0.1", ['Did you mean "swing"']),
        ("mean = 9000 }", "mean = 9000 }" + GROUP * 2, ["group 2", "earlier group"]),
    ],
)
def test_each_fault_is_named_with_its_place(tmp_path, old, new, expected):
    with pytest.raises(InputError) as raised:
        load(tmp_path, GOOD.replace(old, new))
    for words in ["type.toml", *expected]:
        assert words in str(raised.value)


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")]
)
def test_notepads_ways_of_saving_give_the_same_type(tmp_path, encoding, newline):
    assert load(tmp_path, GOOD.replace("\n", newline), encoding) == load(tmp_path, GOOD)


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_saved_type_loads_back(tmp_path, sample):
    save_unit_type(sample.unit_type(), tmp_path / "copy.toml")
    assert load_unit_type(tmp_path / "copy.toml") == sample.unit_type()
    assert sample.unit_type().part_number == sample.part_number


def test_too_many_components_are_refused_with_the_limit(tmp_path):
    head, part, _ = GOOD.split("[[component]]")
    many = "".join("[[component]]" + part.replace("FAN", f"P{n}") for n in range(1001))
    with pytest.raises(InputError, match="limit of 1000"):
        load(tmp_path, head + many)


@pytest.mark.parametrize(("name", "cause"), [("absent.toml", "no such file"), (".", "folder")])
def test_an_unreadable_path_says_why(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        load_unit_type(tmp_path / name)


def keys_of(model):
    for name, field in model.model_fields.items():
        yield field.serialization_alias or name
        for inner in models_in(field.annotation):
            yield from keys_of(inner)


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for each in get_args(annotation) for model in models_in(each)]


def test_the_manual_names_every_key():
    page = (Path(__file__).parents[3] / "docs" / "type-file.md").read_text("utf-8")
    named = set(re.findall(r"(\w+)\]*`", page)) | set(re.findall(r"^\[+(\w+)", page, re.MULTILINE))
    assert {"low", "came_back", "log_scales"} < set(keys_of(UnitType))
    assert set(keys_of(UnitType)) - named == set()
