import pytest


@pytest.fixture
def add_unit(store, author):
    def add(serial, *facts):
        records = [author.record(type(f).__name__.lower(), "PSU-11", serial, f.content()) for f in facts]
        store.add(records)
        return records

    return add
