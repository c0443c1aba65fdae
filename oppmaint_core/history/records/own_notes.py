"""The notes and reasons that the program words itself are stored in English, and translated when shown.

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
# The reasons that the bench offers. Their English words are the codes that are stored, as in release 2.
AS_ORDERED, NONE_REACHES_FLOOR = N_("As on the work order"), N_("No repair meets the target")
USUAL_REASONS = (
    AS_ORDERED,
    N_("Part not available"),
    N_("Visible wear or damage"),
    N_("No time before shipping"),
    N_("Customer's request"),
)
_FIXED = (
    *USUAL_REASONS,
    NONE_REACHES_FLOOR,
    BOTH_KEPT,
    IMPORTED_WITH_HISTORY,
    LEARNT,
    SWITCHED_TO_WHOLE_LIFE,
)


def shown_note(stored: str, *templates: str) -> str:
    """Give a stored note or reason in the reader's language. One that a person wrote stays as it is.

    `templates` are the notes with a {name} that can stand here. Elsewhere, such words are a person's own.
    """
    for note in templates:
        if match := re.fullmatch(re.escape(note).replace(r"\{name\}", "(?P<name>.+)"), stored):
            return tr(note, **match.groupdict())
    return tr(stored) if stored in _FIXED else stored


def stored_reason(text: str) -> str:
    """Give the code of a reason that the bench offered, or else the technician's own words."""
    return next((code for code in USUAL_REASONS if tr(code) == text.strip()), text.strip())
