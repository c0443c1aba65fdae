"""The notes that the program writes into records are stored in English, and translated when shown.

Some records take their id from their content, and that must be the same on benches in different languages.
"""

import re

from oppmaint_core.i18n import N_, tr

IMPORTED_WITH_HISTORY = N_("Imported with history")
IMPORTED_FROM = N_("Imported from {name}")
LEARNT = N_("Lifetimes learnt from history")
SWITCHED_TO_WHOLE_LIFE = N_("Switched to whole-life advice.")
REVISION_KEPT = N_("Conflict settled: kept {name}")
MOVED_TO = N_("Moved to {name}")
BOTH_KEPT = N_("Conflict settled: both times in service happened")
_ALL = (
    BOTH_KEPT,
    IMPORTED_WITH_HISTORY,
    IMPORTED_FROM,
    LEARNT,
    SWITCHED_TO_WHOLE_LIFE,
    REVISION_KEPT,
    MOVED_TO,
)


def shown_note(stored: str) -> str:
    """Give a stored note in the reader's language. One that a person wrote stays as it is."""
    for note in _ALL:
        if match := re.fullmatch(re.escape(note).replace(r"\{name\}", "(?P<name>.+)"), stored):
            return tr(note, **match.groupdict())
    return stored
