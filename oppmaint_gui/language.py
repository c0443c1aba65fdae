"""Qt has catalogues of its own, for its dialogs, its menus and the names of keys."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from oppmaint_core.i18n import ENGLISH, language


def translate_qt(app: QCoreApplication) -> None:
    """Make Qt speak the program's language in all widgets that are made from now on."""
    for translator in app.findChildren(QTranslator):
        app.removeTranslator(translator)
    QLocale.setDefault(QLocale.c() if language() == ENGLISH else QLocale(language()))
    translator = QTranslator(app)
    if translator.load(f"qtbase_{language()}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        app.installTranslator(translator)
