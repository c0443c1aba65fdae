"""The sample depot is stored in the language of whoever loads it, as a user's own data would be."""

import csv
import io

from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.unit_type import UnitType

_NAMES = (
    N_("Gradient amplifier (synthetic)"),
    N_("Cooling fan 80 mm"),
    N_("Precharge relay"),
    N_("Control board"),
    N_("Aux PSU board"),
    N_("Power module"),
    N_("Capacitor bank"),
    N_("Gate driver board"),
    N_("IGBT module"),
    N_("Output ripple"),
    N_("Motor drive (synthetic)"),
    N_("DC bus capacitor 470 uF"),
    N_("Rectifier bridge"),
    N_("Keypad"),
    N_("Current sensor"),
    N_("EMC filter"),
    N_("Brake resistor"),
    N_("RTC battery"),
    N_("Terminal block"),
)
_COMPLAINTS = (
    # Translators: this and the next texts are customers' complaints in a job log.
    N_("Burnt smell"),
    N_("Bus ripple E22"),
    N_("Distorted output"),
    N_("Does not start"),
    N_("Faulty"),
    N_("No communication"),
    N_("No fault found"),
    N_("Noisy"),
    N_("Not working"),
    N_("Overcurrent E31"),
    N_("Overtemperature trip"),
    N_("Precharge error E14"),
    N_("Resets during scan"),
    N_("See ticket"),
)
WORDS = frozenset((*_NAMES, *_COMPLAINTS))


def translated_type(unit_type: UnitType) -> UnitType:
    components = tuple(each.model_copy(update={"name": tr(each.name)}) for each in unit_type.components)
    readings = tuple(each.model_copy(update={"name": tr(each.name)}) for each in unit_type.readings)
    return unit_type.model_copy(
        update={"name": tr(unit_type.name), "components": components, "readings": readings}
    )


def translated_log(text: str) -> str:
    """Translate the complaints in the text of a CSV file."""
    rows, output = csv.reader(text.splitlines()), io.StringIO()
    translated = ([tr(cell) if cell in WORDS else cell for cell in row] for row in rows)
    csv.writer(output, lineterminator="\n").writerows(translated)
    return output.getvalue()
