"""Turning the bytes of a text file into text."""

import codecs

from oppmaint_core.errors import InputError
from oppmaint_core.i18n import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def marked_encoding(data: bytes) -> str | None:
    """Tell the encoding from a byte-order mark or, for UTF-16 without one, from the zero bytes."""
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    for zeros, others, name in ((data[1:16:2], data[:16:2], "le"), (data[:16:2], data[1:16:2], "be")):
        if zeros and not any(zeros) and all(others):
            return f"utf-16-{name}"
    return None


def decode_text(data: bytes, source: str, unmarked: str = "utf-8") -> str:
    """Decode the bytes as they are marked, or else in the encoding `unmarked`."""
    encoding = marked_encoding(data) or unmarked
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        name = encoding.removesuffix("-sig").upper()
        raise InputError(
            tr(
                "{file}, line {line}: this is not {name} text. Save the file as UTF-8.",
                file=source,
                line=line,
                name=name,
            )
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(
            tr('"{encoding}" is not an encoding. Give one such as cp1252 or utf-8.', encoding=encoding)
        ) from None
