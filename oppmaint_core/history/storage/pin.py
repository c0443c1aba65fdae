"""The supervisor PIN stops accidents. It is no security boundary."""

import hashlib
import secrets

from oppmaint_core.history.storage.settings import Settings

_KEY = "supervisor_pin"


def _digest(pin: str, salt: str) -> str:
    # Hashed only so that a PIN which is also used elsewhere cannot be read off the settings file.
    return f"{salt}:{hashlib.pbkdf2_hmac('sha256', pin.encode(), salt.encode(), 20_000).hex()}"


def has_pin(settings: Settings) -> bool:
    return bool(settings.get(_KEY, ""))


def set_pin(settings: Settings, pin: str) -> None:
    """Store the supervisor's PIN. An empty one removes it."""
    settings.set(_KEY, _digest(pin, secrets.token_hex(8)) if pin else "")


def pin_matches(settings: Settings, pin: str) -> bool:
    stored = settings.get(_KEY, "")
    return stored == _digest(pin, stored.partition(":")[0])
