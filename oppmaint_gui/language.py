"""The window's language is chosen once, at start-up, for our own text and for Qt's dialogs."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from oppmaint_core.history.storage.api import Settings
from oppmaint_core.i18n import ENGLISH, set_language
from oppmaint_core.language_choice import LANGUAGE_SETTING, explicit_language, system_language


def chosen_language(settings: Settings) -> str:
    """Give the language in which the window opens."""
    return explicit_language(settings.get(LANGUAGE_SETTING, "")) or system_language()


def apply_language(app: QCoreApplication, code: str) -> None:
    """Put all widgets that are made from now on into this language."""
    set_language(code)
    for translator in app.findChildren(QTranslator):
        app.removeTranslator(translator)
    QLocale.setDefault(QLocale.c() if code == ENGLISH else QLocale(code))
    translator = QTranslator(app)
    if translator.load(f"qtbase_{code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        app.installTranslator(translator)
