"""The quick way to write records must give the same text, and so the same ids, as the usual one."""

from hypothesis import given
from hypothesis import strategies as st

from oppmaint_core.history.importing.bodies import entry_body, is_plain_job, job_body, kind_and_body
from oppmaint_core.history.records.imports import IMPORT_ENTRY, ImportEntry
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.sale import SALE, Sale
from tests.workshop import OFFICE

TEXT, DAY = st.text(max_size=5), st.none() | st.dates()
NAMES = st.lists(TEXT, max_size=3).map(tuple)
IDS = st.lists(st.text("0123abc", min_size=1, max_size=4), max_size=3).map(tuple)
ROWS = st.sampled_from(["", "7 12"])
JOB_FIELDS = {
    **dict.fromkeys(("failed", "preventive", "mended"), NAMES),
    **dict.fromkeys(("job", "fault", "technician"), TEXT),
    "outcome": st.sampled_from(["", "scrapped"]),
    "shipped": DAY,
    "causes_assumed": st.booleans(),
}


@given(st.builds(Repair, st.dates(), from_job_log=st.just(True), **JOB_FIELDS))
def test_a_job(job):
    assert is_plain_job(job)
    assert job_body(job) == REPAIR.record(OFFICE, "DRIVE-1", "A", job).body


@given(st.builds(Sale, st.dates()))
def test_a_sale(sale):
    usual = SALE.record(OFFICE, "DRIVE-1", "A", sale, id_from_content=True)
    assert OFFICE.from_bodies("DRIVE-1", "A", [kind_and_body(sale)]) == [usual]


@given(st.builds(ImportEntry, st.just("ab12"), st.integers(1, 99), IDS, IDS, IDS, IDS, DAY, DAY, ROWS))
def test_an_entry(entry):
    assert entry_body(entry) == IMPORT_ENTRY.record(OFFICE, "DRIVE-1", "A", entry).body
