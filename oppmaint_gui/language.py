"""Qt has catalogues of its own, for its dialogs, its menus and the names of keys. Ours fills their gaps."""

import struct
from functools import cache

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from oppmaint_core.i18n import ENGLISH, N_, language, tr

# Qt's French catalogue lacks these texts of its file and print dialogs.
_GAPS = (N_("&Look in:"), N_("Files of &type:"), N_("Folder"), N_("Drive"), N_("Page &Set:"))

# These are the signature and the tags of Qt's compiled catalogues, the .qm files.
_SIGNATURE = bytes.fromhex("3cb86418caef9c95cd211cbf60a1bddd")
_INDEX, _MESSAGES, _TRANSLATION, _SOURCE, _END = 0x42, 0x69, 3, 6, 1


def translate_qt(app: QCoreApplication) -> None:
    """Make Qt speak the program's language in all widgets that are made from now on."""
    for translator in app.findChildren(QTranslator):
        app.removeTranslator(translator)
    QLocale.setDefault(QLocale.c() if language() == ENGLISH else QLocale(language()))
    if language() == ENGLISH:
        return
    ours, qts = QTranslator(app), QTranslator(app)
    ours.load(_compiled(tuple((text, tr(text)) for text in _GAPS)))
    qts.load(f"qtbase_{language()}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
    app.installTranslator(ours)
    app.installTranslator(qts)  # the one installed last is asked first


@cache  # Qt reads the bytes in place, so they must stay alive
def _compiled(translations: tuple[tuple[str, str], ...]) -> bytes:
    """Compile a catalogue for Qt.

    A translator written in Python would be shorter. But the file dialog asks for texts on a thread of its
    own, which could then wait for the interpreter's lock while the interpreter waits for that thread.
    """
    messages, places = b"", []
    for source, translation in translations:
        places.append((_elf_hash(source.encode()), len(messages)))
        messages += _tagged(_TRANSLATION, translation.encode("utf-16-be"))
        messages += _tagged(_SOURCE, source.encode()) + bytes([_END])
    index = b"".join(struct.pack(">II", *place) for place in sorted(places))
    return _SIGNATURE + _tagged(_INDEX, index) + _tagged(_MESSAGES, messages)


def _tagged(tag: int, content: bytes) -> bytes:
    return struct.pack(">BI", tag, len(content)) + content


def _elf_hash(text: bytes) -> int:
    """Give the ELF hash, by which Qt looks a text up."""
    value = 0
    for byte in text:
        value = (value << 4) + byte
        value = (value ^ (value >> 24 & 0xF0)) & 0x0FFFFFFF
    return value or 1
