import json
import random
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.barcodes import read_job, read_label, read_lot, read_serial
from oppmaint_core.formats.scanning.bursts import is_scan
from oppmaint_core.formats.scanning.keyboards import ungarbled
from tests.scans import HOLDING_AB1234, LABELS, SCANS

CODE_39 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%"


def serial_or_none(scan):
    with suppress(InputError):
        return read_serial(scan)


def with_check_character(data):
    return data + CODE_39[sum(map(CODE_39.index, data)) % 43]


@pytest.mark.parametrize(("scan", "serial"), SCANS + LABELS)
def test_scans(scan, serial):
    assert serial_or_none(scan) == serial


def test_the_reference_scans_are_all_among_ours(shared):
    for name in ("scans.jsonl", "labels.jsonl"):
        for reference in map(json.loads, (shared / name).read_text("utf-8").splitlines()):
            if "on_file" in reference:
                assert (reference["scan"] in HOLDING_AB1234, reference["on_file"]) == (True, "AB1234")
            else:
                assert (reference["scan"], reference["serial"]) in SCANS + LABELS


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


def test_mangled_labels_give_a_message_or_text_that_the_scan_holds():
    draw, samples = random.Random(16), [scan for scan, _ in SCANS + LABELS] + HOLDING_AB1234
    inserts = [
        *"\x00\x04\x1d\x1e\t ()/?&=#[]+$*é٣²",
        "01",
        "21",
        "10",
        "8004",
        "310",
        "3922",
        "17991399",
        "//[",
    ]
    read = 0
    for _ in range(1500):
        scan = draw.choice(samples)
        for _ in range(draw.randint(1, 3)):
            cut = draw.randrange(len(scan) + 1)
            scan = scan[:cut] + draw.choice(["", *inserts]) + scan[cut + draw.choice([0, 0, 1, 5]) :]
        for reader in (read_lot, read_job):
            with suppress(InputError):
                assert reader(scan).isprintable()
        if (serial := serial_or_none(scan)) is not None:
            read += 1
            assert serial.isprintable() and serial == serial.strip() != "", repr(scan)
            assert "".join(serial.upper().split()) in "".join(scan.upper().split()), repr(scan)
    assert 500 < read < 3500


def test_a_serial_is_read_back_whatever_fields_surround_it():
    draw = random.Random(17)
    for _ in range(200):
        serial, lot = ("".join(draw.choices("0123456789ABS-", k=draw.randint(1, 20))) for _ in range(2))
        gs1 = draw.sample([f"21{serial}\x1d", f"10{lot}\x1d", "11240315", "17291231"], 4)
        envelope = draw.sample([f"S{serial}", f"1T{lot}", "1PPSU-11", "Q1", "25SUN123"], 5)
        for scan in ("0109506000134352" + "".join(gs1), "[)>\x1e06\x1d" + "\x1d".join(envelope) + "\x1e\x04"):
            assert (read_serial(scan), read_lot(scan)) == (serial, f"{lot} / {serial}")


def test_a_lot_is_taken_out_of_a_label_and_a_label_is_no_job_number():
    assert read_lot("010950600013435210L7") == read_lot("L7\r") == "L7"
    assert read_lot(with_check_character("+A999PUMP10/$$3280930L7")) == "L7"
    assert read_job("]C0RMA-77\r") == "RMA-77"
    with pytest.raises(InputError, match="not a job number"):
        read_job("010950600013435221AB1234")


@pytest.mark.parametrize(
    ("text", "ended", "scanned"),
    [
        ("000143", False, True),
        ("SN AB1234", False, True),
        ("ABCDEF", True, True),
        ("z1", True, True),
        ("ààà'&è", False, True),
        ("tion", False, False),
        ("er", True, False),
        ("Repair centre", True, False),
        ("Fan 2 was noisy", False, False),
        ("6 mo", True, False),
        ("2025-02-01", True, False),
    ],
)
def test_fast_keys_in_a_text_field(text, ended, scanned):
    assert is_scan(text, ended=ended, in_text_field=True) == scanned


@pytest.mark.parametrize(
    ("scan", "serial", "lot", "device_id"),
    [
        ("(01)09506000134352(21)A1001(B)", "A1001(B)", "", "09506000134352"),
        ("(01) 09506000134352 (21) A(1)7(12) (10) L7", "A(1)7(12)", "L7", "09506000134352"),
        ("11250101010950600013435221A1001", "A1001", "", "09506000134352"),
        ("1729123111250101010950600013435210L7", "", "L7", "09506000134352"),
        # Its digits hold no sound product code, so it is a plain serial.
        ("1125010101095060001343532100", "1125010101095060001343532100", "", ""),
        ("]C1800309506000134352A1001", "A1001", "", ""),
        ("(8003)09506000134352A1001", "A1001", "", ""),
        ("https://id.example.com/01/09506000134352/10/L7/21/A1", "A1", "L7", "09506000134352"),
        ("+A123PSU10/$$8053280331L77A-", "", "L77A", "A123PSU10"),
        (with_check_character("+A123PSU10/$$9001000928L77A/SA1"), "A1", "L77A", "A123PSU10"),
        (with_check_character("+A123PSU10/$$805"), "", "", "A123PSU10"),
        ("+A123PSU10/26150L77AP", "", "L77A", "A123PSU10"),
        (with_check_character("+26150L77AL"), "", "L77A", ""),
        (">[)>06\x1dK77\x1d1PG5-12\x1dQ5\x1d1TL77A", "", "L77A", ""),
        ("[)>\x1e06\x1d8P09506000134352\x1dSA1\x1e\x04", "A1", "", "09506000134352"),
        ("[)>\x1e12\x1dMFR 1AB23\x1dSER A1001\x1dPNR PSU-1\x1e\x04", "A1001", "", ""),
        ("[)>\x1eDD\x1dCAG 1AB23\x1dSEQ 17\x1dLOT L7\x1e\x04", "17", "L7", ""),
    ],
)
def test_a_label_gives_its_serial_lot_and_device_identifier(scan, serial, lot, device_id):
    label = read_label(scan)
    assert (label.serial, label.lot, label.device_id) == (serial, lot, device_id)


def test_a_damaged_field_is_not_taken_for_the_end_of_the_serial():
    assert serial_or_none("(01)09506000134352(21)A1001(17)99") is None
