"""A glossary says what a workshop's files call a unit type, its components and what is done to them."""

from pydantic import StrictBool

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody


class Glossary(ValidatedBody):
    """Each key is a word without its case. The record supersedes the type's glossary before it."""

    # Whether a name in a column of models means this type.
    models: dict[str, StrictBool] = {}  # noqa: RUF012 (pydantic copies a default)
    # The component that a superseded number or a word of a job's text stands for, or "" for none.
    components: dict[str, str] = {}  # noqa: RUF012
    # The event that a word stands for, or "" to pass over its rows.
    events: dict[str, str] = {}  # noqa: RUF012

    def updated(self, newer: "Glossary") -> "Glossary":
        return Glossary(
            models=self.models | newer.models,
            components=self.components | newer.components,
            events=self.events | newer.events,
        )


GLOSSARY = RecordKind("glossary", Glossary, of_one_unit=False)
