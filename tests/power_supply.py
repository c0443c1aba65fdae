"""The power supply that most tests use: the sample's components, under the paper's objective."""

from pathlib import Path

from oppmaint_core.model.type_file import load_unit_type

TYPE_FILE = Path(__file__).with_suffix(".toml")
SAMPLE_PSU = load_unit_type(TYPE_FILE)
PSU = SAMPLE_PSU.model_copy(update={"part_number": "PSU-11"})
