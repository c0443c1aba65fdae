"""Fields for every figure of a policy."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from oppmaint_core.decision.wording import POLICY_LABELS
from oppmaint_core.errors import InputError
from oppmaint_core.forms.policy_entry import checked_figure, typed_figure
from oppmaint_core.model.unit_type import Policy
from oppmaint_gui.widgets.basics import label, label_for
from oppmaint_gui.widgets.fields import ChoiceBox, DurationField, NumberField

_HINTS = {
    "horizon_days": "days in which a return counts",
    "interest_rate": "% a year",
    "logistic_cost": "each time a unit comes back",
    "labour_rate": "an hour",
    "waste_weight": "1 is full price, 0 ignores it",
    "min_reliability": "% least chance of lasting",
    "min_reliability_days": "days that it must last",
}


class PolicyForm(QWidget):
    # On every keystroke, when the text may not be valid yet.
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(2, 1)
        self.fields: dict[str, NumberField] = {}
        for line, (key, hint) in enumerate(_HINTS.items()):
            field = (DurationField if key.endswith("_days") else NumberField)(POLICY_LABELS[key])
            field.setFixedWidth(84)
            field.textEdited.connect(self.edited)
            self.fields[key] = field
            for place, widget in enumerate((label_for(field.name, field), field, label(hint, "muted"))):
                grid.addWidget(widget, line, place)
        bases = (
            ("Each part by its own age (recommended)", "component"),
            ("As printed in the paper", "published"),
        )
        self.basis = ChoiceBox(POLICY_LABELS["waste_basis"], bases)
        self.basis.activated.connect(self.edited)
        grid.addWidget(label_for(POLICY_LABELS["waste_basis"], self.basis), len(_HINTS), 0)
        grid.addWidget(self.basis, len(_HINTS), 1, 1, 2)

    def set_policy(self, policy: Policy) -> None:
        for key, field in self.fields.items():
            field.set_value(typed_figure(policy, key))
        self.basis.choose(policy.waste_basis)

    def policy(self) -> Policy:
        """Raises InputError, naming and marking the first field that is wrong."""
        figures = {}
        for key, field in self.fields.items():
            typed = field.value()
            try:
                figures[key] = checked_figure(key, typed)
            except InputError as error:
                raise field.fault(str(error)) from None
        return Policy.model_validate({**figures, "waste_basis": self.basis.currentData()})
