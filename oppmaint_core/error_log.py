"""The log of unexpected errors."""

import logging
from logging.handlers import RotatingFileHandler

from oppmaint_core.i18n import tr
from oppmaint_core.paths import data_dir
from oppmaint_core.version import __version__

LOG_NAME = "oppmaint.log"


def log_unexpected(error: BaseException) -> str:
    """Append the traceback to the log and return a sentence for the user."""
    path = data_dir() / LOG_NAME
    what = tr("An unexpected error occurred ({error}).", error=f"{type(error).__name__}: {error}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=1_000_000, backupCount=2, encoding="utf-8")
    except OSError:
        return " ".join([what, tr("The log {path} could not be written.", path=path)])
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logger = logging.Logger("oppmaint")
    logger.addHandler(handler)
    logger.error("OppMaint %s", __version__, exc_info=error)
    handler.close()
    return " ".join([what, tr("The details are in {path}.", path=path)])
