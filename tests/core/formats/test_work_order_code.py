import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oppmaint_core.formats.work_order_code import read_work_order_code, work_order_code

TYPES = ("PSU-11", "DRIVE-1")
CODE = work_order_code("DRIVE-1", "VL00042", "RMA-77")
DIGIT_ROWS = {
    "a US scanner on a French PC": "&é\"'(-è_çà",
    "the same with Caps Lock, on Linux": "&É\"'(-È_ÇÀ",
    "a US scanner on a Belgian PC": "&é\"'(§è!çà",
    "a French scanner on a US PC": "!@#$%^&*()",
    "a French scanner on a German PC, or Caps Lock there": '!"§$%&/()=',
    "a French scanner on a Swiss PC": '+"*ç%&/()=',
}


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.text(st.characters(max_codepoint=0x2FFFF), min_size=1, max_size=4), st.text("Az/ 9é", max_size=3))
def test_any_serial_and_job_read_back(serial, job):
    code = work_order_code("PSU-11", serial, job)
    assert code.isdigit()
    assert read_work_order_code(code, TYPES) == ("PSU-11", serial, job)


@pytest.mark.parametrize("row", DIGIT_ROWS.values(), ids=DIGIT_ROWS)
@pytest.mark.parametrize("frame", ["{}", "]C0{}\r\n", "$Cà{}", "\x02{}\x03"])
def test_it_reads_on_other_keyboard_layouts(row, frame):
    scan = frame.format(CODE.translate(str.maketrans("1234567890", row)))
    assert read_work_order_code(scan, TYPES) == ("DRIVE-1", "VL00042", "RMA-77")


def test_a_wrong_or_lost_digit_and_other_barcodes_read_as_nothing():
    wrong = [CODE[:n] + str((int(CODE[n]) + 1) % 10) + CODE[n + 1 :] for n in range(len(CODE))]
    lost = [CODE[:n] + CODE[n + 1 :] for n in range(len(CODE))]
    others = ["", "VL00042", "8" * 40, "010950600013435221SN1", "8" * 100_000]
    assert not any(read_work_order_code(scan, TYPES) for scan in (*wrong, *lost, *others))


def test_a_type_that_is_not_on_file_leaves_the_serial_to_go_by():
    assert read_work_order_code(CODE, ["PSU-11"]) == ("", "VL00042", "RMA-77")


def test_a_long_job_number_gives_way_to_the_serial():
    assert read_work_order_code(work_order_code("A", "S" * 64, "RMA-77")) == ("", "S" * 64, "")
    assert work_order_code("A", "", "RMA-77") == work_order_code("A", "山" * 64) == ""
