"""The life-cycle simulation, and adopting the setting that it finds."""

from PySide6.QtWidgets import QCheckBox

from oppmaint_core.history.catalogue import Revision
from oppmaint_core.progress import Progress
from oppmaint_core.studies.adoption import adopt_setting
from oppmaint_core.studies.findings import Findings
from oppmaint_core.studies.life_cycle import (
    DEFAULT_UNITS,
    DEFAULT_YEARS,
    LifeCycle,
    checked_run,
    study_life_cycle,
)
from oppmaint_core.studies.life_cycle_findings import (
    INTERVAL_NOTE,
    life_cycle_findings,
    offer,
    offer_cautions,
    setting_words,
)
from oppmaint_core.tables.options import ReadOptions
from oppmaint_gui.studies.study import OfferedType, Study, Work
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.basics import Item, button, label, label_for
from oppmaint_gui.widgets.dialogs import confirm
from oppmaint_gui.widgets.fields import NumberField


class LifeCycleStudy(Study):
    title = "Life cycle"
    question = "Does the policy pay over a unit's whole life?"
    advice = (
        "Simulates new units through years of failing and being repaired, and compares the cash spent under "
        "the advice, under a simple age rule, and repairing only what failed."
    )

    def fields(self) -> list[Item]:
        self.years, self.units = NumberField("Years", DEFAULT_YEARS), NumberField("Units", DEFAULT_UNITS)
        self.search = QCheckBox("Look for a cheaper &setting")
        self.search.setChecked(True)
        for field in (self.years, self.units):
            field.textChanged.connect(self.refresh)
            field.returnPressed.connect(self.run)
        return [
            label_for("&Years in operation", self.years),
            self.years,
            label_for("&Units to simulate", self.units),
            self.units,
            self.search,
            label(
                "Tries about 30 pairs of horizon and weight of unused life, which takes longer.",
                "muted",
                wrap=True,
            ),
        ]

    def extra_actions(self) -> list[Item]:
        self.adopt_button = button("&Adopt the cheapest setting…", self.adopt)
        return [self.adopt_button]

    def inputs(self) -> object:
        return self.offered(), self.years.text().strip(), self.units.text().strip()

    def prepare(self, offered: OfferedType) -> Work:
        run, search = checked_run(self.years.value(), self.units.value()), self.search.isChecked()

        def work(_: ReadOptions, progress: Progress) -> tuple[object, Findings]:
            study = study_life_cycle(offered.unit_type, run, search=search, progress=progress)
            return study, life_cycle_findings(study)

        return work

    def _adoptable(self) -> LifeCycle | None:
        result = self.shown.result if self.shown and self.is_current() else None
        return result if isinstance(result, LifeCycle) and result.other_policy else None

    def refresh(self) -> None:
        super().refresh()
        self.adopt_button.setEnabled(self._adoptable() is not None and not self.writer.busy)

    def adopt(self) -> None:
        if (study := self._adoptable()) is None:
            return
        part_number = study.unit_type.part_number
        effect = (
            f"{part_number} now has {setting_words(study.unit_type.policy)}. Adopting saves a new revision, "
            "which the bench uses from then on. Recorded decisions stay as they are."
        )
        cautions = offer_cautions(study)
        text, verb = (
            "\n\n".join((offer(study), *cautions, INTERVAL_NOTE, effect)),
            "Adopt anyway" if cautions else "Adopt",
        )
        if confirm(self, "Adopt the cheapest setting", text, verb) and supervisor_allows(
            self, self.workspace.settings, f"change the policy of {part_number}"
        ):
            store, author = self.workspace.store, self.workspace.author()
            self.writer.start(lambda _: adopt_setting(store, study, author), self._adopted)

    def _adopted(self, revision: Revision) -> None:
        unit_type = revision.unit_type
        self.banner.say(
            f"Revision {revision.number} of {unit_type.part_number} has {setting_words(unit_type.policy)}.",
            "good",
        )
        self.workspace.records_changed.emit()
