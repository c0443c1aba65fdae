"""A form for a policy: the objective, and the figures that this objective uses."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.api import STARTING_POLICY, checked_figure, typed_figure
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import OBJECTIVE_LABELS, POLICY_LABELS, Policy, keys_used_by
from oppmaint_gui.widgets.basics import label, label_for, tooltip
from oppmaint_gui.widgets.fields import ChoiceBox, DurationField, NumberField

_HINTS = {
    "logistic_cost": N_("each time a unit comes back"),
    "labour_rate": N_("an hour"),
    "min_reliability": N_("% least chance of lasting"),
    "min_reliability_days": N_("days that it must last"),
    "interest_rate": N_("% a year"),
    "service_years": N_("years that units stay in use"),
    "new_unit_cost": N_("only if scrapping is an option"),
    "horizon_days": N_("days in which a return counts"),
    "waste_weight": N_("1 is full price, 0 ignores it"),
}
_BASES = (
    (N_("Each part by its own age (recommended)"), "component"),
    (N_("As printed in the paper"), "published"),
)
_OBJECTIVE_TIP = N_(
    "Whole life counts parts and labour now, and every later return. "
    "Next failure is the published rule: it counts one return, and charges for the unused life of the parts "
    "that are replaced."
)


class PolicyForm(QWidget):
    # Sent on every keystroke, when the text may not be valid yet.
    edited = Signal()

    def __init__(self, *, offer_objective: bool = True) -> None:
        super().__init__()
        self._offer_objective = offer_objective
        # Figures whose fields are hidden keep the values that they have here.
        self._opened_with = STARTING_POLICY
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(2, 1)
        self._rows: dict[str, list[QWidget]] = {}

        objectives = [(tr(text), objective) for objective, text in OBJECTIVE_LABELS.items()]
        self.objective = ChoiceBox(tr(POLICY_LABELS["objective"]), objectives)
        self.objective.setToolTip(tooltip(tr(_OBJECTIVE_TIP)))
        self.objective.currentIndexChanged.connect(self._show_used_rows)
        self.objective.activated.connect(self.edited)
        self._add_row("objective", self.objective)
        self.fields: dict[str, NumberField] = {}
        for key, hint in _HINTS.items():
            field = (DurationField if key.endswith("_days") else NumberField)(tr(POLICY_LABELS[key]))
            field.setFixedWidth(84)
            field.textEdited.connect(self.edited)
            self.fields[key] = field
            self._add_row(key, field, tr(hint))
        self.basis = ChoiceBox(tr(POLICY_LABELS["waste_basis"]), [(tr(text), key) for text, key in _BASES])
        self.basis.activated.connect(self.edited)
        self._add_row("waste_basis", self.basis)
        self._show_used_rows()

    def _add_row(self, key: str, entry: QWidget, hint: str = "") -> None:
        line, caption = len(self._rows), label_for(tr(POLICY_LABELS[key]), entry)
        self._rows[key] = [caption, entry]
        if isinstance(entry, ChoiceBox):  # its longest choice must not set the form's least width
            entry.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._grid.addWidget(caption, line, 0)
        self._grid.addWidget(entry, line, 1, 1, 1 if hint else 2)
        if hint:
            self._rows[key].append(note := label(hint, "muted", wrap=True))
            self._grid.addWidget(note, line, 2)

    def _show_used_rows(self) -> None:
        used = keys_used_by(self.objective.currentData())
        for key, widgets in self._rows.items():
            for widget in widgets:
                widget.setVisible(self._offer_objective if key == "objective" else key in used)

    def set_policy(self, policy: Policy) -> None:
        self._opened_with = policy
        self.objective.choose(policy.objective)
        for key, field in self.fields.items():
            field.set_value(typed_figure(policy, key))
        self.basis.choose(policy.waste_basis)

    def policy(self) -> Policy:
        """Read the form. The first field that is wrong is marked, and named in an InputError."""
        objective = self.objective.currentData()
        used = keys_used_by(objective)
        values: dict[str, object] = {key: self._figure(key) for key in self.fields if key in used}
        if "waste_basis" in used:
            values["waste_basis"] = self.basis.currentData()
        return Policy.model_validate({**dict(self._opened_with), **values, "objective": objective})

    def _figure(self, key: str) -> float | None:
        field = self.fields[key]
        if key == "new_unit_cost" and not field.text().strip():
            return None
        typed = field.value()
        try:
            return checked_figure(key, typed)
        except InputError as error:
            raise field.fault(str(error)) from None
