"""Reading a scan: a plain barcode, or a GS1, HIBC or ISO/IEC 15434 label."""

import re

from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.envelope import is_envelope, read_envelope
from oppmaint_core.formats.scanning.gs1 import is_web_address, looks_like_gs1, read_gs1
from oppmaint_core.formats.scanning.hibc import is_hibc, read_hibc
from oppmaint_core.formats.scanning.label import GROUP_SEPARATOR as GROUP_SEPARATOR
from oppmaint_core.formats.scanning.label import Label
from oppmaint_core.i18n import tr

MAX_SERIAL_LENGTH = 64
MAX_SCAN_LENGTH = 500
_SYMBOLOGY = re.compile(r"\][a-z][0-9a-z]", re.IGNORECASE)
_GS1_SYMBOLOGIES = ("]c1", "]d2", "]e0", "]q3", "]j1")
# What scanners put around a scan. str.strip() would also take GS, which says that the label is GS1.
_FRAMING = "\r\n\t\x02\x03\x04"


def read_label(scan: str) -> Label:
    """Take a scan apart. Raises InputError if it is damaged."""
    if len(scan) > MAX_SCAN_LENGTH:
        raise InputError(
            tr("This scan is longer than {most} characters. Scan the serial's barcode.", most=MAX_SCAN_LENGTH)
        )
    # Trailing spaces stay for now: an HIBC check character can be one.
    text = scan.rstrip(_FRAMING + GROUP_SEPARATOR).lstrip(_FRAMING + " ")
    declared_gs1, text = text.startswith(GROUP_SEPARATOR), text.lstrip(GROUP_SEPARATOR)
    if symbology := _SYMBOLOGY.match(text):
        text, declared_gs1 = text[3:], symbology[0].lower() in _GS1_SYMBOLOGIES
    if is_envelope(text):
        return read_envelope(text)
    if is_hibc(text):
        return read_hibc(text)
    text = text.strip()
    if not is_web_address(text):
        text = text.replace("\t", GROUP_SEPARATOR)  # some scanners are set to send Tab between fields
    if text and (declared_gs1 or looks_like_gs1(text)):
        return read_gs1(text)
    return Label(text, structured=False)


def read_serial(scan: str) -> str:
    """Give the serial as printed. Raises InputError if the scan is damaged or holds none."""
    label = read_label(scan)
    return _usable(label.serial, tr(label.advice))


def read_lot(scan: str) -> str:
    """Give what identifies a spare part: its lot and its serial, as far as its label has them."""
    label = read_label(scan)
    found = " / ".join(filter(None, (label.lot, label.serial)))
    return _usable(found, tr("This barcode holds no lot and no serial. Scan another, or type it."))


def read_job(scan: str) -> str:
    """Give the number on a job card. A product's label is refused."""
    label = read_label(scan)
    if label.structured:
        raise InputError(tr("That is a product's label, not a job number."))
    return _usable(label.serial, tr("Scan or type a job number."))


def _usable(text: str, advice: str) -> str:
    if not (text := text.strip()):
        raise InputError(advice)
    if len(text) > MAX_SERIAL_LENGTH:
        raise InputError(
            tr(
                "This code has {length} characters, and the limit is {most}. Scan again.",
                length=len(text),
                most=MAX_SERIAL_LENGTH,
            )
        )
    if not text.isprintable():
        raise InputError(tr("This scan holds control characters. Scan another barcode, or type the code."))
    return text
