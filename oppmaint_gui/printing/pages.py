"""Breaking documents into pages, each with a head and a foot."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from PySide6.QtCore import QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import SAMPLE_STAMP, Document, Text
from oppmaint_core.i18n import speaking, tr, tr_count
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.version import __version__
from oppmaint_gui.printing.blocks import BlockSetter
from oppmaint_gui.printing.ink import (
    BLACK,
    BODY,
    NOTE,
    STRONG,
    Ink,
    InkBox,
    InkPicture,
    PlacedInk,
    Strip,
    Style,
    rule,
    stacked,
)
from oppmaint_gui.printing.typesetter import Typesetter, unprintable
from oppmaint_gui.workspace import Workspace

PAPERS = {"A4": QPageSize.PageSizeId.A4, "Letter": QPageSize.PageSizeId.Letter}
_MARGIN = 36.0
_TITLE = Style(15, bold=True)
_LOGO_ROOM = QSizeF(110, 30)
_LOGO_PIXELS = QSize(900, 300)
# A document that runs just over one page is set smaller, if it then fits.
_SMALLER_SCALES = (0.96, 0.92, 0.88, 0.84, 0.8, 0.78)
_WORTH_SHRINKING = 1.45
# Headings and headers that a block may have to share its page with.
_HEADROOM = 50.0


@dataclass(frozen=True)
class Stationery:
    """This holds what this PC adds to every document."""

    paper: str = "A4"
    site_name: str = ""
    logo: QImage | None = None

    @classmethod
    def of(cls, workspace: Workspace) -> "Stationery":
        logo = QImage(str(workspace.store.folder / "logo.png"))
        if logo.width() > _LOGO_PIXELS.width() or logo.height() > _LOGO_PIXELS.height():
            keep, smooth = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            logo = logo.scaled(_LOGO_PIXELS, keep, smooth)
        paper, site_name = workspace.settings.get("paper", ""), workspace.settings.get("site_name", "")
        return cls(paper if paper in PAPERS else "A4", site_name, None if logo.isNull() else logo)

    def size(self) -> QSizeF:
        return QPageSize(PAPERS[self.paper]).size(QPageSize.Unit.Point)


class PrintedPages(NamedTuple):
    title: str
    # In points.
    size: QSizeF
    sheets: Sequence[Ink]
    characters: Collection[str] = ()
    # Says which of them no font has; empty if there are none.
    font_warning: str = ""


def set_pages(
    documents: Sequence[Document], stationery: Stationery, size: QSizeF, progress: Progress = no_progress
) -> PrintedPages:
    """Each document starts a page and is numbered by itself. Any thread may call this."""
    setter, sheets, characters = Typesetter(), list[Ink](), set[str]()
    for number, document in enumerate(documents):
        progress(number / len(documents), tr("Laying out the pages…"))
        with speaking(document.language):
            pages = _sheets(document, stationery, size, setter)
            characters |= (used := setter.take_characters())
            if warning := _font_warning(used):
                warned = replace(document, blocks=[Text(warning, "warning"), *document.blocks])
                pages = _sheets(warned, stationery, size, setter)
                setter.take_characters()
        sheets += pages
    return PrintedPages(_name(documents), size, sheets, characters, _font_warning(characters))


def page_label(number: int, count: int) -> str:
    return tr("Page {number} of {count}", number=fmt.number(number), count=fmt.number(count))


def _name(documents: Sequence[Document]) -> str:
    if len(documents) == 1:
        return f"{documents[0].title} {documents[0].reference}".strip()
    return tr_count("{count} report", "{count} reports", len(documents))


def _font_warning(characters: Collection[str]) -> str:
    codes = fmt.listing([f"U+{ord(character):04X}" for character in unprintable(characters)], 6)
    if not codes:
        return ""
    return tr(
        "No font on this PC has {characters}, so text is missing or shows as boxes. "
        "Install a font for that script, restart OppMaint and print again.",
        characters=codes,
    )


def _sheets(document: Document, stationery: Stationery, size: QSizeF, setter: Typesetter) -> list[Ink]:
    width, height = size.width() - 2 * _MARGIN, size.height() - 2 * _MARGIN
    head = _head(document, stationery, setter, width)
    room = height - head.height - _foot(document, "", setter, width).height

    def strips_at(scale: float) -> list[Strip]:
        return BlockSetter(setter, width / scale, room / scale - _HEADROOM, scale).strips(document.blocks)

    scale, strips = 1.0, strips_at(1.0)
    if room < stacked(strips).height < _WORTH_SHRINKING * room:
        trials = ((smaller, strips_at(smaller)) for smaller in _SMALLER_SCALES)
        scale, strips = next(((s, t) for s, t in trials if s * stacked(t).height <= room), (scale, strips))
    bodies = _break_pages(strips, room / scale)
    sheets: list[Ink] = []
    for number, body in enumerate(bodies, 1):
        foot = _foot(document, page_label(number, len(bodies)), setter, width)
        page = stacked([head, Strip(room, [PlacedInk(0, 0, body.ink, scale)]), foot])
        sheets.append(PlacedInk(_MARGIN, _MARGIN, page.ink))
    return sheets


def _break_pages(strips: Sequence[Strip], room: float) -> list[Strip]:
    pages: list[list[Strip]] = [[]]
    used, run = 0.0, list[Strip]()
    for position, strip in enumerate(strips, 1):
        run.append(strip)
        needed = sum(each.height for each in run)
        if strip.keep_with_next and position < len(strips) and needed < room / 2:
            continue
        if used and used + needed > room + 0.01:
            if not any(each.ink for each in run):
                used, run = room, []  # a gap is not carried over to the next page
                continue
            run = [run[0].header, *run] if run[0].header else run
            pages.append([])
            used = 0.0
        pages[-1] += run
        used, run = used + sum(each.height for each in run), []
    return [stacked(page) for page in pages]


def _head(document: Document, stationery: Stationery, setter: Typesetter, width: float) -> Strip:
    """Set the title, reference and stamps on the left, and the site and its logo on the right."""
    ink: list[Ink] = []
    edge, heights = width, [0.0]
    if logo := stationery.logo:
        size = QSizeF(logo.size()).scaled(_LOGO_ROOM, Qt.AspectRatioMode.KeepAspectRatio)
        ink.append(PlacedInk(width - size.width(), 0, [InkPicture(logo, size.width(), size.height())]))
        edge -= size.width() + 8
        heights.append(size.height())
    site_width = min(0.3 * width, setter.width(stationery.site_name, STRONG))
    site = stacked([Strip(4), *setter.paragraph(stationery.site_name, STRONG, site_width, 1)])
    ink.append(PlacedInk(edge - site_width, 0, site.ink))

    room = edge - site_width - 10
    left = setter.paragraph(document.title, _TITLE, room) + setter.paragraph(document.reference, BODY, room)
    x, top = min(room, setter.width(document.title, _TITLE)) + 10, 3.0
    for words in document.stamps:
        stamp = (tr(SAMPLE_STAMP) if words == SAMPLE_STAMP else words).upper()
        stamp_width = setter.width(stamp, STRONG) + 10
        if x + stamp_width > room:
            x, top = 0.0, stacked(left).height + 2
            left.append(Strip(17))
        ink += [InkBox(x, top, stamp_width, 14, outline=1.3), setter.words(x + 5, top + 1.4, stamp, STRONG)]
        x += stamp_width + 5
    title = stacked(left)
    height = max(*heights, site.height, title.height) + 4
    return Strip(height + 6, [*title.ink, *ink, rule(width, height, 1, BLACK)])


def _foot(document: Document, page_number: str, setter: Typesetter, width: float) -> Strip:
    parts = (document.title, document.reference, tr("Printed by OppMaint {version}", version=__version__))
    lines = setter.paragraph(" · ".join(filter(None, parts)), NOTE, width - 80)
    number = setter.words(width, 2, page_number, NOTE, 1)
    return stacked([Strip(5), Strip(2, [rule(width, 0), number]), *lines])
