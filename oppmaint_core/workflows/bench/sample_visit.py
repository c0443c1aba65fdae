"""Putting a sample on the bench."""

from oppmaint_core.formats.forms.typed_values import number_text
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import revisions, save_revision
from oppmaint_core.paths import resource_path
from oppmaint_core.samples import Sample
from oppmaint_core.workflows.bench.visit import Visit


def sample_visit(store: Store, sample: Sample, author: Author) -> Visit:
    """Store the sample's type if it is not there, and fill in one of its example units."""
    from oppmaint_core.formats.tables.units_table import read_units  # slow to load, so not at start-up

    unit_type = sample.unit_type()
    if not revisions(store, sample.part_number):
        save_revision(store, unit_type, author, "Sample")
    unit = read_units(resource_path("samples", sample.folder, "units.csv"), unit_type)[0]
    ages = {name: number_text(days) for name, days in unit.ages.items()}
    return Visit(part_number=sample.part_number, typed_ages=ages, failed=unit.failed)
