"""The language comes from OPPMAINT_LANGUAGE, else from the settings, else from the system."""

import locale
import os
import re
import sys
from collections.abc import Iterable

from oppmaint_core.i18n import ENGLISH, catalogue_folder

# The key in this PC's settings. An empty value follows the system.
LANGUAGE_SETTING = "language"


def available_languages() -> list[str]:
    """List the codes of English and of each language that has a catalogue."""
    return [ENGLISH, *sorted(path.stem for path in catalogue_folder().glob("*.po"))]


def language_name(code: str) -> str:
    """Name a language in that language, so that its speakers can find it in a list."""
    from babel import Locale

    name = Locale.parse(code).get_display_name() or code
    return name[0].upper() + name[1:]


def chosen_language(setting: str) -> str:
    """Give the language in which the window opens."""
    return explicit_language(setting) or system_language()


def explicit_language(setting: str) -> str | None:
    """Give the language that someone has asked for, or None if nobody has asked for one that we have."""
    return _first_available([os.environ.get("OPPMAINT_LANGUAGE", ""), setting])


def system_language() -> str:
    """Give the first of the system's preferred languages that we have, or else English."""
    if sys.platform == "win32":
        import ctypes

        preferred = [locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")]
    else:
        # This is the order in which GNU gettext asks.
        values = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
        preferred = next(filter(None, values), "").split(":")
    return _first_available(map(locale.normalize, preferred)) or ENGLISH


def _first_available(wishes: Iterable[str]) -> str | None:
    """Match a name such as fr_CA.UTF-8 or fr-CA with the catalogue of that country, or else with fr."""
    available = {code.casefold(): code for code in available_languages()}
    for wish in wishes:
        name = re.split("[.@]", wish.strip().casefold().replace("-", "_"))[0]
        if code := available.get(name) or available.get(name.partition("_")[0]):
            return code
    return None
