"""What the window needs of scanning. Finding the unit that a scan means is in `bench.lookup`."""

from oppmaint_core.formats.scanning.barcodes import read_job, read_label, read_lot, read_serial
from oppmaint_core.formats.scanning.bursts import SHORTEST_SCAN, is_scan
from oppmaint_core.formats.scanning.label import GROUP_SEPARATOR

__all__ = ["GROUP_SEPARATOR", "SHORTEST_SCAN", "is_scan", "read_job", "read_label", "read_lot", "read_serial"]
