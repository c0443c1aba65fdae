"""This words the files' unknown names for the user, and turns the answers into the types' glossaries."""

from collections.abc import Mapping, Sequence

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.history.importing.reading.findings import ForeignName
from oppmaint_core.history.importing.reading.forms import NO_CAUSE
from oppmaint_core.history.records.glossary import Glossary
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.unit_type import UnitType

# By a type's part number, what a name means there. It is "" where the name means nothing.
Answer = Mapping[str, str]

KIND_LABELS = {
    "model": N_("Model"),
    "part": N_("Part"),
    "word": N_("In a job's text"),
    "event": N_("Event or reason"),
}
_NOTHING = {
    "model": N_("None of these types"),
    "part": N_("No component"),
    "word": N_("No component"),
    "event": N_("Nothing: pass over its rows"),
}
_EVENTS = {
    "failed": N_("Failed and replaced"),
    "replaced": N_("Replaced while working"),
    "mended": N_("Failed and mended"),
    NO_CAUSE: N_("Cause unknown"),
    "installed": N_("Unit installed"),
    "removed": N_("Unit removed"),
    "age": N_("Age stated"),
}


class NameAnswers:
    """These are the answers about the names of one import, beside those that the types have already."""

    def __init__(self, unit_types: Sequence[UnitType], stored: Mapping[str, Glossary]) -> None:
        self._types, self._stored = {each.part_number: each for each in unit_types}, stored
        self._given: dict[tuple[str, str], Answer] = {}
        self._seen: set[tuple[str, str]] = set()

    def keep(self, earlier: "NameAnswers") -> None:
        """Take over the answers that were given before the files were read again."""
        self._given, self._seen = dict(earlier._given), set(earlier._seen)

    def propose(self, names: Sequence[ForeignName]) -> None:
        """Take each proposal for the answer, where there is none yet."""
        for name in names:
            self._seen.add(name.key)
            if name.proposed and name.key not in self._given:
                self._given[name.key] = dict(name.proposed)

    def has_seen(self, name: ForeignName) -> bool:
        """Tell whether the name was put to the user, who may have left it open."""
        return name.key in self._seen

    def choices(self, name: ForeignName) -> dict[str, str]:
        """Give the words for each thing that the name may mean."""
        if name.kind == "model":
            options = {number: each.title for number, each in self._types.items()}
        elif name.kind == "event":
            # In a file of events, a row of unknown cause would lose its component.
            options = {key: tr(words) for key, words in _EVENTS.items() if key != NO_CAUSE or name.is_assumed}
        else:
            components = (c for number in sorted(name.types) for c in self._types[number].components)
            options = {c.id: f"{c.name} ({c.id})" if c.name else c.id for c in components}
        return options | {"": tr(_NOTHING[name.kind])}

    def meanings(self, name: ForeignName) -> list[str]:
        """List what the name means in its types. The list is empty until it is answered."""
        answer = self._given.get(name.key)
        if answer is None:
            word = folded(name.text)
            answer = {
                n: meant
                for n, each in self._stored.items()
                if (meant := _meant(each, name, word, n)) is not None
            }
        return sorted(set(filter(None, answer.values()))) or [""] * bool(answer)

    def in_words(self, name: ForeignName) -> str:
        choices = self.choices(name)
        return fmt.listing([choices.get(meant, meant) for meant in self.meanings(name)], 3)

    def give(self, name: ForeignName, meant: str | None) -> None:
        """Note the user's answer. None leaves the name open."""
        if meant is None:
            self._given[name.key] = {}
        elif name.kind == "model":
            before = [number for number in (*self.meanings(name), *name.proposed) if number]
            self._given[name.key] = dict.fromkeys(before, "") | ({meant: meant} if meant else {})
        else:
            fits = {number: name.kind == "event" or meant in self._types[number].ids for number in name.types}
            self._given[name.key] = {number: meant if has_it else "" for number, has_it in fits.items()}

    def glossaries(self) -> dict[str, Glossary]:
        """Give what the answers add to each type's glossary."""
        words: dict[str, dict[str, dict[str, object]]] = {}
        for (kind, word), answer in self._given.items():
            for number, meant in answer.items():
                field = {"model": "models", "event": "events"}.get(kind, "components")
                words.setdefault(number, {}).setdefault(field, {})[word] = (
                    bool(meant) if kind == "model" else meant
                )
        return {
            number: Glossary.model_validate(each) for number, each in words.items() if number in self._types
        }


def _meant(glossary: Glossary, name: ForeignName, word: str, part_number: str) -> str | None:
    if name.kind == "model":
        return None if word not in glossary.models else part_number if glossary.models[word] else ""
    if part_number not in name.types:
        return None
    return (glossary.events if name.kind == "event" else glossary.components).get(word)


def period_of(name: ForeignName) -> str:
    if not name.first_day or not name.last_day:
        return ""
    if name.first_day == name.last_day:
        return fmt.day(name.first_day)
    return tr("{first} to {last}", first=fmt.day(name.first_day), last=fmt.day(name.last_day))


def assumption(name: ForeignName) -> str:
    """Say how a name was read although nobody has confirmed it."""
    meant = fmt.listing(sorted(set(name.proposed.values())))
    if name.kind == "model":
        return tr('The model "{name}" was taken for {type}.', name=name.text, type=meant)
    if name.kind == "event":
        return tr('Parts under "{name}" count as failed. If they were preventive, say so.', name=name.text)
    return tr(
        "{name} ({description}, used {period}) was taken for another number of {component}.",
        name=name.text,
        description=name.example,
        period=period_of(name),
        component=meant,
    )


def open_proposals(names: Sequence[ForeignName]) -> str:
    """List the proposals that wait for a confirmation, as "ventilo=2100201"."""
    waiting = [name for name in names if name.is_new and name.proposed and not name.is_assumed]
    return fmt.listing(
        [f"{name.text}={'/'.join(sorted(set(name.proposed.values())))}" for name in waiting], 20
    )
