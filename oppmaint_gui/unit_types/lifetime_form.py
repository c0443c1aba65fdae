"""Fields for a lifetime: no guess, a mean life with a wear pattern, or a distribution with its parameters."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout

from oppmaint_core.analysis.fitting.api import tenth_text
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.api import age_text, check_life_has_unit, parse_typed_age
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import NEVER_FAILS, Component
from oppmaint_core.model.lifetimes.api import FORMS, PARAMETERS, Lifetime, wear
from oppmaint_core.workflows.editor.api import make_lifetime
from oppmaint_gui.widgets.basics import label
from oppmaint_gui.widgets.fields import ChoiceBox, DurationField, NumberField

LEARNT = N_("As learnt from the history")
NO_GUESS = N_("No guess: learn it from the history")
THROUGH_PARTS = N_("An assembly: it fails only through its parts")
BY_PATTERN = N_("Mean life and wear pattern")
_FORMS = {form.label: form for form in FORMS}
_ASSUMPTION = N_("The bench and reports show it as an assumption.")
_NOTES = {
    NO_GUESS: N_("A rough stand-in is used, and shown as such, until the lifetimes are learnt from history."),
    THROUGH_PARTS: N_(
        "Give it a lifetime only for faults in what is not listed inside it, such as its wiring."
    ),
}
_REPLACES_LEARNT = N_("This takes the place of what was learnt, until the lifetimes are learnt again.")


class LifeField(DurationField):
    """Takes a length of life. Unlike an age, a reliable part's mean life can be centuries."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setPlaceholderText(tr("days, or 8 y, 18 mo, 50000 h"))

    def parse(self, text: str) -> float:
        if not text.strip():
            raise InputError(tr("Type days, or 8 y, 18 mo or 50000 h."))
        check_life_has_unit(text, days := parse_typed_age(text, limit=float("inf")))
        return days

    def spell(self, value: float) -> str:
        return age_text(value)


class PatternBox(ChoiceBox):
    """No pattern is chosen beforehand, because it decides whether a part is ever replaced in advance."""

    def __init__(self) -> None:
        patterns = ((tr(pattern.label), pattern.shape) for pattern in wear.WEAR_PATTERNS)
        super().__init__(tr("Wear pattern"), [(tr("Choose…"), None), *patterns])

    def hint(self) -> str:
        return tr(wear.WEAR_PATTERNS[self.currentIndex() - 1].hint) if self.currentIndex() else ""

    def lifetime(self, mean_life: float) -> Lifetime:
        if not self.currentIndex():
            raise InputError(tr("Wear pattern: choose how this part fails."))
        return make_lifetime({"family": "weibull", "shape": self.currentData(), "mean": mean_life})


class LifetimeRows:
    """Adds its rows to a dialog's form, so that all the captions line up."""

    def __init__(self, form: QFormLayout, component: Component | None) -> None:
        self._form, self._component = form, component
        learnt = [LEARNT] if component and component.learning else []
        kinds = (*learnt, BY_PATTERN, NO_GUESS, THROUGH_PARTS, *_FORMS)
        self.kind = ChoiceBox(tr("Lifetime"), ((tr(kind), kind) for kind in kinds))
        self.fields = {
            key: (LifeField if parameter.is_days else NumberField)(tr(parameter.label))
            for key, parameter in sorted(PARAMETERS.items(), key=lambda item: item[1].is_days)
        }
        self.pattern, self.assumed = PatternBox(), QCheckBox(tr("This is an &assumption"))
        self.summary = label(role="muted", wrap=True)
        self.summary.setMinimumHeight(3 * self.summary.fontMetrics().lineSpacing())
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        form.addRow(tr("&Lifetime"), self.kind)
        for field in self.fields.values():
            form.addRow(field.name, field)
        form.addRow(tr("&Wear pattern"), self.pattern)
        form.addRow("", self.assumed)
        form.addRow("", self.summary)
        if component and not learnt:
            self._show(component)
        self._as_opened = self._entries()
        for field in self.fields.values():
            field.textChanged.connect(self._summarise)
        self.kind.currentIndexChanged.connect(self._arrange)
        self.pattern.currentIndexChanged.connect(self._summarise)
        self._arrange()

    def _show(self, component: Component) -> None:
        lifetime, source = component.lifetime, component.lifetime_source
        if source == "unknown" or component.never_fails:
            self.kind.choose(THROUGH_PARTS if component.never_fails else NO_GUESS)
            return
        parameters = wear.parameters_of(lifetime)
        if source == "assumed" and (pattern := wear.pattern_of(lifetime)):
            self.pattern.choose(pattern.shape)
        else:
            fitting = (f for f in FORMS if f.family == lifetime.family and set(f.keys) == set(parameters))
            self.kind.choose(next(fitting).label)
            self.assumed.setChecked(source == "assumed")
        for key, value in parameters.items():
            self.fields[key].set_value(value)

    def _keys(self) -> tuple[str, ...]:
        """List the fields that the chosen way of giving the lifetime needs."""
        kind = self.kind.currentData()
        return _FORMS[kind].keys if kind in _FORMS else ("mean",) if kind == BY_PATTERN else ()

    def _entries(self) -> list[object]:
        kind = self.kind.currentData()
        choice = (
            self.pattern.currentData() if kind == BY_PATTERN else kind in _FORMS and self.assumed.isChecked()
        )
        return [kind, choice, *(self.fields[key].text() for key in self._keys())]

    def _arrange(self) -> None:
        for key, field in self.fields.items():
            self._form.setRowVisible(field, key in self._keys())
        self._form.setRowVisible(self.pattern, self.kind.currentData() == BY_PATTERN)
        self._form.setRowVisible(self.assumed, self.kind.currentData() in _FORMS)
        self._summarise()

    def _typed_lifetime(self, *, mark_faults: bool) -> Lifetime:
        fields = {key: self.fields[key] for key in self._keys()}
        values = {key: f.value() if mark_faults else f.parse(f.text()) for key, f in fields.items()}
        if self.kind.currentData() == BY_PATTERN:
            return self.pattern.lifetime(values["mean"])
        return make_lifetime({"family": _FORMS[self.kind.currentData()].family, **values})

    def _summarise(self) -> None:
        kind, component = self.kind.currentData(), self._component
        if component and kind == LEARNT:
            self.summary.setText(
                tr("1 in 10 fails by: {age}. Other edits leave this as it is.", age=tenth_text(component))
            )
            return
        try:
            summary = (
                tr(_NOTES[kind])
                if kind in _NOTES
                else wear.summary_of(self._typed_lifetime(mark_faults=False))
            )
        except InputError:
            summary = ""
        hint, caveat = (self.pattern.hint(), tr(_ASSUMPTION)) if kind == BY_PATTERN else ("", "")
        caveat = tr(_REPLACES_LEARNT) if component and component.learning else caveat
        self.summary.setText("\n".join(filter(None, (hint, summary, caveat))))

    def values(self) -> dict[str, Any]:
        """Give the component's fields to change. There are none while the lifetime is untouched."""
        kind = self.kind.currentData()
        if self._component and self._entries() == self._as_opened:
            return {}
        if kind == NO_GUESS:
            return {"lifetime": wear.NO_GUESS, "lifetime_source": "unknown", "learnt": None}
        if kind == THROUGH_PARTS:
            return {"lifetime": NEVER_FAILS, "lifetime_source": "given", "learnt": None}
        source = "assumed" if kind == BY_PATTERN or self.assumed.isChecked() else "given"
        return {"lifetime": self._typed_lifetime(mark_faults=True), "lifetime_source": source, "learnt": None}
