"""Where the site server is, its password, and the ways in which reaching it fails."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from urllib.parse import unquote

import sqlalchemy as sa

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.i18n import tr

EXAMPLE = "postgresql://oppmaint@server/oppmaint"
_SCHEME = re.compile(r"\s*[a-z][a-z0-9+]+://", re.IGNORECASE)
_SECRET_OPTION = re.compile(r"(?<=[?&])(password|sslpassword)=([^&]*)&?")
_KEYRING_SERVICE = "OppMaint"


class ServerUnreachable(StorageError):
    """The server is down or off the network. Trying again later may be all it takes."""


class PasswordNeeded(StorageError):
    """The server wants a password and has had none, or a wrong one."""


def is_address(text: str) -> bool:
    """Tell whether the text is meant as a URL rather than as a file's name."""
    return bool(_SCHEME.match(text)) or text.strip().lower().startswith(("postgresql:", "postgres:"))


@dataclass(frozen=True)
class ServerAddress:
    """The address of a server prints without its password, so that it may be shown and stored."""

    url: sa.URL
    secrets: dict[str, str] = field(default_factory=dict, repr=False)

    @classmethod
    def parse(cls, text: str) -> "ServerAddress":
        # The messages do not quote the text: a mistyped address may have the password anywhere in it.
        # Secrets are cut out first, since SQLAlchemy would misread an @ or a + in them.
        secrets = {key: unquote(value) for key, value in _SECRET_OPTION.findall(text.strip())}
        text = _SECRET_OPTION.sub("", text.strip())
        try:
            url, unescaped = sa.make_url(text), sa.make_url(text.replace("%40", ""))
        except (sa.exc.ArgumentError, ValueError):
            raise InputError(
                tr("The server address cannot be read. Write it as {example}.", example=EXAMPLE)
            ) from None
        if url.get_backend_name().lower() not in ("postgresql", "postgres"):
            raise InputError(
                tr(
                    "Only a PostgreSQL server can be synced with. Write its address as {example}.",
                    example=EXAMPLE,
                )
            )
        if "@" in f"{unescaped.host}{unescaped.database}{unescaped.query}":
            raise InputError(tr("The server address has a second @. In a password, write @ as %40."))
        if url.password:
            secrets["password"] = url.password
        return cls(url._replace(drivername="postgresql", password=None), secrets)

    def __str__(self) -> str:
        return self.url.render_as_string()

    def with_password(self, password: str) -> "ServerAddress":
        return replace(self, secrets={**self.secrets, "password": password}) if password else self

    def with_saved_password(self) -> "ServerAddress":
        """Add the keyring's password if the address has none. Else libpq tries PGPASSWORD and pgpass."""
        if "password" not in self.secrets and find_spec("keyring"):
            import keyring

            with suppress(Exception):  # each backend raises errors of its own
                return self.with_password(keyring.get_password(_KEYRING_SERVICE, str(self)) or "")
        return self

    def save_password(self) -> bool:
        """Put the password into this PC's keyring, and tell whether that worked."""
        if find_spec("keyring"):
            import keyring

            with suppress(Exception):
                keyring.set_password(_KEYRING_SERVICE, str(self), self.secrets["password"])
                return True
        return False

    def forget_password(self) -> None:
        if find_spec("keyring"):
            import keyring

            with suppress(Exception):
                keyring.delete_password(_KEYRING_SERVICE, str(self))
