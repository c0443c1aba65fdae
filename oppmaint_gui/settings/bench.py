"""This PC's name, language, looks and supervisor PIN."""

import platform

from PySide6.QtWidgets import QLineEdit, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.history.storage.api import Settings, has_pin, set_pin
from oppmaint_core.i18n import language, speaking, tr
from oppmaint_core.language_choice import (
    LANGUAGE_SETTING,
    available_languages,
    chosen_language,
    language_name,
)
from oppmaint_gui.settings.card import Card
from oppmaint_gui.supervisor import PIN_CAVEAT, supervisor_allows
from oppmaint_gui.theme import APPEARANCES, apply_theme
from oppmaint_gui.widgets.basics import button, label, row
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.workspace import Workspace

_SHORTEST_PIN = 4


class NewPinDialog(FormDialog):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(parent, tr("Supervisor PIN"), tr(PIN_CAVEAT), tr("Set the PIN"))
        self._settings = settings
        self.pin, self.again = (QLineEdit(echoMode=QLineEdit.EchoMode.Password) for _ in range(2))
        self.form.addRow(tr("&New PIN"), self.pin)
        self.form.addRow(tr("&Again"), self.again)

    def submit(self) -> None:
        if len(self.pin.text()) < _SHORTEST_PIN:
            raise InputError(tr("Use at least {count} digits or letters.", count=_SHORTEST_PIN))
        if self.pin.text() != self.again.text():
            raise InputError(tr("The two entries differ. Type the same PIN twice."))
        set_pin(self._settings, self.pin.text())


class BenchCard(Card):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("This bench"))
        self.station = self.name_field("station", tr("{name} (this PC's name)", name=platform.node()))
        languages = [(language_name(code), code) for code in available_languages()]
        self.language = ChoiceBox(tr("Language"), [(tr("As the system"), ""), *languages])
        self.language.choose(workspace.settings.get(LANGUAGE_SETTING, ""))
        self.language.currentIndexChanged.connect(self._change_language)
        self.appearance = ChoiceBox(tr("Appearance"), ((tr(text), key) for key, text in APPEARANCES.items()))
        self.appearance.choose(workspace.settings.get("appearance", "system"))
        self.appearance.currentIndexChanged.connect(self._change_appearance)
        self.pin_button = button("", self._set_pin)
        self.remove_pin_button = button(tr("Remove the PIN"), self._remove_pin)
        guarded = " ".join(
            [tr("A supervisor's actions ask for it, such as changing a unit type."), tr(PIN_CAVEAT)]
        )
        self.form.addRow(tr("Station na&me"), self.station)
        self.form.addRow(tr("Lan&guage"), self.language)
        self.form.addRow(tr("&Appearance"), self.appearance)
        self.form.addRow(tr("Supervisor PIN"), row(self.pin_button, self.remove_pin_button, None))
        self.form.addRow(label(guarded, "muted", wrap=True))
        self._show_pin()

    def _change_language(self) -> None:
        wanted = self.language.currentData()
        if not self.save(LANGUAGE_SETTING, wanted):
            return
        coming = chosen_language(wanted)
        if wanted not in ("", coming):
            self.banner.say(
                tr("OPPMAINT_LANGUAGE is set on this PC, and goes before this choice."), "warning"
            )
        elif coming != language():
            with speaking(coming):  # whoever chose it may read no other
                self.banner.say(tr("Close OppMaint and open it again to change the language."))

    def _change_appearance(self) -> None:
        apply_theme(self.appearance.currentData())
        self.save("appearance", self.appearance.currentData())

    def _show_pin(self) -> None:
        guarded = has_pin(self.workspace.settings)
        self.pin_button.setText(tr("Change the P&IN…") if guarded else tr("Set a P&IN…"))
        self.remove_pin_button.setVisible(guarded)

    def _set_pin(self) -> None:
        settings = self.workspace.settings
        if supervisor_allows(self, settings) and NewPinDialog(self, settings).ask():
            self._show_pin()

    def _remove_pin(self) -> None:
        if supervisor_allows(self, self.workspace.settings):
            set_pin(self.workspace.settings, "")
            self._show_pin()
