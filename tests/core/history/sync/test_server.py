import shutil
import socket
import subprocess
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.history.sync import exchange
from oppmaint_core.history.sync.address import PasswordNeeded, ServerAddress, ServerUnreachable
from oppmaint_core.history.sync.exchange import sync
from oppmaint_core.history.sync.server import open_server
from tests.benches import history, ids, stays
from tests.site_server import PASSWORD, running_cluster


def run(store, address, *progress):
    with open_server(address) as target:
        return sync(store, target, *progress)[:2]


def test_a_server_stopped_mid_sync_is_caught_up_with_later(benches, address, cluster, monkeypatch):
    monkeypatch.setattr(exchange, "PARCEL_RECORDS", 40)
    one, two, _ = benches
    one.add(history(range(50), 2))
    with pytest.raises(ServerUnreachable, match="next sync catches up"):
        run(one, address, lambda share, _: share > 0.75 and cluster.crash())
    one.add(stays(1))
    with pytest.raises(ServerUnreachable):
        run(one, address)
    cluster.start()
    assert run(two, address) == (0, 80)
    assert [run(one, address), run(two, address)] == [(121, 0), (0, 121)]
    assert ids(one) == ids(two)


def test_benches_that_set_up_and_write_at_the_same_time_miss_nothing(benches, address):
    def work(store):
        for turn in range(8):
            store.add(stays(1 + 40 * (turn % 2), f"{store.folder.name}{turn}-"))
            run(store, address)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, benches))
    assert [run(store, address)[0] for store in benches] == [0, 0, 0]
    assert [len(ids(store)) for store in benches] == [3 * 168] * 3


def test_a_server_put_back_to_an_earlier_state_is_filled_again(benches, address, cluster):
    one, two, _ = benches
    name = address.url.database
    run(one, address)
    cluster.execute(f"CREATE DATABASE {name}_saved TEMPLATE {name}")
    one.add(stays(2, "a")), two.add(stays(2, "b"))
    run(one, address)
    cluster.execute(f"DROP DATABASE {name}")
    cluster.execute(f"ALTER DATABASE {name}_saved RENAME TO {name}")
    assert [run(two, address), run(one, address)] == [(2, 0), (2, 2)]
    assert run(one, cluster.new_database()) == (4, 0)


def test_the_server_is_append_only_and_checks_the_version(benches, address, cluster):
    run(benches[0], address)
    for statement in ("DELETE FROM records", "UPDATE records SET person = ''", "TRUNCATE records"):
        with pytest.raises(Exception, match="append-only"):
            cluster.execute(statement, address.url.database)
    cluster.execute("UPDATE meta SET value = '99'", address.url.database)
    with pytest.raises(StorageError, match="newer OppMaint"):
        run(benches[0], address)


def test_a_wrong_database_is_named_and_left_alone(benches, address, cluster):
    cluster.execute("CREATE TABLE patients (name text)", address.url.database)
    with pytest.raises(StorageError, match="another program's"):
        run(benches[0], address)
    with pytest.raises(StorageError, match=r'refused \(database "absent" does not exist'):
        run(benches[0], ServerAddress.parse(cluster.url("absent")))


@pytest.mark.parametrize("password", ["", "wrong-guess"])
def test_a_missing_or_wrong_password_is_asked_for_and_never_repeated(benches, address, cluster, password):
    attempt = ServerAddress.parse(cluster.url(address.url.database, password))
    with pytest.raises(PasswordNeeded) as caught:
        run(benches[0], attempt)
    assert "wrong-guess" not in "".join(traceback.format_exception(caught.value)) + repr(attempt)


def test_the_command_takes_the_password_three_ways_and_stores_it_nowhere(
    cli, store, address, cluster, monkeypatch, tmp_path
):
    store.add(stays(2))
    assert cli("sync", address)[0] == 2
    assert cli("sync", cluster.url(address.url.database)) == (0, "Sent 2 records and received 0.\n", "")
    with monkeypatch.context() as patch:
        patch.setenv("PGPASSWORD", PASSWORD)
        assert cli("sync", address)[0] == 0
    (tmp_path / "pgpass").write_text(f"*:*:*:bench:{PASSWORD}\n")
    (tmp_path / "pgpass").chmod(0o600)
    assert cli("sync", address)[0] == 0
    assert not any(PASSWORD.encode() in path.read_bytes() for path in store.folder.iterdir())


@pytest.mark.parametrize(
    "text",
    [
        "postgresql://me:hunter2@server:port/db",
        "postgresql://me:hunter2@hunter2@server/db",
        "postgresql://me:hunter2/db",
        "postgresql:/me:hunter2@server/db",
        "mysql://me:hunter2@server/db",
    ],
)
def test_a_bad_address_is_refused_without_being_quoted(text):
    with pytest.raises(InputError) as caught:
        ServerAddress.parse(text)
    assert "hunter2" not in str(caught.value)


def test_an_address_keeps_its_options_but_not_its_password():
    address = ServerAddress.parse(" postgres://me@server:5433/db?password=hunter2&sslmode=require ")
    assert str(address) == "postgresql://me@server:5433/db?sslmode=require"
    assert address.secrets == {"password": "hunter2"}


def test_without_the_server_extra_the_cure_is_named(cli, address, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    code, _, err = cli("sync", address)
    assert code == 2
    assert '".[server]"' in err


@pytest.mark.parametrize("password", ["", "wrong-guess"])
def test_a_wrong_password_is_recognised_when_the_host_has_a_second_address(
    benches, address, cluster, password
):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))  # ours, and not listening
        hosts = f"host=127.0.0.1:{cluster.port}&host=127.0.0.1:{silent.getsockname()[1]}"
        attempt = ServerAddress.parse(f"postgresql://bench@/{address.url.database}?{hosts}")
        with pytest.raises(PasswordNeeded):
            run(benches[0], attempt.with_password(password))


@pytest.mark.parametrize(
    ("rest", "password"),
    [("password=a%40b", "a@b"), ("password=a@b", "a@b"), ("password=a+b%26c%20d#", "a+b&c d#")],
)
@pytest.mark.parametrize("options", ["{}&user=me%40site", "user=me%40site&{}"])
def test_an_option_may_hold_any_character(options, rest, password):
    address = ServerAddress.parse(f"postgresql://server:5433/d%40b?{options.format(rest)}")
    assert (address.secrets, address.url.query) == ({"password": password}, {"user": "me@site"})
    assert ServerAddress.parse(str(address)).url == address.url


@pytest.mark.parametrize(("language", "charset"), [("fr_FR", "ISO-8859-1"), ("ru_RU", "KOI8-R")])
def test_a_wrong_password_is_recognised_in_the_servers_own_language(
    benches, address, monkeypatch, language, charset
):
    with running_cluster() as foreign:
        locale = f"{language}.{charset}"
        command = ["localedef", "-i", language, "-f", charset, foreign.folder / locale]
        if not shutil.which("localedef") or subprocess.run(command, check=False).returncode:
            pytest.skip("this system cannot make the locale")
        monkeypatch.setenv("LOCPATH", str(foreign.folder))
        with (foreign.folder / "data" / "postgresql.auto.conf").open("a") as settings:
            settings.write(f"lc_messages = '{locale}'\n")
        foreign.start()

        def refusal(database, password):
            with pytest.raises(StorageError) as caught:
                run(benches[0], ServerAddress.parse(foreign.url(database, password)))
            return caught.value

        if "does not exist" in str(refusal("absent", PASSWORD)):
            pytest.skip("this PostgreSQL has no translations")
        # The user is called bench too.
        for database in ("absent", "bench"):
            kinds = [type(refusal(database, password)) for password in ("", "wrong-guess", PASSWORD)]
            assert kinds == [PasswordNeeded, PasswordNeeded, StorageError]
