"""Making a photo or drawing small enough to store. It uses no widget, so it can run on a worker."""

from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageReader, QImageWriter, QPainter

from oppmaint_core.errors import InputError
from oppmaint_core.files import MEGABYTE, read_bytes
from oppmaint_core.history.api import PICTURE_LIMIT_MB, PICTURE_LIMIT_PIXELS
from oppmaint_core.i18n import N_, tr

PICTURE_FILTER = N_("Pictures (*.png *.jpg *.jpeg *.bmp *.gif *.webp *.svg);;All files (*)")
_FILE_LIMIT_MB = 50
# Drawings stay sharp as PNG and are small; what is larger than this is a photo.
_LARGEST_PNG = MEGABYTE // 2
_JPEG_QUALITIES = (85, 50, 20)


def storable_picture(path: Path) -> bytes:
    source = QBuffer()
    source.setData(read_bytes(path, _FILE_LIMIT_MB))
    reader = QImageReader(source)
    reader.setAutoTransform(True)  # a phone stores its photos sideways
    if (image := reader.read()).isNull():
        raise InputError(
            tr("{file}: cannot be read as a picture. Save it as PNG or JPEG, under 60 megapixels.", file=path)
        )
    if max(image.width(), image.height()) > PICTURE_LIMIT_PIXELS:
        keep, smooth = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        image = image.scaled(PICTURE_LIMIT_PIXELS, PICTURE_LIMIT_PIXELS, keep, smooth)
    # On white, or a transparent drawing's black lines would vanish in the dark theme.
    flat = QImage(image.size(), QImage.Format.Format_RGB32)
    flat.fill(Qt.GlobalColor.white)
    with QPainter(flat) as painter:
        painter.drawImage(flat.rect(), image)
    if len(png := _encoded(flat, b"png")) <= _LARGEST_PNG:
        return png
    jpegs = (_encoded(flat, b"jpeg", quality) for quality in _JPEG_QUALITIES)
    return next(jpeg for jpeg in jpegs if len(jpeg) <= PICTURE_LIMIT_MB * MEGABYTE)


def _encoded(image: QImage, kind: bytes, quality: int = -1) -> bytes:
    target = QBuffer()
    writer = QImageWriter(target, kind)
    writer.setQuality(quality)
    if not writer.write(image):
        raise InputError(tr("The picture could not be converted: {fault}.", fault=writer.errorString()))
    return bytes(target.data().data())
