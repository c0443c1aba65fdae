"""A throw-away PostgreSQL cluster on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import uuid
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import pytest

from oppmaint_core.history.sync.address import ServerAddress

PASSWORD = "s3cret-for-tests"


def _binaries():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl")) or [shutil.which("pg_ctl")]
    return Path(found[-1]).parent if found[-1] else None


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        (folder / "password").write_text(PASSWORD)
        (folder / "password").chmod(0o644)
        self._run(
            "initdb",
            "-U",
            "bench",
            "--pwfile=password",
            "-A",
            "scram-sha-256",
            "-N",
            "-E",
            "UTF8",
            "--no-locale",
        )
        options = (
            f"port = {self.port}\nlisten_addresses = '127.0.0.1'\nunix_socket_directories = ''\nfsync = off\n"
        )
        (folder / "data" / "postgresql.auto.conf").write_text(options)

    def _run(self, program, *words, check=True):
        command = [_binaries() / program, "-D", "data", *words]
        done = subprocess.run(
            command, cwd=self.folder, user=self._user, stdout=subprocess.DEVNULL, check=check
        )
        return done.returncode

    def start(self):
        if self._run("pg_ctl", "status", check=False):
            self._run("pg_ctl", "-w", "-l", "log", "start")

    def crash(self):
        self._run("pg_ctl", "-w", "-m", "immediate", "stop", check=False)

    def url(self, database, password=PASSWORD):
        return f"postgresql://bench{password and ':'}{password}@127.0.0.1:{self.port}/{database}"

    def execute(self, statement, database="postgres"):
        import psycopg

        with psycopg.connect(self.url(database), autocommit=True) as connection:
            connection.execute(statement)

    def new_database(self):
        self.start()
        name = f"site_{uuid.uuid4().hex[:8]}"
        self.execute(f"CREATE DATABASE {name}")
        return ServerAddress.parse(self.url(name))


@contextmanager
def running_cluster():
    with tempfile.TemporaryDirectory() as folder:
        started = Cluster(Path(folder))
        try:
            yield started
        finally:
            started.crash()


@pytest.fixture(scope="session")
def cluster():
    if not _binaries() or not find_spec("psycopg"):
        must_run = os.environ.get("CI") == "true" and sys.platform == "linux"
        (pytest.fail if must_run else pytest.skip)("PostgreSQL's programs or psycopg are not installed")
    with running_cluster() as started:
        yield started


@pytest.fixture
def address(cluster, monkeypatch, tmp_path):
    """An empty database. The user's own passwords are out of reach."""
    keyring = pytest.importorskip("keyring")
    monkeypatch.setattr(
        keyring.core, "_keyring_backend", keyring.core.load_keyring("keyring.backends.fail.Keyring")
    )
    monkeypatch.delenv("PGPASSWORD", raising=False)
    monkeypatch.setenv("PGPASSFILE", str(tmp_path / "pgpass"))
    return cluster.new_database()
