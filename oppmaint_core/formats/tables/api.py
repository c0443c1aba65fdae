"""This is what the window may use of this package, for reading and writing tables."""

from oppmaint_core.formats.tables.options import ReadOptions
from oppmaint_core.formats.tables.reader import FILE_FILTER, NO_ANSWERS, Question, folded
from oppmaint_core.formats.tables.writer import SAVE_FILTER, write_sheets

__all__ = ["FILE_FILTER", "NO_ANSWERS", "SAVE_FILTER", "Question", "ReadOptions", "folded", "write_sheets"]
