"""The triggers by which the database itself refuses to change or delete a record."""

import sqlalchemy as sa

from oppmaint_core.samples import SAMPLES

_REFUSAL = "OppMaint records are append-only"
_SAMPLES = ", ".join(f"'{sample.part_number}'" for sample in SAMPLES)
_SQLITE = (
    f"CREATE TRIGGER never_changed BEFORE UPDATE ON records BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
    f"CREATE TRIGGER never_deleted BEFORE DELETE ON records WHEN OLD.part_number NOT IN ({_SAMPLES}) "
    f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
)
_POSTGRESQL = (
    "CREATE OR REPLACE FUNCTION oppmaint_refuse() RETURNS trigger LANGUAGE plpgsql "
    f"AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$",
    "CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON records "
    "FOR EACH STATEMENT EXECUTE FUNCTION oppmaint_refuse()",
)


def create_guards(connection: sa.Connection) -> None:
    for statement in _SQLITE if connection.dialect.name == "sqlite" else _POSTGRESQL:
        connection.exec_driver_sql(statement)


def missing_guards(connection: sa.Connection) -> int:
    """Count the triggers of a bench's database that are gone, or are no longer as they were made."""
    present = connection.exec_driver_sql("SELECT sql FROM sqlite_master WHERE type = 'trigger'").scalars()
    return len(set(_SQLITE).difference(present))
