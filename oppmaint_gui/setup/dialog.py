"""This leads to the Import screen."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from oppmaint_gui.workspace import Workspace


def set_up(parent: QWidget, workspace: Workspace, paths: Sequence[Path]) -> None:
    workspace.import_requested.emit(list(paths))
