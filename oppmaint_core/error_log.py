"""The log of unexpected errors."""

import logging
from logging.handlers import RotatingFileHandler

from oppmaint_core.paths import data_dir
from oppmaint_core.version import __version__

LOG_NAME = "oppmaint.log"


def log_unexpected(error: BaseException) -> str:
    """Append the traceback to the log and return a sentence for the user."""
    path, what = data_dir() / LOG_NAME, f"An unexpected error occurred ({type(error).__name__}: {error})."
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=1_000_000, backupCount=2, encoding="utf-8")
    except OSError:
        return f"{what} The log {path} could not be written."
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logger = logging.Logger("oppmaint")
    logger.addHandler(handler)
    logger.error("OppMaint %s", __version__, exc_info=error)
    handler.close()
    return f"{what} The details are in {path}."
