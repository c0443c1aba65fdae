"""The sample unit types. Their part numbers are reserved, so sample and real records never mix."""

from typing import NamedTuple

from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.paths import resource_path


class Sample(NamedTuple):
    folder: str
    part_number: str
    title: str
    description: str

    def unit_type(self) -> UnitType:
        return load_unit_type(resource_path("samples", self.folder, "type.toml"))


MOTOR_DRIVE = Sample(
    "motor-drive",
    "SAMPLE-VFD-750",
    "Motor drive",
    "A repair centre with 600 units, their job log and lifetimes learnt from it. Synthetic, not field data.",
)
POWER_SUPPLY = Sample(
    "power-supply",
    "SAMPLE-PSU-11",
    "Power supply",
    "11 components with known lifetimes. Synthetic, not field data.",
)
PAPER = Sample(
    "paper",
    "SAMPLE-MR-LRU",
    "MR spare part",
    "11 components, after Boujarif et al. (2023). Prices and times are the paper's; "
    "wear patterns and the labour rate are assumed. Not field data, and not a reproduction.",
)
SAMPLES = (POWER_SUPPLY, PAPER, MOTOR_DRIVE)


def is_sample(part_number: str) -> bool:
    return any(part_number == sample.part_number for sample in SAMPLES)
