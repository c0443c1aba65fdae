"""Recorded decisions, and the text of PDFs, for tests of reports."""

from datetime import date

from pypdf import PdfReader

from oppmaint_core.decision.decide import decide, override
from oppmaint_core.history.catalogue import save_revision
from oppmaint_core.history.recording import record_repair
from oppmaint_core.model.state import UnitState
from oppmaint_core.records.snapshot import Snapshot
from oppmaint_core.storage.records import Author

DAY = date(2025, 3, 4)


def snapshot_of(unit_type, serial="000417", *, replace=None, age=3000, failed=None, estimated=(), **words):
    """A worn unit whose first component has failed. `replace` overrides the advice."""
    state = UnitState(
        ages=dict.fromkeys(unit_type.ids, age),
        failed=unit_type.ids[:1] if failed is None else failed,
        estimated=estimated,
        serial=serial,
    )
    decision = decide(unit_type, state)
    if replace is not None:
        decision, words = override(decision, replace), {"reason": "No time", **words}
    sources = dict.fromkeys(unit_type.ids, "Original, 2015-01-01")
    return Snapshot(decision=decision, revision="1 (abcdef)", age_sources=sources, **words)


def record(store, snapshot, day=DAY, technician="Technician A", **how):
    author = Author("Bench 1", technician)
    save_revision(store, snapshot.decision.unit_type, author)
    return record_repair(store, snapshot, author, today=day, **how)


def plain(text):
    """With every kind of space and line break as one space."""
    return " ".join(text.split())


def pdf_pages(path):
    return [plain(page.extract_text()) for page in PdfReader(path, strict=True).pages]
