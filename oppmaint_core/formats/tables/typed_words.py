"""A message that names a header or a cell's word gives it in the user's language.

The readers accept every translation, whatever the language in use. A test checks that.
"""

from oppmaint_core.i18n import tr_in


def header_word(role: str) -> str:
    """Give a header by which the column of this role is found."""
    # Translators: column headers. The readers' vocabularies must have each of them.
    return {
        "serial": tr_in("header", "serial"),
        "serial_out": tr_in("header", "serial_out"),
        "serial_in": tr_in("header", "serial_in"),
        "received": tr_in("header", "received"),
        "shipped": tr_in("header", "shipped"),
        "installed": tr_in("header", "installed"),
        "removed": tr_in("header", "removed"),
        "date": tr_in("header", "date"),
        "job": tr_in("header", "job"),
        "model": tr_in("header", "model"),
        "component": tr_in("header", "component"),
        "quantity": tr_in("header", "quantity"),
        "on_hand": tr_in("header", "on_hand"),
        "event": tr_in("header", "event"),
        "failed": tr_in("header", "failed"),
        "preventive": tr_in("header", "preventive"),
        "days": tr_in("header", "days"),
        "time": tr_in("header", "time"),
        "censored": tr_in("header", "censored"),
        "entry": tr_in("header", "entry"),
        "count": tr_in("header", "count"),
        "inspected": tr_in("header", "inspected"),
    }.get(role, role)


def cell_word(word: str) -> str:
    """Give what to write in a cell for an event, a cause or a wear pattern."""
    # Translators: words in cells. The readers' vocabularies must have each of them.
    return {
        "installed": tr_in("cell", "installed"),
        "removed": tr_in("cell", "removed"),
        "failed": tr_in("cell", "failed"),
        "replaced": tr_in("cell", "replaced"),
        "preventive": tr_in("cell", "preventive"),
        "mended": tr_in("cell", "mended"),
        "age": tr_in("cell", "age"),
        "early": tr_in("cell", "early"),
        "random": tr_in("cell", "random"),
        "slow": tr_in("cell", "slow"),
        "steady": tr_in("cell", "steady"),
        "sharp": tr_in("cell", "sharp"),
    }.get(word, word)
