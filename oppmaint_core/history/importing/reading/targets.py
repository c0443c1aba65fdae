"""A target is a unit type that rows of the files may be about, with what is known of it already."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from oppmaint_core.history.importing.reading.forms import EVENTS
from oppmaint_core.history.importing.reading.mapping import Meaning
from oppmaint_core.history.records.glossary import Glossary
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.model.unit_type import UnitType


@dataclass(frozen=True)
class ImportTarget:
    unit_type: UnitType
    # The keys of its serials that are on file.
    serials: Collection[str] = ()
    glossary: Glossary = field(default_factory=Glossary)
    # Gives a unit's jobs on file by the day received, for the key of its serial.
    jobs_of: Callable[[str], Mapping[date, Repair]] = lambda serial: {}
    # The day until which those jobs' parts are on file.
    known_until: date | None = None

    @property
    def part_number(self) -> str:
        return self.unit_type.part_number

    def meaning(self, given: Meaning) -> Meaning:
        """Add the type's glossary to the user's settings, less any words for components that it lacks."""
        ids = {
            "": "",
            **{name.casefold(): name for name in (*self.unit_type.retired_ids, *self.unit_type.piece_ids)},
        }
        ids |= self.unit_type.current_ids()
        # A word that has since become a component's own id means that component.
        recalled = {word: name for word, name in self.glossary.components.items() if word not in ids}
        components = {
            word: ids[name.casefold()]
            for words in (recalled, given.components)
            for word, name in words.items()
            if name.casefold() in ids
        }
        events = {word: event for word, event in self.glossary.events.items() if event in ("", *EVENTS)}
        return replace(given, events={**events, **given.events}, components=components)
