"""Making the text of Qt's PDFs read back as it was written.

Qt labels each glyph with the lowest character that the font draws with it. A space then becomes a tab, and
山 the look-alike radical ⼭, so that searching or copying a name fails. Seen with Qt 6.12.
"""

import re
from collections.abc import Iterable, Mapping

from oppmaint_gui.printing.typesetter import glyph_runs

_RADICALS = "".join(map(chr, range(0x2E80, 0x2FE0)))
_BLANKS = dict.fromkeys("\t\r", " ")
# Qt leaves its glyph-to-character tables uncompressed; the lists in them hold the characters.
_TABLE = re.compile(rb"beginbfrange\n[<>\[\]0-9A-F \n]+endbfrange")
_LIST, _CODE = re.compile(rb"\[[^\]]*\]"), re.compile(rb"<([0-9A-F]{4})>")


def look_alikes(characters: Iterable[str]) -> dict[str, str]:
    """Map each radical that shares its glyph with one of these characters to that character."""
    found = {}
    for character in (each for each in characters if _RADICALS[-1] < each <= "\uffff"):
        for run in glyph_runs(character):
            glyph, radicals = run.glyphIndexes()[0], run.rawFont().glyphIndexesForString(_RADICALS)
            if glyph and glyph in radicals:
                found[_RADICALS[radicals.index(glyph)]] = character
    return found


def relabelled(pdf: bytes, meant: Mapping[str, str]) -> bytes:
    """Mend the PDF's character maps. No length changes, so the file's offsets stay right."""
    codes = {b"%04X" % ord(wrong): b"%04X" % ord(right) for wrong, right in {**_BLANKS, **meant}.items()}

    def mend(characters: re.Match[bytes]) -> bytes:
        return _CODE.sub(lambda code: b"<%s>" % codes.get(code[1], code[1]), characters[0])

    return _TABLE.sub(lambda table: _LIST.sub(mend, table[0]), pdf)
