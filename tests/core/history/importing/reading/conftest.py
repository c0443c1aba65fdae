import pytest

from oppmaint_core.history.importing.reading.columns.recognising import KnownNumbers, guess_layout
from oppmaint_core.history.importing.reading.gathering import read_files
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning, read_history
from oppmaint_core.history.importing.reading.targets import ImportTarget
from tests.workshop import DRIVE, dated

ONLY_THE_DRIVE = (ImportTarget(DRIVE),)


@pytest.fixture
def table_of(tmp_path):
    def read_text(text):
        path = tmp_path / f"file-{len(list(tmp_path.glob('*.csv')))}.csv"
        path.write_text(dated(text), "utf-8")
        return read_history(path)

    return read_text


@pytest.fixture
def read(table_of):
    """Reads texts as the files of one import, by default for the drive alone. Nothing is stored."""

    def run(*texts, targets=ONLY_THE_DRIVE, about="", **meaning):
        known = KnownNumbers.of(target.unit_type for target in targets)
        files = [HistoryFile(table, guess_layout(table, known=known)) for table in map(table_of, texts)]
        return read_files(files, targets, Meaning(**meaning), about)

    return run


@pytest.fixture
def jobs(read):
    """As `read`, which must find no faulty row. Gives the drive's jobs by their numbers."""

    def run(*texts, **settings):
        log = read(*texts, **settings).logs[DRIVE.part_number]
        assert not log.problems()
        return {job.job: job for unit in log.units.values() for job, _ in unit.jobs}

    return run
