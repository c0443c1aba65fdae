"""What a technician does, in the real window."""

from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QTabBar

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.formats.tables.units_table import read_units
from oppmaint_core.i18n import tr, tr_in
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_gui.bench.final_test import FinalTestDialog
from oppmaint_gui.bench.record_dialog import RecordDialog
from oppmaint_gui.fonts import can_show_text
from oppmaint_gui.main_window import SCREENS
from oppmaint_gui.manual import PAGE_OF_SCREEN, Manual
from oppmaint_gui.printing.actions import write_decision_pdf
from oppmaint_gui.self_test import known
from oppmaint_gui.self_test.driver import Driver, expect, expect_close, expect_equal

PICTURE_SIZE = (1366, 768)
_LAST_STAY_DAYS = 7


def _decision(driver: Driver, *failed: str) -> Decision:
    def find() -> Decision | None:
        snapshot = driver.window.workspace.bench_snapshot
        return snapshot.decision if snapshot and snapshot.decision.state.failed == set(failed) else None

    return driver.wait_for("a decision", find)


def _click_component(driver: Driver, component: str) -> None:
    diagram = driver.bench.unit.diagram
    box = diagram.boxes[component].sceneBoundingRect()
    driver.click(diagram.viewport(), diagram.mapFromScene(box.center().x(), box.top() + box.height() / 4))


def decide(driver: Driver) -> None:
    expect(can_show_text(), "This system has no font to show text in.")
    _check_the_papers_objective()
    driver.press(tr("Try the &sample depot"))
    bench = driver.bench.bench
    hint = driver.wait_for("the likeliest parts", lambda: bench.readout.hint if bench.readout else None)
    expect(hint.suspects[0].id in known.BURNT_PARTS, f"The first suspect is {hint.suspects[0].id}.")
    expect(bench.sheet and bench.sheet.known_unit.alarms, "The bench does not warn of the bad batch.")
    failed = known.BURNT_PARTS[0]
    _click_component(driver, failed)
    _decision(driver, failed)
    driver.type(driver.bench.unit.diagram, " ")
    _decision(driver)
    _click_component(driver, failed)
    decision = _decision(driver, failed)

    advice = decision.recommended
    expect(advice.meets_floor and decision.net_benefit > 0, "The advice misses the floor, or saves nothing.")
    answer = driver.bench.decision.answer.details.text()
    for name in decision.unit_type.labels(advice.replace):
        expect(name in answer, f'The answer "{answer}" does not name {name}.')

    tabs, supervise = driver.bench.decision.tabs.tabBar(), driver.bench.top.supervise_action
    supervise.trigger()
    driver.settle()
    for index in reversed(range(tabs.count())):
        driver.open_tab(tabs, index)
    supervise.trigger()


def _check_the_papers_objective() -> None:
    """Decide a unit as the paper does, for which an independent implementation gave the figures."""
    unit_type = POWER_SUPPLY.unit_type()
    unit_type = unit_type.with_policy(unit_type.policy.model_copy(update={"objective": "next_failure"}))
    choice = choose(unit_type, read_units(POWER_SUPPLY.path("units.csv"), unit_type)[0])
    advice = choice.recommended
    expect_equal("The parts to replace", sorted(advice.replace), sorted(known.REPLACE))
    expect_close("The plan's cost", advice.cost.total, known.TOTAL, 1e-5)
    expect_close("The plain repair's cost", choice.corrective.cost.total, known.CORRECTIVE_TOTAL, 1e-5)
    expect_close("The plan's reliability", advice.reliability, known.RELIABILITY, 1e-6)
    plain = choice.corrective.reliability
    expect_close("The plain repair's reliability", plain, known.CORRECTIVE_RELIABILITY, 1e-6)


def take_picture(driver: Driver) -> None:
    # Scaled, because a high-resolution screen gives more pixels.
    picture = driver.window.grab().scaled(*PICTURE_SIZE, mode=Qt.TransformationMode.SmoothTransformation)
    expect(picture.save(str(driver.results / "window.png")), "window.png could not be written.")


def print_report(driver: Driver) -> None:
    workspace, path = driver.window.workspace, driver.results / "report.pdf"
    driver.in_dialog(tr("&Print work order…"), lambda _: driver.settle())
    assert workspace.bench_snapshot is not None
    write_decision_pdf(path, workspace, workspace.bench_snapshot)
    expect(b"/FontFile" in path.read_bytes(), "report.pdf has no text in it.")


def scan(driver: Driver) -> None:
    driver.window.workspace.records_changed.emit()  # the history came in by the command line
    driver.settle()
    driver.scan(f"]d2010950600013435210L7\x1d21{known.SERIAL}")
    driver.wait_for("the unit", lambda: (visit := driver.bench.bench.visit) and visit.serial)
    time_run = driver.bench.decision.last_stay.run_time
    if not time_run.isVisible():
        driver.press(tr("Change"), driver.bench.unit)
    driver.wait_for("the question about the time in service", time_run.isVisible)
    driver.type(time_run, f"{_LAST_STAY_DAYS} d\r")
    state = _decision(driver).state
    expect_equal("The scanned serial", state.serial, known.SERIAL)
    ages = {name: days + _LAST_STAY_DAYS for name, days in known.AGES.items()}
    expect_equal("The scanned unit's ages", dict(state.ages), ages)


def record(driver: Driver) -> None:
    def sign(dialog: QDialog) -> None:
        assert isinstance(dialog, RecordDialog)
        driver.type(dialog.technician, "T")
        driver.press(tr("Record"), dialog)
        driver.wait_for("the record to be stored", lambda: dialog.recorded)

    def pass_test(dialog: QDialog) -> None:
        assert isinstance(dialog, FinalTestDialog)
        driver.press(tr_in("a test", "Passed"), dialog)
        driver.press(tr("Record"), dialog)
        driver.wait_for("the test to be stored", lambda: not dialog.isVisible())

    bench = driver.bench.bench
    driver.wait_for("the likeliest parts", lambda: bench.readout and bench.readout.hint)
    _click_component(driver, "CTRL")
    renewed = {"CTRL", *_decision(driver, "CTRL").chosen.replace}
    driver.in_dialog(tr("&Record repair…"), sign)
    driver.settle()
    ages = {name: 0 if name in renewed else days + _LAST_STAY_DAYS for name, days in known.AGES.items()}
    expect_equal("The ages after the repair", driver.command("history", known.SERIAL)["ages"], ages)
    driver.scan(known.SERIAL)
    expect_equal("The ages at final test", dict(_decision(driver).state.ages), ages)
    notice = driver.bench.unit.notices.text()
    expect(fmt.day(date.today()) in notice, f'The unit just repaired says "{notice}".')
    driver.in_dialog(tr("Record the final test…"), pass_test)
    driver.settle()
    driver.scan(known.SERIAL)
    _decision(driver)
    expect_equal("The final test", driver.bench.decision.fault.title.text(), tr("It passed its final test"))


def open_screens(driver: Driver) -> None:
    for index, key in enumerate(SCREENS):
        driver.open_tab(driver.window.tabs, index)
        screen = driver.window.open_screen(key)
        for tabs in filter(QTabBar.isVisible, screen.findChildren(QTabBar)):
            for page in filter(tabs.isTabEnabled, filter(tabs.isTabVisible, range(tabs.count()))):
                driver.open_tab(tabs, page)


def read_manual(driver: Driver) -> None:
    driver.open_tab(driver.window.tabs, 0)
    driver.press(tr("Manual (F1)"))
    manual = driver.wait_for("the manual", lambda: driver.window.findChild(Manual))
    shown = {manual.view.page.name if manual.view.page else ""}
    expect_equal("The manual's page", shown, {PAGE_OF_SCREEN["bench"]})
    for _ in range(manual.contents.count()):
        QTest.keyClick(manual.contents, Qt.Key.Key_Down)
        driver.settle()
        shown.add(manual.view.page.name if manual.view.page and manual.view.page.is_file() else "")
    missing = {*PAGE_OF_SCREEN.values(), "licences.md"} - shown
    expect(not missing, f"The manual lacks {', '.join(sorted(missing))}.")
    manual.close()
