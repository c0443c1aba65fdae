from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.errors import InputError
from oppmaint_core.model.differences import describe_changes
from oppmaint_core.model.fleet import FleetBehaviour
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.lifetimes.wear import WEAR_PATTERNS, kind_of, life_text
from oppmaint_core.model.lineage import carry_history, keep_learning, names_of, tracked_from
from oppmaint_core.model.type_file import as_document, unit_type_from
from oppmaint_core.workflows.diagram import placing
from oppmaint_core.workflows.diagram.geometry import BOX_HEIGHT
from oppmaint_core.workflows.diagram.layout import lay_out
from oppmaint_core.workflows.editor import editing
from oppmaint_core.workflows.editor.draft import Draft
from tests.drives import drive, generator


def part(name, **fields):
    lifetime = {"family": "exponential", "mean": 1000}
    return editing.make_component(
        {"id": name, "cost": 1, "disassembly_hours": 1, "lifetime": lifetime} | fields
    )


def renamed(unit_type, old, new, saved):
    component = unit_type.by_id()[old].model_copy(update={"id": new})
    return editing.replace_component(unit_type, old, component, saved)


def test_renaming_carries_links_group_and_history(psu):
    grouped = editing.set_group(psu, None, ["FAN", "AUX"], 1)
    edited = renamed(renamed(grouped, "FAN", "TRIED", psu), "TRIED", "BLOWER", psu)
    assert edited.by_id()["BLOWER"].former_ids == ("FAN",)
    assert edited.by_id()["BULK"].remove_first == ("BLOWER",)
    assert edited.redundancy[0].components == ("BLOWER", "AUX")
    assert describe_changes(grouped, edited) == ["Part number of Cooling fan: from FAN to BLOWER."]
    assert renamed(edited, "BLOWER", "FAN", psu) == grouped


def test_an_id_that_history_knows_cannot_pass_to_another_component(psu):
    edited = editing.remove_component(renamed(psu, "FAN", "BLOWER", psu), "RLY", psu)
    for name, message in (
        ("fan", "used to be the part number of Cooling fan"),
        ("aux", "is the part number of"),
        ("RLY", "retired"),
    ):
        with pytest.raises(InputError, match=message):
            renamed(edited, "BULK", name, psu)
    with pytest.raises(InputError, match="retired"):
        editing.add_component(edited, part("RLY"), saved=edited)


def test_removing_keeps_what_lay_in_front_in_front(psu):
    edited = editing.remove_component(editing.set_group(psu, None, ["BULK", "AUX"], 1), "BULK", psu)
    assert edited.by_id()["IGBT"].remove_first == ("FAN", "GATE")
    assert (edited.retired_ids, edited.redundancy) == (("BULK",), ())


def test_adding_back_before_saving_takes_the_history_back(psu):
    saved = renamed(psu, "FAN", "BLOWER", psu)
    edited = editing.add_component(editing.remove_component(saved, "BLOWER", saved), part("BLOWER"), saved)
    assert (edited.by_id()["BLOWER"].former_ids, edited.retired_ids) == (("FAN",), ())


def test_a_link_that_closes_a_cycle_is_refused_by_name(psu):
    with pytest.raises(InputError, match="Current sensor cannot come out before Cooling fan"):
        editing.toggle_link(psu, "SENS", "FAN")
    linked = editing.toggle_link(psu, "FAN", "RLY")
    assert linked.by_id()["RLY"].remove_first == ("FUSE", "FAN")
    assert editing.toggle_link(linked, "FAN", "RLY") == psu


@pytest.mark.parametrize(
    ("members", "needed", "message"),
    [
        (["RLY"], 1, "at least two"),
        (["RLY", "FAN"], 1, "another group: Cooling fan"),
        (["RLY", "BULK"], 2, "give 1"),
        (["RLY", "BULK", "CTRL"], 1.5, "whole number"),
    ],
)
def test_a_group_must_be_a_redundancy(psu, members, needed, message):
    with pytest.raises(InputError, match=message):
        editing.set_group(editing.set_group(psu, None, ["FAN", "AUX"], 1), None, members, needed)


def test_a_link_is_narrowed_to_one_piece_and_widened_again():
    def links_of_capacitors(unit_type):
        return unit_type.by_id()["CAP"].remove_first

    narrowed = editing.toggle_link(drive(), "FAN#1", "CAP")
    assert links_of_capacitors(narrowed) == ("FAN#2",)
    assert editing.toggle_link(narrowed, "FAN#1", "CAP") == drive()
    assert links_of_capacitors(editing.toggle_link(narrowed, "FAN", "CAP")) == ()
    assert links_of_capacitors(renamed(narrowed, "FAN", "BLOWER", drive())) == ("BLOWER#2",)
    assert links_of_capacitors(editing.remove_component(narrowed, "FAN", drive())) == ()
    with pytest.raises(InputError, match="Capacitor cannot come out before Fan"):
        editing.toggle_link(narrowed, "CAP#3", "FAN")


def test_a_lower_quantity_cannot_strand_a_link_or_a_group():
    def one_fan(unit_type):
        fan = unit_type.by_id()["FAN"].model_copy(update={"quantity": 1})
        return editing.replace_component(unit_type, "FAN", fan, None)

    assert one_fan(drive(CAP={"remove_first": ["FAN#1"]})).by_id()["CAP"].remove_first == ("FAN",)
    with pytest.raises(InputError, match="Fan #2 comes out before Capacitor"):
        one_fan(drive(CAP={"remove_first": ["FAN#2"]}))
    with pytest.raises(InputError, match="none to spare"):
        one_fan(editing.set_group(drive(), None, ["FAN"], 1))


def test_a_group_counts_pieces():
    grouped = editing.set_group(drive(), None, ["CAP", "BOARD"], 3)
    (left,) = editing.remove_component(grouped, "BOARD", None).redundancy
    assert (left.components, left.needed) == (("CAP",), 3)
    with pytest.raises(InputError, match="from 1 to 3"):
        editing.set_group(drive(), None, ["CAP"], 4)


def test_faults_are_named_by_the_forms_labels():
    with pytest.raises(InputError, match=r"^Hours to take out: is -1"):
        part("A", disassembly_hours=-1)
    with pytest.raises(InputError, match=r"^Part number: is empty"):
        editing.changed(editing.blank_type(), name="Amplifier")


def test_a_duplicate_has_no_past_and_borrowed_lifetimes_are_assumed(psu):
    fitted = psu.components[0].model_copy(update={"id": "BLOWER", "lifetime_source": "fitted"})
    source = editing.remove_component(editing.replace_component(psu, "FAN", fitted, psu), "RLY", psu)
    copy = editing.duplicate(source, of_sample=False)
    assert (copy.retired_ids, copy.components[0].former_ids) == ((), ())
    assert [c.lifetime_source for c in copy.components[:2]] == ["assumed", "given"]
    assert {c.lifetime_source for c in editing.duplicate(psu, of_sample=True).components} == {"assumed"}


def test_moving_one_box_pins_the_others_and_new_ones_go_below(psu):
    before, draft = lay_out(psu).centres, Draft(psu, psu)
    draft.apply("move", placing.move_box(psu, "FAN", (-300, 7)))
    draft.apply("add", editing.add_component(draft.unit_type, part("NEW"), psu))
    places = {c.id: c.position for c in draft.unit_type.components}
    assert (places.pop("FAN"), places["RLY"]) == ((-300, 7), pytest.approx(before["RLY"], abs=0.5))
    assert places.pop("NEW")[1] > max(y for _, y in places.values()) + BOX_HEIGHT
    assert not any(component.position for component in placing.arranged(draft.unit_type).components)


def test_undo_and_redo_walk_through_the_edits(psu):
    draft = Draft(psu, psu)
    draft.apply("nothing", psu)
    draft.apply("remove the fan", edited := editing.remove_component(psu, "FAN", psu))
    draft.undo()
    draft.undo()
    assert (draft.unsaved, draft.undo_action, draft.redo_action) == (False, "", "remove the fan")
    draft.redo()
    assert (draft.unit_type, draft.unsaved) == (edited, True)
    draft.undo()
    draft.apply("link", editing.toggle_link(psu, "FAN", "RLY"))
    assert not draft.redo_action


def test_an_older_file_learns_what_the_stored_type_knows(psu):
    stored = editing.add_component(renamed(psu, "FAN", "BLOWER", psu), part("NEW"), psu)
    stored = tracked_from(stored, [psu.by_id()["RLY"]], date(2024, 1, 1))
    merged = carry_history(stored, psu)
    assert (merged.by_id()["FAN"].former_ids, merged.retired_ids) == (("BLOWER",), ("NEW",))
    assert merged.by_id()["RLY"].tracked_since == date(2024, 1, 1)
    assert carry_history(merged, psu) == merged


@pytest.mark.parametrize("pattern", WEAR_PATTERNS)
def test_a_wear_pattern_keeps_the_mean_life_that_was_given(pattern):
    lifetime = editing.make_lifetime({"family": "weibull", "shape": pattern.shape, "mean": 1825})
    assert (kind_of(lifetime), life_text(*LifetimeSet([lifetime]).mean())) == (pattern.label, "5.0\u00a0y")


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["add", "remove", "rename", "link", "save"]),
            st.integers(0, 20),
            st.integers(0, 20),
        )
    )
)
def test_any_edits_leave_a_valid_file_that_knows_every_id_ever_saved(psu, steps):
    names = [*psu.ids, *"ABCDEFGHIJ"]
    unit_type, saved, ever_saved = psu, psu, set(psu.ids)
    for action, first, second in steps:
        one, other = (unit_type.ids[n % len(unit_type.ids)] for n in (first, second))
        try:
            if action == "add":
                unit_type = editing.add_component(unit_type, part(names[first]), saved)
            elif action == "remove" and len(unit_type.ids) > 1:
                unit_type = editing.remove_component(unit_type, one, saved)
            elif action == "rename":
                unit_type = renamed(unit_type, one, names[second], saved)
            elif action == "link":
                unit_type = editing.toggle_link(unit_type, one, other)
            elif action == "save":
                saved, ever_saved = unit_type, ever_saved | set(unit_type.ids)
        except InputError:
            continue
    assert unit_type_from(as_document(unit_type)) == unit_type
    assert ever_saved <= {*unit_type.retired_ids, *(n for c in unit_type.components for n in names_of(c))}
    merged = carry_history(unit_type, psu)
    assert unit_type_from(as_document(merged)) == merged


def test_parts_and_what_is_learnt_follow_a_renamed_assembly_or_part():
    pair = {"cause": "IGBT", "victim": "CAP", "chance": 0.5}
    fleet = FleetBehaviour(returns=9, pairs=[pair], typical={"kept": {"IGBT#2": 2.0}})
    before = generator().model_copy(update={"fleet": fleet})
    after = renamed(renamed(before, "INV", "STAGE", before), "IGBT", "Q", before)
    assert after.nesting().around("Q#2") == ["STAGE#2"]
    assert (after.fleet.pairs[0].cause, after.fleet.typical.kept) == ("Q", {"Q#2": 2.0})
    assert all(sentence.startswith("Part number") for sentence in describe_changes(before, after))
    assert describe_changes(generator(), before) == ["Changed what is learnt of the fleet."]
    assert editing.duplicate(before, of_sample=True).fleet is None


def test_removing_an_assembly_keeps_its_parts_and_an_emptied_one_needs_a_lifetime():
    assert editing.remove_component(generator(), "BANK", None).by_id()["CAP"].inside == "INV"
    emptied = editing.remove_component(generator(), "CAP", None).by_id()
    assert (emptied["BANK"].lifetime_source, emptied["INV"].never_fails) == ("unknown", True)


def test_a_part_comes_out_after_the_assembly_that_it_is_put_in():
    def links_once_inside(unit_type, name, holder):
        before = unit_type.by_id()[name]
        moved = before.model_copy(update={"inside": holder})
        return editing.behind_its_assembly(unit_type, before, moved).remove_first

    assert links_once_inside(generator(), "CAP", "INV") == ("INV",)
    assert links_once_inside(generator(), "CAP", None) == ()
    assert links_once_inside(generator(CAP={"remove_first": []}), "CAP", "BANK") == ()
    # The fan has to come out to reach the inverter.
    assert links_once_inside(generator(), "FAN", "INV") == ()


@pytest.mark.parametrize(
    ("keys", "state"),
    [
        ({"cost": 99}, "checked"),
        ({"id": "C1", "former_ids": ["CAP"]}, "checked"),
        ({"lifetime": {"family": "exponential", "mean": 90_000}}, "too_little_history"),
        ({"quantity": 5}, "too_little_history"),
    ],
)
def test_a_type_stays_checked_only_while_its_chances_are_those_that_were_checked(keys, state):
    fleet = FleetBehaviour(returns=90, check={"state": "checked", "margin": 0.1})
    stored, edited = (each.model_copy(update={"fleet": fleet}) for each in (drive(), drive(CAP=keys)))
    for saved in (Draft(edited, stored).to_save, imported := keep_learning(stored, edited)):
        assert (saved.fleet.check.state, saved.fleet.check.margin) == (state, 0.1)
    assert keep_learning(imported, edited) == imported
    learnt_again = edited.model_copy(update={"fleet": fleet.model_copy(update={"returns": 95})})
    assert keep_learning(stored, learnt_again) == learnt_again


def test_a_check_does_not_vouch_for_another_period():
    stored = drive().model_copy(update={"fleet": FleetBehaviour(returns=90, check={"state": "checked"})})
    longer = stored.with_policy(stored.policy.model_copy(update={"min_reliability_days": 1000}))
    assert keep_learning(stored, longer).fleet.check.state == "too_little_history"


@pytest.mark.parametrize(("keys", "miss"), [({"cost": 99}, "too_high"), ({"quantity": 5}, None)])
def test_a_likely_miss_is_named_only_while_the_chances_are_those_that_missed(keys, miss):
    fleet = FleetBehaviour(returns=90, check={"repairs": 400, "came_back": 106, "said": 89})
    stored, edited = (each.model_copy(update={"fleet": fleet}) for each in (drive(), drive(CAP=keys)))
    assert keep_learning(stored, edited).fleet.check.miss == miss
