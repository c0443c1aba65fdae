"""Storing documents as text: JSON, compressed with zlib and written in Base64.

The papers of one decision repeat each other's words, so they are compressed together.
"""

import base64
import json
import zlib
from collections.abc import Collection, Mapping
from dataclasses import fields, is_dataclass
from functools import cache

from pydantic import TypeAdapter

from oppmaint_core.formats import document as doc

# These names are stored, so they never change.
_CLASSES: dict[str, type] = {
    "document": doc.Document,
    "heading": doc.Heading,
    "text": doc.Text,
    "figures": doc.Figures,
    "table": doc.PrintedTable,
    "line_chart": doc.LineChart,
    "diagram": doc.Diagram,
    "box": doc.DiagramBox,
    "barcode": doc.Barcode,
    "signatures": doc.Signatures,
    "side_by_side": doc.SideBySide,
}
_NAMES = {cls: name for name, cls in _CLASSES.items()}
# The papers of a unit with 1,000 components take under 1 MB.
_MOST_BYTES = 20_000_000


def pack_documents(documents: Mapping[str, doc.Document]) -> str:
    """Write documents, each under a name, as one short text."""
    text = json.dumps(documents, default=_as_json, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode("ascii"), level=9)).decode("ascii")


def unpack_documents(packed: str) -> dict[str, doc.Document]:
    """Read what `pack_documents` wrote. Raise ValueError if it is anything else."""
    try:
        text = zlib.decompressobj().decompress(base64.b64decode(packed, validate=True), _MOST_BYTES)
    except zlib.error as error:
        raise ValueError(error) from error
    documents = json.loads(text, object_hook=_from_json)
    if not isinstance(documents, dict) or not all(isinstance(d, doc.Document) for d in documents.values()):
        raise ValueError("not a set of documents")
    return documents


def _as_json(value: object) -> object:
    if is_dataclass(value):
        given = (each for each in fields(value) if getattr(value, each.name) != each.default)
        return {"is": _NAMES[type(value)]} | {each.name: getattr(value, each.name) for each in given}
    assert isinstance(value, Collection), value
    return sorted(value)


def _from_json(keys: dict[str, object]) -> object:
    if (name := keys.pop("is", None)) is None:
        return keys
    if name not in _CLASSES:
        raise ValueError(f"unknown block {name}")
    return _reader(str(name)).validate_python(keys)


@cache
def _reader(name: str) -> TypeAdapter[object]:
    return TypeAdapter(_CLASSES[name])
