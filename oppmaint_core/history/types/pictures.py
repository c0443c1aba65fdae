"""This keeps a unit type together with its photo or drawing, in the store and as files."""

import base64
import hashlib
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.files import read_bytes, write_bytes
from oppmaint_core.history.records.picture import PICTURE, PictureBody
from oppmaint_core.history.storage.records import Author, Record
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr
from oppmaint_core.model.type_file import load_unit_type, save_unit_type
from oppmaint_core.model.unit_type import UnitType

# A picture is copied to every bench and kept for good, so it stays small.
PICTURE_LIMIT_MB = 2
PICTURE_LIMIT_PIXELS = 1600
_SUFFIXES = {b"\x89PNG\r\n\x1a\n": ".png", b"\xff\xd8\xff": ".jpg"}


class PicturedType(NamedTuple):
    unit_type: UnitType
    picture: bytes | None = None

    @property
    def picture_missing(self) -> bool:
        """Say whether the type names a picture that did not come with it."""
        return bool(self.unit_type.picture) and self.picture is None


def picture_name(picture: bytes, source: str = "") -> str:
    """Name a picture after its content, so that no revision's picture can replace another's."""
    for mark, suffix in _SUFFIXES.items():
        if picture.startswith(mark):
            return f"picture-{hashlib.sha256(picture).hexdigest()[:16]}{suffix}"
    raise InputError(
        tr("{file}: is neither PNG nor JPEG. Save it as one of these.", file=source or tr("The picture"))
    )


def load_picture(store: Store, unit_type: UnitType) -> bytes | None:
    """Read the type's picture. Give None if it has none, or if that has not reached this bench yet."""
    if unit_type.picture:
        for record in store.of_kind(PICTURE.name, unit_type.part_number):
            if (picture := PICTURE.body(record)).name == unit_type.picture:
                return base64.b64decode(picture.data)
    return None


def picture_records(pictured: PicturedType, author: Author) -> list[Record]:
    """Make the record of the picture, if there is one, to be stored with the type's revision."""
    unit_type, picture = pictured
    if picture is None:
        return []
    body = PictureBody(name=unit_type.picture, data=base64.b64encode(picture).decode())
    return [PICTURE.record(author, unit_type.part_number, "", body, id_from_content=True)]


def read_type_file(path: str | Path) -> PicturedType:
    """Read a type file, and the picture beside it if it names one."""
    unit_type = load_unit_type(path)
    if set(unit_type.picture) & set("/\\:"):
        raise InputError(
            tr("{file}: picture: give a file name alone, and put that file beside this one.", file=path)
        )
    beside = Path(path).parent / unit_type.picture
    if not beside.is_file():
        return PicturedType(unit_type)
    picture = read_bytes(beside, PICTURE_LIMIT_MB)
    return PicturedType(unit_type.model_copy(update={"picture": picture_name(picture, str(beside))}), picture)


def write_type_file(pictured: PicturedType, path: Path) -> None:
    unit_type, picture = pictured
    if picture is not None:
        name = picture_name(picture)
        write_bytes(path.parent / name, picture)
        unit_type = unit_type.model_copy(update={"picture": name})
    save_unit_type(unit_type, path)
