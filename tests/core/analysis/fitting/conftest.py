import pytest

from oppmaint_core.analysis.fitting import learning


@pytest.fixture
def no_backtest(monkeypatch):
    """Learning takes a third less time without it, and finds the same lifetimes and effects."""
    monkeypatch.setattr(learning, "trial_of_learning", lambda *_: None)


@pytest.fixture
def add_unit(store, author):
    def add(serial, *facts):
        records = [author.record(type(f).__name__.lower(), "PSU-11", serial, f.content()) for f in facts]
        store.add(records)
        return records

    return add
