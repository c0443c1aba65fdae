"""The figures are read back out of the PDFs."""

import random
from itertools import product

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QColor, QImage

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.wording import cost_labels
from oppmaint_core.errors import StorageError
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.decisions.reviews import mark_reviewed
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.model.policy_words import policy_rows
from oppmaint_core.samples import SAMPLES
from oppmaint_core.version import __version__
from oppmaint_core.workflows.reports.api import decision_report, work_order
from oppmaint_gui.printing.actions import write_decision_pdf
from oppmaint_gui.printing.output import write_pdf
from oppmaint_gui.printing.pages import Stationery
from oppmaint_gui.printing.typesetter import unprintable
from tests.paperwork import pdf_pages, plain, record, reprint, snapshot_of
from tests.power_supply import SAMPLE_PSU


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.pdf"


@pytest.fixture
def printed(workspace, path):
    def pages(snapshot, recorded=None):
        document = reprint(workspace.store, recorded) if recorded else decision_report(snapshot)
        write_pdf(path, [document], Stationery.of(workspace))
        return pdf_pages(path)

    return pages


def rebuilt(unit_type, count, before, name="Part {}"):
    """`count` components like the type's own; `before(n)` are the numbers of those that come out first."""
    components = [
        unit_type.components[n % 11].model_copy(
            update={"id": f"P{n}", "name": name.format(n), "remove_first": tuple(f"P{m}" for m in before(n))}
        )
        for n in range(count)
    ]
    return unit_type.model_copy(update={"components": tuple(components)})


def test_the_page_holds_the_decision(store, workspace, psu, printed, path):
    workspace.settings.set("site_name", "North workshop")
    snapshot = snapshot_of(psu, last_stay="400 days run", notes=("A stay is disputed.",), estimated=["BULK"])
    decision, recorded = snapshot.decision, record(store, snapshot)
    (page,) = printed(snapshot, recorded)
    expected = [
        *("North workshop", recorded.number, "2025-03-04", "000417", "PSU-11", "1 (abcdef)"),
        *("Failed: Cooling fan. Replaced: Cooling fan, Bulk capacitor bank",),
        *(
            "Last time in service: 400 days run",
            "A stay is disputed.",
            "The age of these is only an estimate: Bulk capacitor bank.",
        ),
        *("target 90 %", "proven optimal", f"OppMaint {__version__}", "Page 1 of 1"),
        *("Technician: Technician A", "Supervisor"),
        "FAN Cooling fan 3 000 d Original, 2015-01-01 Replaced (failed)",
        *(text for pair in policy_rows(psu.policy, "EUR") for text in pair),
    ]
    plans = (decision.chosen, decision.corrective)
    for key, label in cost_labels("next_failure").items():
        expected.append(" ".join([label, *(fmt.number(getattr(plan.cost, key), 2) for plan in plans)]))
    assert [text for text in expected if plain(text) not in page] == []
    assert not {"DRAFT", "SAMPLE", "PASS"} & set(page.split())
    assert not PdfReader(path).pages[0].images


def test_an_override_shows_the_advice_the_reason_and_the_breach(store, psu, printed):
    snapshot = snapshot_of(psu, replace=(), reason="Customer refused", changed_policy=("horizon_days",))
    (page,) = printed(snapshot, record(store, snapshot))
    decision = snapshot.decision
    totals = (fmt.number(p.cost.total, 2) for p in (decision.chosen, decision.recommended))
    assert plain(f"Total {' '.join(totals)}") in page
    for text in (
        "Replaced: Cooling fan.",
        "Kept Advised: Replace.",
        "differs from the advice: Customer refused",
    ):
        assert text in page
    for text in ("Below the 90 % target", "2 years *", "* changed on the bench"):
        assert text in page


@pytest.mark.parametrize("name", ["Zoë Łukasiewicz-Nuñez", "山田 長 西門子 김", "<b>& </b> officefly"])
def test_names_read_back_as_typed(store, workspace, psu, printed, name):
    if unprintable(name):
        pytest.skip("no installed font has these characters")
    workspace.settings.set("site_name", name)
    snapshot = snapshot_of(rebuilt(psu, 3, lambda n: (), f"{name} {{}}"), replace=("P1",), reason=name)
    (page,) = printed(snapshot, record(store, snapshot, technician=name))
    # The reader's guesses at spaces are unreliable where the font changes.
    for text in (f"Technician: {name}", f"and {name} 1.", f"{name} 2 3 000 d"):
        assert text.replace(" ", "") in page.replace(" ", "")
    assert "No font" not in page


@pytest.mark.parametrize(
    ("paper", "shape"), [("A4", "star"), *product(["Letter"], ("power supply", "paper", "chain"))]
)
def test_eleven_components_take_one_page(store, workspace, psu, printed, path, paper, shape):
    size = {"A4": (595, 842), "Letter": (612, 792)}[paper]
    unit_type = {
        "power supply": SAMPLE_PSU,
        "paper": SAMPLES[1].unit_type(),
        "chain": rebuilt(psu, 11, lambda n: [n - 1] if n else []),
        "star": rebuilt(psu, 11, lambda n: [0] if n else []),
    }[shape]
    workspace.settings.set("paper", paper)
    workspace.settings.set("site_name", "Regional repair centre for imaging systems")
    logo = QImage(1200, 400, QImage.Format.Format_RGB32)
    logo.fill(QColor("navy"))
    logo.save(str(store.folder / "logo.png"))
    snapshot = snapshot_of(
        unit_type,
        replace=unit_type.ids[3:5],
        reason="The customer needs the unit today, and the other parts are on back order. " * 2,
        estimated=unit_type.ids,
        last_stay="2021-03-04 to 2026-11-30",
        notes=("Two records claim the same time in service.",),
    )
    recorded = record(store, snapshot)
    mark_reviewed(store, [recorded.record], Author("Office", "Supervisor A"), "Agreed")
    (text,) = printed(snapshot, recorded)
    (page,) = PdfReader(path).pages
    assert "Approved by Supervisor A" in text
    assert (round(page.mediabox.width), round(page.mediabox.height), len(page.images)) == (*size, 1)


@pytest.mark.parametrize("count", [40, 84])
def test_large_units_run_on_and_stay_legible(psu, printed, path, count):
    rng = random.Random(count)
    snapshot = snapshot_of(
        rebuilt(psu, count, lambda n: rng.sample(range(n), min(n, 1)), "Part {}x"), age=900
    )
    pages = printed(snapshot)
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert "DRAFT" in page
        assert ("Component Age Age from" in page) == ("Original, 2015-01-01" in page)
    for name, action in snapshot.decision.actions(snapshot.decision.chosen).items():
        drawn = count == 40 or action != "keep"
        assert " ".join(pages).count(f"Part {name[1:]}x") >= 1 + drawn

    sizes = []

    def note_size(text, matrix, _, font, size):
        if "Part" in text:
            sizes.append(size * abs(matrix[0]))

    for page in PdfReader(path).pages:
        page.extract_text(visitor_text=note_size)
    assert min(sizes) > 5.9


def test_a_large_nested_unit_is_drawn_whole(psu, printed):
    flat = rebuilt(psu, 48, lambda n: [n - n % 12] if n % 12 else [], "Part {}x")
    nested = [
        each.model_copy(update={"inside": next(iter(each.remove_first), None)}) for each in flat.components
    ]
    text = " ".join(
        printed(snapshot_of(flat.model_copy(update={"components": tuple(nested)}), failed=["P13"], age=900))
    )
    assert [n for n in range(48) if text.count(f"Part {n}x") < 2] == []


def test_long_text_wraps_and_none_is_lost(store, workspace, psu, printed):
    workspace.settings.set("site_name", "Site " * 20)
    reason = " ".join(f"word{n}" for n in range(900))
    unit_type = rebuilt(psu, 11, lambda n: (), "W" * 190 + "-{}").model_copy(update={"name": "Name " * 39})
    snapshot = snapshot_of(unit_type, "9" * 64, replace=("P3",), reason=reason)
    text = " ".join(printed(snapshot, record(store, snapshot)))
    assert set(reason.split()) <= set(text.split())
    assert text.count("W") >= 11 * 190


def test_drafts_and_samples_are_stamped(psu, printed):
    assert "DRAFT" in (draft := printed(snapshot_of(psu))[0])
    assert "To replace: Cooling fan" in draft
    assert "SAMPLE DATA" in printed(snapshot_of(SAMPLE_PSU))[0]


def test_struck_decisions_say_so(store, psu, author, printed):
    snapshot = snapshot_of(psu)
    first = record(store, snapshot)
    fixed = record(store, snapshot, corrects=first, correction="Wrong technician")
    (old,), (new,) = printed(snapshot, first), printed(snapshot, fixed)
    assert "CORRECTED" in old
    assert f"replaced this record with decision {fixed.number}" in old
    assert "CORRECTED" not in new
    assert "This corrects an earlier record. Reason: Wrong technician" in new
    withdraw(store, fixed.record, author, "Wrong unit")
    (gone,) = printed(snapshot, fixed)
    assert "WITHDRAWN" in gone
    assert "Wrong unit" in gone


def test_a_reprint_is_the_same_after_prices_and_lifetimes_change(store, psu, author, printed):
    snapshot = snapshot_of(psu)
    recorded = record(store, snapshot)
    before = printed(snapshot, recorded)
    changes = {"cost": 9999.0, "lifetime": psu.components[0].lifetime}
    dearer = psu.model_copy(
        update={"components": tuple(c.model_copy(update=changes) for c in psu.components)}
    )
    assert save_revision(store, dearer, author).number == 2
    assert printed(recorded.snapshot(store), recorded) == before


def test_a_failed_write_is_reported_and_leaves_nothing(workspace, psu, tmp_path):
    (folder := tmp_path / "out").mkdir()
    (folder / "taken.pdf").mkdir()
    for target in (folder / "missing" / "report.pdf", folder / "taken.pdf"):
        with pytest.raises(StorageError, match="could not be written"):
            write_decision_pdf(target, workspace, snapshot_of(psu))
    assert [each.name for each in folder.iterdir()] == ["taken.pdf"]


def test_the_work_order_lists_parts_and_steps_in_order(psu, path):
    snapshot = snapshot_of(psu, replace=("RLY",))
    write_pdf(path, [work_order(snapshot)], Stationery())
    (page,) = pdf_pages(path)
    parts, steps = page.split("Take apart in this order")
    assert "FAN Cooling fan 1 Replace (failed) RLY Inrush relay 1 Replace (preventive)" in parts
    assert "Input fuse" not in parts
    assert "2 Input fuse Take out, put back 6 min 3 Inrush relay Replace (preventive) 30 min" in steps
    assert plain(fmt.hours(snapshot.decision.chosen.labour_hours)) in steps
    write_pdf(path, [work_order(snapshot_of(psu, age=1, failed=()))], Stationery())
    assert "nothing to take apart" in pdf_pages(path)[0]
