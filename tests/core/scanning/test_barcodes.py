import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.errors import InputError
from oppmaint_core.scanning.barcodes import read_serial
from oppmaint_core.scanning.keyboards import ungarbled
from tests.scans import SCANS

CODE_39 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%"


def serial_or_none(scan):
    with suppress(InputError):
        return read_serial(scan)


def with_check_character(data):
    return data + CODE_39[sum(map(CODE_39.index, data)) % 43]


@pytest.mark.parametrize(("scan", "serial"), SCANS)
def test_scans(scan, serial):
    assert serial_or_none(scan) == serial


def test_the_reference_scans_are_all_among_ours(shared):
    for line in (shared / "scans.jsonl").read_text("utf-8").splitlines():
        reference = json.loads(line)
        assert (reference["scan"], reference["serial"]) in SCANS


@pytest.mark.parametrize(
    "extra",
    ["$+X77", "$$+0928X77", "$$+3280930X77", "$$+428093012X77", "$$+528274X77", "$$7LOT5/SX77/16D20240315"],
)
def test_every_place_for_an_hibc_serial(extra):
    assert read_serial(with_check_character(f"+A999PUMP10/{extra}")) == "X77"


def test_an_hibc_second_barcode_drops_its_link_character():
    assert read_serial(with_check_character("+$$+7X77L")) == "X77"


def test_an_hibc_lot_is_not_a_serial():
    with pytest.raises(InputError, match="no serial"):
        read_serial(with_check_character("+A999PUMP10/$$7LOT5"))


def test_caps_lock_does_not_spoil_a_structured_barcode():
    assert read_serial("]D201095060001343521124031521ab1234") == "ab1234"
    assert read_serial("+a999pump10/$$+7ab1234y") == "AB1234"


@given(st.sampled_from(["", "]d2", "+A999", "+$", "(01)", "0109506000134352"]), st.text(max_size=30))
def test_any_scan_is_a_clean_serial_or_a_message(prefix, rest):
    serial = serial_or_none(prefix + rest)
    assert serial is None or (serial.isprintable() and serial == serial.strip() != "")


@pytest.mark.parametrize(
    ("typed", "meant"), [("ààà'&è", "000417"), ("SN)àà'&è", "SN-00417"), ("XZß12", "XY-12"), ("!@#", "123")]
)
def test_other_keyboard_layouts_are_undone(typed, meant):
    assert meant in ungarbled(typed)
