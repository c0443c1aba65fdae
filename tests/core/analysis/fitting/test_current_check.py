"""After an import, a type is learnt again or checked, but only where its history has changed by enough."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from oppmaint_core.analysis.fitting.after_import import relearn
from oppmaint_core.analysis.fitting.current_check import _Basis, with_current_check
from oppmaint_core.analysis.fitting.history.evidence import gather_evidence
from oppmaint_core.analysis.fitting.learning import (
    given_ids,
    learn,
    learn_from_history,
    other_types,
    save_learning,
)
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.types.catalogue import current_revision, save_revision
from oppmaint_core.history.units.fingerprint import Fingerprint
from oppmaint_core.samples import POWER_SUPPLY
from tests.fleets import Fleet, true_type, unknown_type

pytestmark = pytest.mark.usefixtures("no_backtest")

UNITS = Fleet(units=120).records()


def add(store, units):
    store.add([record for records in units for record in records])


def must_not_work(share, status):
    raise AssertionError("The history was read")


@pytest.fixture
def learnt(store, author):
    add(store, UNITS[:100])
    first = save_revision(store, unknown_type(), author)
    return save_learning(store, learn_from_history(store, first.unit_type), author, first).unit_type


def test_a_little_new_history_costs_nothing_and_more_is_learnt(store, author, learnt):
    add(store, UNITS[100:101])
    assert relearn(store, "PUMP-1", author, must_not_work) == (learnt, None)
    add(store, UNITS[101:])
    unit_type, revision = relearn(store, "PUMP-1", author)
    assert (revision.number, revision.unit_type) == (3, unit_type)
    assert unit_type == learn_from_history(store, unknown_type()).learnt_type
    assert relearn(store, "PUMP-1", author, must_not_work).revision is None


def test_one_withdrawal_is_enough_to_learn_again(store, author, learnt):
    withdraw(store, next(records[1] for records in UNITS if len(records) > 1), author, "Wrong unit")
    assert relearn(store, "PUMP-1", author).unit_type.fleet.returns == learnt.fleet.returns - 1


def test_what_was_learnt_stays_when_a_misread_log_arrives(store, author, learnt):
    misread = []
    for stay, *repairs in Fleet(units=600, seed=1).records():
        blanks = (replace(REPAIR.body(each), failed=(), finding="no fault") for each in repairs)
        serial = f"X{stay.serial}"
        misread.append(author.record("stay", "PUMP-1", serial, stay.content()))
        misread += [REPAIR.record(author, "PUMP-1", serial, blank) for blank in blanks]
    store.add(misread)
    unit_type, revision = relearn(store, "PUMP-1", author)
    assert (revision, unit_type.components, unit_type.fleet.check.cause) == (
        None,
        learnt.components,
        "no_parts",
    )
    assert with_current_check(store, learnt, must_not_work) == unit_type


def test_a_type_that_was_never_learnt_is_only_checked_and_a_scan_reads_that(store, author):
    wrong = save_revision(store, true_type(3), author).unit_type
    assert with_current_check(store, wrong, work_out=True) == wrong
    add(store, UNITS)
    assert with_current_check(store, wrong, must_not_work) == wrong
    checked, revision = relearn(store, "PUMP-1", author)
    assert (revision, current_revision(store, "PUMP-1").number) == (None, 1)
    assert (checked.fleet.check.cause, checked.fleet.is_learnt) == ("not_learnt", False)
    assert with_current_check(store, wrong, must_not_work, work_out=True) == checked
    # The state of other lifetimes says nothing of these.
    assert with_current_check(store, true_type()).fleet is None


@pytest.mark.parametrize(
    ("records", "checksum", "days", "serves"),
    [
        (1050, 2, 27, True),
        (1051, 2, 0, False),
        (1000, 2, 0, False),
        (1000, 1, 91, False),
        (1000, 1, -1, False),
    ],
)
def test_a_result_serves_until_the_history_grows_changes_or_ages(records, checksum, days, serves):
    day = date(2026, 1, 1)
    then = _Basis(history=Fingerprint(1000, 1, day), corrections=0)
    now = _Basis(history=Fingerprint(records, checksum, day + timedelta(days)), corrections=0)
    assert then.still_serves(now, "PUMP-1") == serves


def test_a_check_is_worked_out_again_once_the_history_has_grown(store):
    add(store, UNITS[:10])
    before = with_current_check(store, true_type(), work_out=True).fleet.check
    add(store, UNITS[10:30])
    assert with_current_check(store, true_type(), work_out=True).fleet.check.repairs > before.repairs


def test_learning_unattended_leaves_given_lifetimes_alone(store):
    add(store, UNITS[:10])
    components = (*true_type().components[:2], *unknown_type().components[2:])
    mixed = true_type().model_copy(update={"components": components})
    after = learn(gather_evidence(store, mixed), kept=given_ids(mixed)).learnt_type.components
    assert (after[:2], [bool(each.learning) for each in after[2:]]) == (components[:2], [True, True])


def test_a_type_borrows_neither_from_itself_nor_from_a_sample_and_a_sample_not_at_all(store, author):
    own, other, sample = (unknown_type(number) for number in ("PUMP-1", "PUMP-2", POWER_SUPPLY.part_number))
    for each in (own, other, sample):
        save_revision(store, each, author)
    assert (other_types(store, own), other_types(store, sample)) == ([other], [])
