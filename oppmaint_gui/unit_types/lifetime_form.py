"""Fields for a lifetime: a mean life and a wear pattern, or a distribution with its parameters."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout

from oppmaint_core.editor.editing import make_lifetime
from oppmaint_core.errors import InputError
from oppmaint_core.forms.typed_values import age_text, check_life_has_unit, parse_age
from oppmaint_core.lifetimes.families import Lifetime
from oppmaint_core.lifetimes.wear import FAMILY_LABELS, WEAR_PATTERNS, parameters_of, pattern_of, summary_of
from oppmaint_core.model.unit_type import Component
from oppmaint_gui.widgets.basics import label
from oppmaint_gui.widgets.fields import ChoiceBox, DurationField, NumberField

_PATTERN = "pattern"
# Each way to give a lifetime: its family, then the fields that it shows.
_FORMS = {
    "Mean life and wear pattern": (_PATTERN, "mean"),
    FAMILY_LABELS["weibull"]: ("weibull", "shape", "scale"),
    f"{FAMILY_LABELS['weibull']}, by its mean": ("weibull", "shape", "mean"),
    FAMILY_LABELS["exponential"]: ("exponential", "mean"),
    FAMILY_LABELS["lognormal"]: ("lognormal", "mu", "sigma"),
    FAMILY_LABELS["gamma"]: ("gamma", "shape", "scale"),
    FAMILY_LABELS["loglogistic"]: ("loglogistic", "shape", "scale"),
}
_ASSUMPTION = "The bench and reports show it as an assumption."


class LifeField(DurationField):
    """Unlike an age, a reliable part's mean life can be centuries."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setPlaceholderText("days, or 8 y, 18 mo, 50000 h")

    def parse(self, text: str) -> float:
        if not text.strip():
            raise InputError("Type days, or 8 y, 18 mo or 50000 h.")
        check_life_has_unit(text, days := parse_age(text, limit=float("inf")))
        return days

    def spell(self, value: float) -> str:
        return age_text(value)


class PatternBox(ChoiceBox):
    """No pattern is chosen beforehand: it decides whether a part is ever replaced in advance."""

    def __init__(self) -> None:
        super().__init__("Wear pattern", [("Choose…", None), *((p.label, p.shape) for p in WEAR_PATTERNS)])

    def hint(self) -> str:
        return WEAR_PATTERNS[self.currentIndex() - 1].hint if self.currentIndex() else ""

    def lifetime(self, mean_life: float) -> Lifetime:
        if not self.currentIndex():
            raise InputError("Wear pattern: choose how this part fails.")
        return make_lifetime({"family": "weibull", "shape": self.currentData(), "mean": mean_life})


class LifetimeRows:
    """Adds its rows to a dialog's form, so that all the captions line up."""

    def __init__(self, form: QFormLayout, component: Component | None) -> None:
        self._form, self._component = form, component
        self.kind = ChoiceBox("Lifetime", ((text, text) for text in _FORMS))
        self.fields: dict[str, NumberField] = {
            "shape": NumberField("Shape"),
            "mean": LifeField("Mean life"),
            "scale": LifeField("Scale"),
            "mu": NumberField("Mu (of ln days)"),
            "sigma": NumberField("Sigma"),
        }
        self.pattern, self.assumed = PatternBox(), QCheckBox("This is an &assumption")
        self.summary = label(role="muted", wrap=True)
        self.summary.setFixedHeight(4 * self.summary.fontMetrics().lineSpacing())
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        form.addRow("&Lifetime", self.kind)
        for field in self.fields.values():
            form.addRow(field.name, field)
            field.textChanged.connect(self._summarise)
        form.addRow("&Wear pattern", self.pattern)
        form.addRow("", self.assumed)
        form.addRow("", self.summary)
        if component:
            self._show(component)
        self._as_opened = self._entries()
        self.kind.currentIndexChanged.connect(self._arrange)
        self.pattern.currentIndexChanged.connect(self._summarise)
        self._arrange()

    def _show(self, component: Component) -> None:
        lifetime, assumed = component.lifetime, component.lifetime_source == "assumed"
        parameters = parameters_of(lifetime)
        if assumed and (pattern := pattern_of(lifetime)):
            self.pattern.choose(pattern.shape)
        else:
            wanted = {lifetime.family, *parameters}
            self.kind.choose(next(text for text, form in _FORMS.items() if set(form) == wanted))
            self.assumed.setChecked(assumed)
        for key, value in parameters.items():
            self.fields[key].set_value(value)

    def _entries(self) -> list[str]:
        _, *keys = _FORMS[self.kind.currentText()]
        return [
            self.kind.currentText(),
            self.pattern.currentText(),
            *(self.fields[key].text() for key in keys),
        ]

    def _arrange(self) -> None:
        family, *keys = _FORMS[self.kind.currentText()]
        for key, field in self.fields.items():
            self._form.setRowVisible(field, key in keys)
        self._form.setRowVisible(self.pattern, family == _PATTERN)
        self._form.setRowVisible(self.assumed, family != _PATTERN)
        self._summarise()

    def _lifetime(self, *, mark_faults: bool) -> Lifetime:
        family, *keys = _FORMS[self.kind.currentText()]
        fields = {key: self.fields[key] for key in keys}
        values = {key: f.value() if mark_faults else f.parse(f.text()) for key, f in fields.items()}
        if family == _PATTERN:
            return self.pattern.lifetime(values["mean"])
        return make_lifetime({"family": family, **values})

    def _summarise(self) -> None:
        try:
            summary = summary_of(self._lifetime(mark_faults=False))
        except InputError:
            summary = ""
        by_pattern = self.kind.currentIndex() == 0
        sentences = (self.pattern.hint(), summary, _ASSUMPTION) if by_pattern else (summary,)
        self.summary.setText("\n".join(filter(None, sentences)))

    def values(self) -> dict[str, Any]:
        """The component's lifetime fields. A fitted lifetime stays "fitted" only while it is untouched."""
        lifetime, source = self._lifetime(mark_faults=True), "given"
        if self._component and self._entries() == self._as_opened:
            lifetime = self._component.lifetime
            source = "fitted" if self._component.lifetime_source == "fitted" else source
        assumed = self.kind.currentIndex() == 0 or self.assumed.isChecked()
        return {"lifetime": lifetime, "lifetime_source": "assumed" if assumed else source}
