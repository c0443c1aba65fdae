"""Loading what start-up left out, before the first scan has to wait for it."""

from importlib import import_module

from oppmaint_core.formats.scanning.barcodes import read_serial
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision, current_revisions
from oppmaint_core.progress import Progress
from oppmaint_core.samples import POWER_SUPPLY


def load_ahead(store: Store) -> None:
    read_serial("(01)09506000134352(21)1")  # biip, and its tables
    POWER_SUPPLY.unit_type()  # pydantic builds its validators on first use
    import_module("oppmaint_core.advice.decision.decide")  # NumPy and SciPy
    if current_revisions(store):  # a scan comes next
        import_module("oppmaint_core.analysis.fitting.unit_risk")
        import_module("oppmaint_core.analysis.suspects.guide")
    else:  # the sample or the set-up comes next
        import_module("oppmaint_core.workflows.setup.api")
        import_module("oppmaint_core.analysis.fitting.learning")


def prepare_stored(store: Store, part_number: str, progress: Progress) -> None:
    """Prepare a type for advice, or wait for the thread that is doing so."""
    from oppmaint_core.advice.decision.decide import prepare

    prepare(current_revision(store, part_number).unit_type, progress, store.folder)
