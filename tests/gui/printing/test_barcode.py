"""The work order's barcode is decoded from a picture of the page, by an independent library."""

import numpy as np
import pytest
import zxingcpp
from PySide6.QtGui import QImage, QPainter

from oppmaint_core.formats.work_order_code import read_work_order_code
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.workflows.reports.api import work_order
from oppmaint_gui.printing.pages import Stationery, set_pages
from tests.paperwork import snapshot_of


def printed_in_dots(pages, dpi):
    """Paint the first page with no shades of grey at the edges, as a laser printer does."""
    image = QImage((pages.size * dpi / 72).toSize(), QImage.Format.Format_Grayscale8)
    image.fill("white")
    with QPainter(image) as painter:
        painter.scale(dpi / 72, dpi / 72)
        pages.sheets[0].paint(painter)
    return np.array(image.constBits()).reshape(image.height(), image.bytesPerLine())


@pytest.mark.parametrize(
    ("serial", "job", "job_read"),
    [("VL00042", "RMA-2025/77", "RMA-2025/77"), ("zé 山9", "", ""), ("Az-9" * 16, "J1", "")],
)
def test_the_printed_barcode_names_the_unit_and_its_job(qapp, psu, serial, job, job_read):
    order = work_order(snapshot_of(psu, serial, details=RepairDetails(job=job)))
    (found,) = zxingcpp.read_barcodes(
        printed_in_dots(set_pages([order], Stationery(), Stationery().size()), 300)
    )
    assert found.format == zxingcpp.BarcodeFormat.Code128
    assert read_work_order_code(found.text, [psu.part_number]) == (psu.part_number, serial, job_read)


def test_the_bars_keep_their_width_on_a_page_that_is_set_smaller(qapp, psu):
    widths = []
    for notes in ("", "Note\n" * 32):
        order = work_order(snapshot_of(psu, details=RepairDetails(notes=notes)))
        pages = set_pages([order], Stationery(), Stationery().size())
        (found,) = zxingcpp.read_barcodes(printed_in_dots(pages, 300))
        widths.append((len(pages.sheets), found.position.top_right.x - found.position.top_left.x))
    assert widths[0] == widths[1]
