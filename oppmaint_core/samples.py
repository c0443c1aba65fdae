"""The sample unit types. Their part numbers are reserved, so sample and real records never mix."""

from pathlib import Path
from typing import NamedTuple

from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.paths import resource_path


class Sample(NamedTuple):
    folder: str
    part_number: str

    def path(self, name: str) -> Path:
        return resource_path("samples", self.folder, name)

    def unit_type(self) -> UnitType:
        return load_unit_type(self.path("type.toml"))


MOTOR_DRIVE = Sample("motor-drive", "SAMPLE-VFD-750")
AMPLIFIER = Sample("gradient-amplifier", "SAMPLE-GA-300")
# The window offers these two, with their job logs.
DEPOT = (AMPLIFIER, MOTOR_DRIVE)
# These are example files for the commands. A database of release 1 or 2 may hold them too.
POWER_SUPPLY = Sample("power-supply", "SAMPLE-PSU-11")
PAPER = Sample("paper", "SAMPLE-MR-LRU")
SAMPLES = (POWER_SUPPLY, PAPER, MOTOR_DRIVE, AMPLIFIER)


def is_sample(part_number: str) -> bool:
    return any(part_number == sample.part_number for sample in SAMPLES)
