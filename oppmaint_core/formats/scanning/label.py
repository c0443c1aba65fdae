"""What a label says, whichever standard it follows."""

from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.i18n import N_, tr

GROUP_SEPARATOR = "\x1d"


class Label(NamedTuple):
    """The fields of a label. Any of them may be empty."""

    serial: str = ""
    lot: str = ""
    part_number: str = ""
    # False for a barcode that is plain text. All of that text is then in `serial`.
    structured: bool = True
    # What to tell the user if a serial is wanted and there is none. Pass it to `tr` when it is shown.
    advice: str = N_("Scan or type a serial.")
    # The product's device identifier (UDI-DI): a GTIN, or an HIBC labeller's and product's code.
    device_id: str = ""


class DamagedLabel(InputError):
    """A check digit is wrong, so no part of the scan can be trusted."""


def only_value(values: list[str], field: str) -> str:
    """Give the value of a field that a label may repeat, but must not contradict."""
    if len(set(values)) > 1:
        raise InputError(
            tr(
                "This barcode holds more than one value in its field {field}. Type the right one.",
                field=field,
            )
        )
    return values[0] if values else ""
