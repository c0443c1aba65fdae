import json
import subprocess
import sys

from oppmaint_core import UnitState, load_unit_type
from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.advice.whole_life import cache

TYPE = """part_number = "PAIR"
[policy]
objective = "whole_life"
logistic_cost = 900
labour_rate = 60
interest_rate = 0.1
min_reliability = 0.8
min_reliability_days = 180
service_years = 2
[[component]]
id = "FAN"
name = "Fan"
quantity = 3
cost = 20
disassembly_hours = 0.1
lifetime = { family = "weibull", shape = 3, mean = 2500 }
"""


def test_a_type_is_prepared_alike_in_every_run_and_kept_on_disk(cli, tmp_path, data_folder, monkeypatch):
    path = tmp_path / "type.toml"
    path.write_text(TYPE, "utf-8")

    words = ["plan", str(path), "--failed", "FAN#1", "--age", "FAN=2000", "--json"]
    line = [sys.executable, "-m", "oppmaint_core.cli", *words]
    in_another_run = json.loads(subprocess.run(line, check=True, capture_output=True).stdout)
    assert (
        in_another_run
        == choose(load_unit_type(path), UnitState(ages={"FAN": 2000}, failed={"FAN#1"})).summary()
    )

    def planned_after_a_restart():
        monkeypatch.setattr(cache, "_in_memory", {})
        return json.loads(cli(*words)[1])

    (kept,) = (data_folder / "prepared").iterdir()
    whole = kept.read_bytes()
    with monkeypatch.context() as patched:
        patched.setattr(cache, "learn_outlook", None)
        assert planned_after_a_restart() == in_another_run
    kept.write_bytes(damaged := whole[:-3000] + bytes(8) + whole[-2992:])
    assert planned_after_a_restart() == in_another_run
    assert kept.read_bytes() != damaged


def test_plan_takes_pieces_and_asks_which_one_failed(cli, tmp_path):
    path = tmp_path / "type.toml"
    path.write_text(TYPE, "utf-8")
    code, out, _ = cli("plan", path, "--failed", "fan#1", "--age", "fan#2=10", "FAN=2500")
    assert code == 0
    assert "Spend 32 more now, to save about" in out
    assert "Unused life" not in out
    assert "Mend, put back" in cli("plan", path, "--mended", "FAN#1", "--all-ages", "90")[1]
    assert "Fit used, 2.0" in cli("plan", path, "--failed", "FAN#1", "--used", "FAN=2y", "--all-ages", "9")[1]
    for failed, message in (("FAN", "Which of them failed?"), ("FAN#4", "Give FAN#1 to FAN#3")):
        code, _, error = cli("plan", path, "--failed", failed, "--all-ages", "90")
        assert code == 2
        assert message in error
