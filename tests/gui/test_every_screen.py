"""A supervisor's set-up and a technician's repair, then every screen, tab and dialog, in each language.

Each must fit a small display, and the pseudo-language must leave no word of ours in English. Dialogs that
need a file, a PIN or a conflict are fitted by the tests of their own screens.
"""

import pkgutil
from datetime import date
from importlib import import_module

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QWidget

import oppmaint_gui
from oppmaint_core import i18n
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.language_choice import available_languages, language_name
from oppmaint_core.model.reading import Reading
from oppmaint_gui.language import translate_qt
from oppmaint_gui.main_window import SCREENS
from oppmaint_gui.manual import Manual
from oppmaint_gui.session import build_window
from oppmaint_gui.widgets.dialogs import Dialog
from tests import depots
from tests.drives import drive
from tests.keyboard import scan, type_text
from tests.paperwork import record, snapshot_of
from tests.pseudo_language import (
    PSEUDO,
    PseudoCatalogue,
    PseudoQt,
    plain_words,
    texts_in,
    watch_painted_texts,
)
from tests.screen_walk import SERIAL, Walker
from tests.small_display import assert_fits, misfits
from tests.visits import add_unit, repair_only

NOTES = "A burnt smell near the inlet. " * 8
TECHNICIAN = "Technician with a long name"
REASON = "Mislabelled"
# These stand in every language, or are typed by the helpers that fill the store.
OTHER_WORDS = "OppMaint Ctrl Alt Letter postgresql oppmaint server abcdef Needed urgently time Original"
READING = Reading(name="Protective earth leakage current", unit="µA", high=500)
DRIVE = drive().model_copy(
    update={"name": "Variable frequency drive for the gantry, 7.5 kW", "readings": (READING,)}
)
DRIVE_SERIAL = "VFD-2026-0000018"


@pytest.fixture
def speak(qapp, monkeypatch):
    """speak(code) changes the language, and gives a function from a translated text to its source."""
    sources, filled, catalogue, pseudo_qt = {}, i18n._filled, i18n._catalogue, PseudoQt()

    def noting(translated, english, values):
        sources[text := filled(translated, english, values)] = english
        return text

    def change(code):
        monkeypatch.setattr(i18n, "_filled", noting)
        monkeypatch.setattr(i18n, "_catalogue", lambda c: PseudoCatalogue() if c == PSEUDO else catalogue(c))
        i18n.set_language(code)
        translate_qt(qapp)
        if code == PSEUDO:
            qapp.installTranslator(pseudo_qt)
        return lambda text: sources.get(text, text)

    yield change
    qapp.removeTranslator(pseudo_qt)
    change(i18n.ENGLISH)


@pytest.fixture
def open_window(qtbot, workspace, settle, choose_file, monkeypatch):
    def shown():
        window = build_window(workspace)
        qtbot.addWidget(
            window,
            before_close_func=lambda _: monkeypatch.setattr(type(window), "closeEvent", QWidget.closeEvent),
        )
        with qtbot.waitActive(window):
            window.show()
        settle()
        return window

    choose_file("")
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: True)
    return shown


def walk_screens(walker):
    for key in SCREENS:
        walker.walk(walker.window.open_screen(key), key)
    assert not walker.faults, "\n".join(f"{place}: {fault}" for fault, place in walker.faults.items())


def set_up(walker, paths):
    walker.look(walker.window, "first screen")
    screen = walker.window.open_screen("importing")
    screen.add_files(paths)
    for step in (screen.files, screen.costs, screen.names, screen.review, screen.outcome):
        walker.look(walker.window, f"set-up, {type(step).__name__}")
        assert screen.steps.page is step, screen.banner.text()
        if step is screen.costs:
            screen.costs.policy.fields["logistic_cost"].set_value(650)
            screen.costs.policy.fields["labour_rate"].set_value(55)
        screen.next_button.click()


def add_decisions(store, psu, author):
    """Give every list something to show, with names as long as a real centre's."""
    add_unit(store, psu, author, SERIAL)
    first = repair_only(store, author, SERIAL, "BULK", date(2022, 1, 1), days=400)
    repair_only(store, author, SERIAL, "RLY", date(2023, 1, 1), days=300)
    withdraw(store, first.record, author, REASON)
    noted = RepairDetails(job="RMA-2026-104233", notes=NOTES)
    record(store, snapshot_of(DRIVE, DRIVE_SERIAL, details=noted), date.today(), TECHNICIAN)


def repair(walker):
    bench = walker.window.open_screen("bench")
    scan(f"{DRIVE_SERIAL}\r")
    walker.look(walker.window, "back for its test")
    assert bench.decision.fault.test_button.isVisible()
    walker.press(bench.decision.fault.test_button, "bench")
    scan(f"{SERIAL}\r")
    walker.look(walker.window, "time in service")
    type_text("900\r")
    walker.look(walker.window, "what failed")
    diagram = bench.unit.diagram
    centre = diagram.mapFromScene(diagram.boxes["FAN"].mapToScene(0, -10))
    QTest.mouseClick(diagram.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    walker.look(walker.window, "advice")
    assert walker.window.workspace.bench_snapshot.decision.state.failed
    bench.top.supervise_action.trigger()


@pytest.mark.parametrize("code", [PSEUDO, *available_languages()[1:]])
def test_every_screen_fits_and_is_translated(
    speak, open_window, workspace, psu, author, settle, monkeypatch, tmp_path, code
):
    paths = list(depots.Depot(types=1, systems=30).write(tmp_path, "german-sap").values())
    data = [
        READING.name,
        NOTES,
        TECHNICIAN,
        REASON,
        str(author),
        workspace.settings.station(),
        str(workspace.store.folder),
    ]
    data += [text for each in (psu, DRIVE) for text in (each.name, *(part.label for part in each.components))]
    data += [f"{path} {path.read_text('latin-1')}" for path in paths]
    data += [OTHER_WORDS, *map(language_name, available_languages())]
    users_words = plain_words(" ".join(data).lower())
    painted = watch_painted_texts(monkeypatch)

    def is_unmarked(text):
        # A table may cut the user's word short.
        return not all(any(own.startswith(word.lower()) for own in users_words) for word in plain_words(text))

    def check(area):
        yield from misfits(area, also_smaller=code == PSEUDO)
        if code == PSEUDO:
            area.window().grab()
            yield from (f"Not marked: {t}" for t in {*texts_in(area), *painted} if is_unmarked(t))
            painted.clear()

    in_english = speak(code)
    walker = Walker(open_window(), settle, check, in_english)
    set_up(walker, paths)
    add_decisions(workspace.store, psu, author)
    workspace.records_changed.emit()
    settle()
    repair(walker)
    walk_screens(walker)
    assert len(walker.dialogs) >= 10


def test_every_empty_screen_fits(open_window, settle):
    walker = Walker(window := open_window(), settle, misfits, in_english=str)
    walk_screens(walker)
    assert len(walker.dialogs) >= 3
    window.show_manual()
    assert_fits(window.findChild(Manual))


def test_every_dialog_builds_on_the_one_that_scrolls_and_refuses_scans():
    for module in pkgutil.walk_packages(oppmaint_gui.__path__, "oppmaint_gui."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    assert [kind for kind in QDialog.__subclasses__() if kind.__module__.startswith("oppmaint")] == [Dialog]
