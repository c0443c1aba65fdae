"""These triggers make the database itself refuse to change or delete a record."""

from collections.abc import Iterable

import sqlalchemy as sa

from oppmaint_core.samples import SAMPLES

_REFUSAL = "OppMaint records are append-only"
_RELEASE_1_SAMPLES = ("SAMPLE-PSU-11", "SAMPLE-MR-LRU")
_RELEASE_2_SAMPLES = (*_RELEASE_1_SAMPLES, "SAMPLE-VFD-750")


def _never_deleted(sample_part_numbers: Iterable[str]) -> str:
    samples = ", ".join(f"'{part_number}'" for part_number in sample_part_numbers)
    return (
        f"CREATE TRIGGER never_deleted BEFORE DELETE ON records WHEN OLD.part_number NOT IN ({samples}) "
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    )


_NEVER_CHANGED = (
    f"CREATE TRIGGER never_changed BEFORE UPDATE ON records BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
)
# A further sample changes this text, and so needs a migration.
_NEVER_DELETED = _never_deleted(sample.part_number for sample in SAMPLES)
_SQLITE = (_NEVER_CHANGED, _NEVER_DELETED)
_POSTGRESQL = (
    "CREATE OR REPLACE FUNCTION oppmaint_refuse() RETURNS trigger LANGUAGE plpgsql "
    f"AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$",
    "CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON records "
    "FOR EACH STATEMENT EXECUTE FUNCTION oppmaint_refuse()",
)


def create_guards(connection: sa.Connection) -> None:
    for statement in _SQLITE if connection.dialect.name == "sqlite" else _POSTGRESQL:
        connection.exec_driver_sql(statement)


def _triggers(connection: sa.Connection) -> set[str]:
    return set(connection.exec_driver_sql("SELECT sql FROM sqlite_master WHERE type = 'trigger'").scalars())


def renew_old_guards(connection: sa.Connection) -> None:
    """Update an older release's trigger to today's samples. A removed one is left for `verify` to find."""
    if _triggers(connection) & {_never_deleted(_RELEASE_1_SAMPLES), _never_deleted(_RELEASE_2_SAMPLES)}:
        connection.exec_driver_sql("DROP TRIGGER never_deleted")
        connection.exec_driver_sql(_NEVER_DELETED)


def missing_guards(connection: sa.Connection) -> int:
    """Count the triggers of a bench's database that are gone, or are no longer as they were made."""
    return len(set(_SQLITE) - _triggers(connection))
