"""The site server has the store's tables in PostgreSQL, and a list of the parcels that filled them."""

import re
import socket
import sys
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import pairwise

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql

from oppmaint_core.errors import StorageError
from oppmaint_core.history.storage import schema
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.storage.tables import records
from oppmaint_core.history.sync.address import PasswordNeeded, ServerAddress, ServerUnreachable
from oppmaint_core.history.sync.target import ParcelMark
from oppmaint_core.i18n import tr

parcels = sa.Table(
    "parcels",
    sa.MetaData(),
    sa.Column("number", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("token", sa.Text, nullable=False),
    # The parcel holds the records after the previous one's, up to this.
    sa.Column("last_seq", sa.BigInteger, nullable=False),
)

_WRITERS_LOCK = int.from_bytes(b"OppMaint")
_SILENCE_SECONDS = 15
# Without these, a pulled cable would hang a bench for many minutes. The address may override them.
_CONNECTION = {
    "connect_timeout": "5",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "5",
    "tcp_user_timeout": str(1000 * _SILENCE_SECONDS),
    "client_encoding": "utf8",
    "application_name": "OppMaint",
}
# A bench that vanishes while it holds the lock must not hold up the others.
_SESSION = "SET idle_in_transaction_session_timeout = '20s'; SET lock_timeout = '30s'"
_NO_PERMISSION = "42501"
# libpq prints a server's answer after its severity, which is translated too, a colon and two spaces.
_ANSWER = re.compile(r"\S:  (.+)")
# Answers that name the user but are not about the password: the access rules, a role's limits, and logins
# through the operating system. These words are much the same in all of the server's languages.
_NOT_THE_PASSWORD = re.compile(r"pg_hba|\b(r[oô]ll?e?n?|ruolo|роль|роли|peer|ident)\b", re.IGNORECASE)
# The option of Windows' sockets that limits, in seconds, how long data may go unacknowledged.
_TCP_MAXRT = 5

# One array for each column makes a parcel a single statement.
_ARRAYS = sa.func.unnest(
    *(sa.bindparam(f"all_{column.name}", type_=postgresql.ARRAY(column.type)) for column in schema.ROW)
).table_valued(*(column.name for column in schema.ROW))
_INSERT = (
    postgresql.insert(records)
    .from_select(schema.ROW, sa.select(_ARRAYS.render_derived()))
    .on_conflict_do_nothing()
)


class Server:
    def __init__(self, name: str, connection: sa.Connection) -> None:
        self.name = tr("The server {address}", address=name)
        self._connection = connection
        with connection.begin():
            connection.exec_driver_sql(_SESSION)
            if schema.stored_version(connection, self.name) == schema.latest_version():
                return
        with self._writing():
            version = schema.stored_version(connection, self.name)
            schema.bring_up_to_date(connection, version)
            if not version:
                parcels.create(connection)
                connection.execute(parcels.insert().values(number=0, token=uuid.uuid4().hex, last_seq=0))

    @contextmanager
    def _writing(self) -> Iterator[None]:
        # One writer at a time. Else a low seq could commit after a high one, and readers would miss it.
        with self._connection.begin():
            self._connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_WRITERS_LOCK)))
            yield

    def token(self, number: int) -> str | None:
        with self._connection.begin():
            return self._connection.scalar(sa.select(parcels.c.token).where(parcels.c.number == number))

    def last_number(self) -> int:
        with self._connection.begin():
            return int(self._connection.scalar(sa.select(sa.func.max(parcels.c.number))) or 0)

    def read(self, after: int, until: int) -> Iterator[list[Record]]:
        with self._connection.begin():
            query = sa.select(parcels.c.last_seq).where(parcels.c.number.between(after, until))
            ends = self._connection.scalars(query.order_by(parcels.c.number)).all()
        for start, end in pairwise(ends):
            with self._connection.begin():
                within = sa.select(*schema.ROW).where(records.c.seq.between(start + 1, end))
                rows = self._connection.execute(within.order_by(records.c.seq)).all()
            parcel = [record for record in map(schema.as_record, rows) if record]
            if len(parcel) < len(rows):
                raise StorageError(
                    tr(
                        "{place} has a damaged record. Make a new, empty database on it; the benches will "
                        "fill it again.",
                        place=self.name,
                    )
                )
            yield parcel

    def append(self, parcel: Sequence[Record]) -> ParcelMark:
        columns = zip(schema.ROW, zip(*map(schema.as_row, parcel), strict=True), strict=True)
        arrays = {f"all_{column.name}": list(values) for column, values in columns}
        token = uuid.uuid4().hex
        entry = parcels.insert().values(
            number=sa.select(sa.func.max(parcels.c.number) + 1).scalar_subquery(),
            token=token,
            last_seq=sa.select(sa.func.max(records.c.seq)).scalar_subquery(),
        )
        with self._writing():
            self._connection.execute(_INSERT, arrays)
            return ParcelMark(self._connection.execute(entry.returning(parcels.c.number)).scalar_one(), token)

    def save(self) -> None:
        """Each parcel was committed as it was appended."""


@contextmanager
def open_server(address: ServerAddress) -> Iterator[Server]:
    """Connect to the site server, and create or upgrade its tables if they need it."""
    try:
        import psycopg  # noqa: F401
    except ImportError:
        raise StorageError(
            tr(
                "Syncing with a server needs psycopg, which is not installed. "
                "In OppMaint's folder, run: {command}",
                command='pip install ".[server]"',
            )
        ) from None
    try:
        with _engine(address).connect() as connection:
            if sys.platform == "win32":
                _limit_retransmission(connection)
            yield Server(str(address), connection)
    except sa.exc.ArgumentError:
        raise StorageError(
            tr("The options of the server address {address} cannot be read.", address=address)
        ) from None
    except sa.exc.DBAPIError as error:
        # Not chained: the original's traceback would carry the connection's arguments into a log.
        raise _explained(address, error) from None


def _engine(address: ServerAddress) -> sa.Engine:
    defaults = {key: value for key, value in _CONNECTION.items() if key not in address.url.query}
    return sa.create_engine(
        address.url.set(drivername="postgresql+psycopg"),
        connect_args={**defaults, **address.secrets},
        poolclass=sa.NullPool,
        isolation_level="READ COMMITTED",
        hide_parameters=True,
    )


def _limit_retransmission(connection: sa.Connection) -> None:
    """Do on Windows what libpq's tcp_user_timeout does elsewhere, so that a write to a dead server ends."""
    driver = connection.connection.driver_connection
    assert driver is not None
    with suppress(OSError):  # Windows' own limit of a few retransmissions then still holds
        borrowed = socket.socket(socket.AF_INET, socket.SOCK_STREAM, 0, driver.fileno())
        try:
            borrowed.setsockopt(socket.IPPROTO_TCP, _TCP_MAXRT, _SILENCE_SECONDS)
        finally:
            borrowed.detach()


def _explained(address: ServerAddress, error: sa.exc.DBAPIError) -> StorageError:
    """Turn the driver's error into one that says what to do.

    libpq gives no error code for a failed login, and the server answers in its own language. So an answer
    is judged by the names in it: a wrong password names the user and not the database.
    """
    text = str(error.orig)
    attempt = getattr(error.orig, "pgconn", None)
    answer = "" if error.connection_invalidated else _answer_in(text)
    detail = answer or " ".join(text.partition("\n")[0].rpartition("failed: ")[2].split())
    user = attempt.user.decode(errors="replace") if attempt else address.url.username or ""
    names_user, names_database = (_names(answer, name) for name in (user, address.url.database or user))
    may_be_password = names_user and not _NOT_THE_PASSWORD.search(answer)
    if (
        "fe_sendauth" in text
        or getattr(attempt, "needs_password", False)
        or (may_be_password and (not names_database or _is_refused_everywhere(address, answer)))
    ):
        return PasswordNeeded(
            tr("The server {address} needs its password; it got none or a wrong one.", address=address)
        )
    words = {"address": address, "detail": detail}
    if getattr(error.orig, "sqlstate", None) == _NO_PERMISSION:
        return StorageError(
            tr("The server {address} refused ({detail}). Make this user the database's owner.", **words)
        )
    if (
        names_user
        or names_database
        or not (error.connection_invalidated or isinstance(error, sa.exc.OperationalError))
    ):
        return StorageError(
            tr("The server {address} refused ({detail}). Check the address and the server.", **words)
        )
    return ServerUnreachable(
        tr(
            "The server {address} cannot be reached ({detail}). "
            "This bench keeps its records, and the next sync catches up.",
            **words,
        )
    )


def _answer_in(text: str) -> str:
    """Give what a server answered, if any of the host's addresses did."""
    return " ".join(found[1].split()) if (found := _ANSWER.search(text)) else ""


def _names(answer: str, name: str) -> bool:
    return bool(name and re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", answer, re.ASCII))


def _is_refused_everywhere(address: ServerAddress, answer: str) -> bool:
    """Tell a wrong password from a missing database, where the user and the database have one name.

    The password is checked first, so a wrong one gets the same answer for the database that every server has.
    """
    try:
        _engine(replace(address, url=address.url.set(database="template1"))).connect().close()
    except sa.exc.DBAPIError as error:
        return _answer_in(str(error.orig)) == answer
    return False
