"""What reports are printed with."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QImageReader, QPixmap

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.files import read_bytes, replacing
from oppmaint_core.i18n import tr, tr_in
from oppmaint_gui.settings.card import Card
from oppmaint_gui.unit_types.picture_file import PICTURE_FILTER
from oppmaint_gui.widgets.basics import button, label, row
from oppmaint_gui.widgets.dialogs import file_to_open
from oppmaint_gui.widgets.fields import ChoiceBox
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_LIMIT_MB = 20
_STORED_SIZE = QSize(1200, 600)
_PREVIEW_SIZE = QSize(160, 40)
_SCALING = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation


def store_logo(source: Path, target: Path) -> None:
    data = QBuffer()
    data.setData(read_bytes(source, _LIMIT_MB))
    reader = QImageReader(data)
    reader.setAutoTransform(True)
    if (image := reader.read()).isNull():
        raise InputError(
            tr("{file}: is not a picture that can be read. Save it as PNG or JPEG.", file=source)
        )
    if image.size().boundedTo(_STORED_SIZE) != image.size():
        image = image.scaled(_STORED_SIZE, *_SCALING)
    with replacing(target) as scratch:
        if not image.save(str(scratch), "PNG"):  # type: ignore[call-overload]
            raise StorageError(
                tr("{target}: could not be written. Check that the disk has room.", target=target)
            )


class ReportsCard(Card):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("Reports"))
        self._logo_path, self._worker = workspace.store.folder / "logo.png", Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self.site_name = self.name_field("site_name", tr("Printed at the top of every report"))
        self.logo = label(role="muted")
        self.choose_button = button(tr("Choose a &logo…"), self._choose_logo)
        self.remove_button = button(tr("Remove"), self._remove_logo)
        self.paper = ChoiceBox(tr("Paper"), (("A4", "A4"), (tr_in("paper size", "Letter"), "Letter")))
        self.paper.choose(workspace.settings.get("paper", "A4"))
        self.paper.currentIndexChanged.connect(lambda: self.save("paper", self.paper.currentData()))
        self.form.addRow(tr("&Site name"), self.site_name)
        self.form.addRow(tr("Logo"), row(self.choose_button, self.remove_button, self.logo, None))
        self.form.addRow(tr("&Paper"), self.paper)
        self._show_logo()

    def _show_logo(self) -> None:
        picture = QPixmap()
        if present := self._logo_path.is_file():
            picture.loadFromData(read_bytes(self._logo_path, _LIMIT_MB))  # by name, Qt would cache it
        if picture.isNull():
            self.logo.setText(tr_in("logo", "None"))
        else:
            self.logo.setPixmap(picture.scaled(_PREVIEW_SIZE, *_SCALING))
        self.remove_button.setVisible(present)

    def _choose_logo(self) -> None:
        if path := file_to_open(self, tr("Choose a logo"), PICTURE_FILTER):
            self._worker.start(lambda _: store_logo(path, self._logo_path), self._logo_changed)

    def _remove_logo(self) -> None:
        try:
            self._logo_path.unlink(missing_ok=True)
        except OSError as error:
            self.banner.show_error(
                tr(
                    "{path}: could not be removed ({strerror}).",
                    path=self._logo_path,
                    strerror=error.strerror,
                )
            )
        else:
            self._logo_changed(None)

    def _logo_changed(self, _: None) -> None:
        self.banner.clear()
        self._show_logo()
        self.workspace.settings_changed.emit()
