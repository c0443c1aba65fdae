"""Loading what start-up left out, before the first scan has to wait for it."""

from importlib import import_module

from oppmaint_core.formats.scanning.barcodes import read_serial
from oppmaint_core.samples import POWER_SUPPLY


def load_ahead() -> None:
    read_serial("(01)09506000134352(21)1")  # biip, and its tables
    POWER_SUPPLY.unit_type()  # pydantic builds its validators on first use
    import_module("oppmaint_core.advice.decision.decide")  # NumPy and SciPy
