"""A document as a list of blocks. All text is plain and already formatted; none of it is markup.

Signed documents are stored as these blocks. So a field keeps its name, its default and its meaning, and a new
field needs a default.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal, NamedTuple

from pydantic import GetPydanticSchema

from oppmaint_core.i18n import N_, language
from oppmaint_core.model.structure import Action

# Unlike a document's other texts, this stamp is translated when the page is laid out.
SAMPLE_STAMP = N_("SAMPLE DATA")
# The numbers of rows or columns, counted from 0. Pydantic has no rule of its own for a Collection.
Places = Annotated[Collection[int], GetPydanticSchema(lambda _, schema_of: schema_of(list[int]))]


@dataclass(frozen=True)
class Heading:
    text: str
    # A few small words on the same line.
    aside: str = ""


@dataclass(frozen=True)
class Text:
    """This is a paragraph. A lead is large and bold, a note small, and a warning has a bar beside it."""

    text: str
    style: Literal["body", "strong", "lead", "note", "warning"] = "body"


@dataclass(frozen=True)
class Figures:
    """These (label, value) pairs stand in a grid, each label over its value. Key figures are `large`."""

    items: Sequence[tuple[str, str]]
    columns: int = 4
    large: bool = False


@dataclass(frozen=True)
class PrintedTable:
    """Cells wrap, and the headers repeat on each page."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    # Columns set flush right.
    numeric: Places = ()
    # Rows set in bold.
    strong: Places = ()
    # Columns that hold a box to tick, and ones that are left empty to write in.
    ticks: Places = ()
    blanks: Places = ()


class Series(NamedTuple):
    name: str
    x: Sequence[float]
    y: Sequence[float]
    # False for separate points.
    joined: bool = True


class Mark(NamedTuple):
    """A mark is a labelled line across a chart."""

    value: float
    label: str


@dataclass(frozen=True)
class LineChart:
    """Series differ by dashes and weight, not by colour. Values that are not finite are left out."""

    x_label: str
    y_label: str
    series: Sequence[Series]
    x_marks: Sequence[Mark] = ()
    y_marks: Sequence[Mark] = ()
    # In points, 72 to the inch.
    height: float = 170


@dataclass(frozen=True)
class BarChart:
    """Each category gets a bar from each (name, values) series."""

    x_label: str
    y_label: str
    categories: Sequence[str]
    series: Sequence[tuple[str, Sequence[float]]]
    height: float = 170


@dataclass(frozen=True)
class Histogram:
    """`edges` has one more entry than `counts`."""

    x_label: str
    y_label: str
    edges: Sequence[float]
    counts: Sequence[float]
    height: float = 170


@dataclass(frozen=True)
class DiagramBox:
    """One component in a diagram."""

    id: str
    title: str
    # The action sets the box's sign and outline, and the status says it in words.
    action: Action
    status: str
    detail: str = ""
    # A few words on the box's top edge.
    tag: str = ""
    # The ids of the boxes that come out before it, and of the assembly that holds it.
    after: Sequence[str] = ()
    inside: str | None = None


@dataclass(frozen=True)
class Diagram:
    """This draws a unit's structure. Its boxes are in an order in which they can come out."""

    boxes: Sequence[DiagramBox]


@dataclass(frozen=True)
class Barcode:
    """These digits are printed as Code 128, with the caption beside or under them."""

    digits: str
    caption: str


@dataclass(frozen=True)
class Signatures:
    """Each (role, printed name) gets a line to sign on."""

    signers: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class SideBySide:
    """These two columns stay on one page. If they are too long for that, the right follows the left."""

    left: Sequence["Block"]
    right: Sequence["Block"]
    left_share: float = 0.5


Block = (
    Heading
    | Text
    | Figures
    | PrintedTable
    | LineChart
    | BarChart
    | Histogram
    | Diagram
    | Barcode
    | Signatures
    | SideBySide
)


@dataclass(frozen=True)
class Document:
    """The site's name and logo, page numbers and the program's version are added when it is laid out."""

    title: str
    blocks: Sequence[Block]
    # What distinguishes it from others of its title. It is shown under the title, in each footer and in the
    # file name.
    reference: str = ""
    # Short marks for the top of every page, such as SAMPLE_STAMP. They are set in capitals.
    stamps: Sequence[str] = ()
    # The language of its text. What is added at layout, such as page numbers, follows it.
    language: str = field(default_factory=language)
