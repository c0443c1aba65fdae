import numpy as np
import pytest

from oppmaint_core.analysis import worked_out
from oppmaint_core.analysis.suspects.guide import FaultWeights, fault_guide
from oppmaint_core.analysis.suspects.terms import terms_of
from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.fleet import UnitRisk
from oppmaint_core.model.lifetimes.families import Exponential, Weibull
from oppmaint_core.model.state import UnitState
from tests.centres import type_of
from tests.chillers import CHILLER, LANGUAGES, PARTS, World, simulate
from tests.workshop import Workshop

AGED = UnitState(ages=dict.fromkeys(PARTS, 1500.0))


@pytest.fixture(scope="module")
def guide(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("data")) as store:
        simulate(World(units=900, languages=LANGUAGES, slips=0.3), seed=1).import_into(store)
        return fault_guide(store, CHILLER)


@pytest.mark.parametrize(
    ("complaint", "part"),
    [
        ("Colant leakng badly", "VALVE"),
        ("ECRAN ETEINT ce matin", "BOARD"),
        ("Kuehlmittelverlust beim Start", "VALVE"),
        ("今天屏幕不亮了", "BOARD"),
        ("error e-14", "SENSOR"),
        ("Fehler Ｅ４１", "BOARD"),
    ],
)
def test_a_complaint_points_to_its_part_however_it_is_written(guide, complaint, part):
    hint = guide.hint(AGED, complaint)
    assert hint.suspects[0].id == part and hint != guide.hint(AGED, "")
    assert sum(each.chance for each in hint.suspects) + hint.no_fault == pytest.approx(1)


def test_an_unheard_of_complaint_changes_nothing(guide):
    assert guide.hint(AGED, "???  ωωω") == guide.hint(AGED, "")


def test_a_strong_hint_has_been_right_more_often_than_a_weak_one(guide):
    hints = [guide.hint(AGED, complaint) for complaint in ("coolant leaking", "see ticket")]
    strong, weak = (hint.right / hint.tried for hint in hints)
    assert strong > weak + 0.25
    assert [strong, weak] == pytest.approx([hint.suspects[0].chance for hint in hints], abs=0.15)


def test_texts_that_tell_nothing_earn_no_trust(store):
    """Each complaint is unique, so a model that was tested on what it had learnt would always be right."""
    rng, fleet = np.random.default_rng(0), simulate(World(units=300), seed=2)
    fleet.jobs = [job._replace(complaint="".join(rng.choice(list("abcdefghijk"), 9))) for job in fleet.jobs]
    guide = fault_guide(fleet.import_into(store), CHILLER)
    trials = worked_out.load(store, "CH-40", FaultWeights).trials
    assert np.mean([right for _, right in trials]) < 0.45
    assert max(guide.hint(AGED, job.complaint).suspects[0].chance for job in fleet.jobs) < 0.7


def test_with_no_history_the_hazards_decide_and_no_hit_rate_is_claimed(store):
    unit_type = type_of(Exponential(mean=1000), Weibull(shape=3, scale=1000), quantities=[2, 1])
    guide = fault_guide(store, unit_type)
    young, old = (guide.hint(UnitState(ages={"C0": age, "C1": age}), "dead") for age in (300.0, 2000.0))
    assert (young.suspects[0].id, old.suspects[0].id) == ("C0", "C1")
    assert old.suspects[0].chance == pytest.approx(12 / 14, abs=0.02)
    assert (old.tried, old.track_record()) == (0, "Too few jobs are on file to tell how good this hint is.")
    risky = UnitState(ages={"C0": 2000.0, "C1": 2000.0}, risk=UnitRisk(kept={"C0": 20.0}))
    assert guide.hint(risky, "").suspects[0].id == "C0"
    assert len(guide.hint(UnitState(ages={}), "").suspects) == 2


def test_a_part_that_the_complaint_names_comes_first_before_anything_is_learnt(store):
    assert fault_guide(store, CHILLER).hint(AGED, "both fans are noisy").suspects[0].id == "FAN"


def test_the_bench_keeps_the_last_guide_until_it_is_renewed(store):
    assert fault_guide(store, CHILLER).hint(AGED, "hums").no_fault < 1e-6
    for day in range(1, 9):
        Workshop(store, CHILLER).bench(day, serial=f"U{day}", fault="hums", ages=AGED.ages)
    assert fault_guide(store, CHILLER).hint(AGED, "hums").no_fault < 1e-6
    assert fault_guide(store, CHILLER, fresh=True).hint(AGED, "hums").no_fault > 0.5


def test_a_damaged_file_is_learnt_again(store):
    fault_guide(store, CHILLER)
    (kept,) = (store.folder / "worked-out").iterdir()
    kept.write_bytes(kept.read_bytes().replace(b"1.0", b"9.0"))
    assert worked_out.load(store, "CH-40", FaultWeights) is None
    assert fault_guide(store, CHILLER).hint(AGED, "").suspects


def test_a_long_text_weighs_no_more_than_a_short_one():
    short, long = (terms_of(" ".join(f"w{n}" for n in range(words))) for words in (4, 60))
    assert np.linalg.norm(list(long.values())) == pytest.approx(np.linalg.norm(list(short.values())), rel=0.1)
