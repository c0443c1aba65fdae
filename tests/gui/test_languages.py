from datetime import date

import pytest
from PySide6.QtWidgets import QFileDialog, QLabel, QTreeView, QWidget

from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.i18n import speaking
from oppmaint_gui.language import translate_qt
from oppmaint_gui.manual import show_manual
from oppmaint_gui.settings.bench import BenchCard
from oppmaint_gui.widgets.fields import DateField, NumberField
from oppmaint_gui.widgets.plot import Plot


@pytest.mark.parametrize(
    ("code", "day", "number"), [("fr", "04/03/2026", "1 649"), ("de", "04.03.2026", "1.649")]
)
def test_a_field_reads_what_its_language_shows(qtbot, code, day, number):
    with speaking(code):
        days, amount = DateField("", date(2026, 3, 4)), NumberField("")
        amount.setText(number)
        assert (days.text(), days.value(), amount.value()) == (day, date(2026, 3, 4), 1649)


def test_a_chart_writes_its_axes_in_the_language(qtbot):
    qtbot.addWidget(plot := Plot("chart"))
    with speaking("de"):
        assert plot.chart.getAxis("bottom").tickStrings([95.5, 96], 1, 0.5) == ["95,5", "96,0"]
        assert plot.chart.getAxis("left").tickStrings([0, 2500], 1, 500) == ["0", "2.500"]


def test_a_choice_of_language_is_saved_and_answered_in_that_language(
    qtbot, workspace, data_folder, monkeypatch
):
    qtbot.addWidget(card := BenchCard(workspace))
    card.language.choose("fr")
    assert "OPPMAINT_LANGUAGE" in card.banner.text()
    monkeypatch.delenv("OPPMAINT_LANGUAGE")
    card.language.choose("de")
    assert (card.language.currentText(), Settings(data_folder).get("language", "")) == ("Deutsch", "de")
    assert "Sprache" in card.banner.text()


@pytest.mark.parametrize("code", ["fr", "de"])
def test_the_bench_opens_the_guide_in_its_language(qtbot, code):
    qtbot.addWidget(window := QWidget())
    with speaking(code):
        assert show_manual(window, "bench").view.page.parts[-2:] == (code, "technician-guide.md")
        assert show_manual(window, "settings").view.page.parts[-2:] == ("docs", "data.md")


@pytest.mark.parametrize(("code", "folder"), [("fr", "Dossier"), ("de", "Verzeichnis")])
def test_qts_own_file_dialog_has_no_english(qapp, qtbot, tmp_path, code, folder):
    (tmp_path / "exports" / "week").mkdir(parents=True)

    def captions_and_kind():
        translate_qt(qapp)
        qtbot.addWidget(dialog := QFileDialog(options=QFileDialog.Option.DontUseNativeDialog))
        dialog.setDirectory(str(tmp_path / "exports"))
        view = dialog.findChild(QTreeView)
        qtbot.waitUntil(lambda: view.model().rowCount(view.rootIndex()) == 1)
        kind = view.model().index(0, 2, view.rootIndex()).data()
        return {label.text() for label in dialog.findChildren(QLabel)}, kind

    with speaking(code):
        captions, kind = captions_and_kind()
    english_captions, english_kind = captions_and_kind()
    assert (len(captions - english_captions), len(captions)) == (3, 3)
    assert folder in kind
    assert "Folder" in english_kind
