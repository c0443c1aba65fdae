"""Recorded decisions, and the text of PDFs, for tests of reports."""

from datetime import date

from pypdf import PdfReader

from oppmaint_core.advice.decision.decide import decide, override
from oppmaint_core.formats import document as doc
from oppmaint_core.history.decisions.decision_list import AgeChecker, read_decisions
from oppmaint_core.history.decisions.recording import record_repair
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.model.state import UnitState
from oppmaint_core.workflows.reports.signing import reprints, sign_papers

DAY = date(2025, 3, 4)


_DECISIONS = {}


def _decided(unit_type, state):
    """Decide each case only once, whatever its serial. A decision never changes, so tests can share it."""
    key = unit_type.model_dump_json(), state.model_dump_json(exclude={"serial"})
    if key not in _DECISIONS:
        _DECISIONS[key] = decide(unit_type, state)
    decision, serial = _DECISIONS[key], {"serial": state.serial}
    return decision.model_copy(update=serial | {"state": decision.state.model_copy(update=serial)})


def snapshot_of(unit_type, serial="000417", *, replace=None, age=3000, failed=None, estimated=(), **words):
    """Decide on a worn unit whose first piece has failed. `replace` overrides the advice."""
    state = UnitState(
        ages=dict.fromkeys(unit_type.ids, age),
        failed=unit_type.piece_ids[:1] if failed is None else failed,
        estimated=estimated,
        serial=serial,
    )
    decision = _decided(unit_type, state)
    if replace is not None:
        decision, words = override(decision, replace), {"reason": "No time", **words}
    sources = dict.fromkeys(unit_type.piece_ids, "Original, 2015-01-01")
    return Snapshot(decision=decision, revision="1 (abcdef)", age_sources=sources, **words)


def record(store, snapshot, day=DAY, technician="Technician A", **how):
    author = Author("Bench 1", technician)
    save_revision(store, snapshot.decision.unit_type, author)
    how.setdefault("entered_ages", snapshot.decision.state.ages)
    return record_repair(store, snapshot, author, today=day, sign=sign_papers, **how)


def reprint(store, recorded, paper="report"):
    (document,) = reprints(store, [recorded], paper)
    return document


def list_decisions(store):
    """Read the decisions and then check their ages, as the Decisions screen does."""
    return AgeChecker(store).check(read_decisions(store))


def plain(text):
    """Turn every kind of space and line break into one space."""
    return " ".join(text.split())


def _blocks_of(document):
    for block in document.blocks:
        yield from [*block.left, *block.right] if isinstance(block, doc.SideBySide) else [block]


def tables_of(document):
    return [block for block in _blocks_of(document) if isinstance(block, doc.PrintedTable)]


def text_of(document):
    """Give a document's words without setting its pages."""
    words = []
    for block in _blocks_of(document):
        cells = [*getattr(block, "items", ()), *getattr(block, "rows", ())]
        words += [getattr(block, "text", ""), getattr(block, "aside", ""), *map(" ".join, cells)]
    return plain(" ".join(words))


def pdf_pages(path):
    return [plain(page.extract_text()) for page in PdfReader(path, strict=True).pages]
