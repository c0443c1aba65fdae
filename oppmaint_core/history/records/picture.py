"""A picture record holds the photo or drawing that stands behind a type's diagram."""

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody


class PictureBody(ValidatedBody):
    name: str
    # The image file, in Base64.
    data: str


PICTURE = RecordKind("picture", PictureBody, of_one_unit=False)
