"""This lists every kind of record that this version knows. Checking, syncing and conflicts go by it."""

import re
from datetime import datetime
from typing import Any

from pydantic import ValidationError

from oppmaint_core.errors import InputError
from oppmaint_core.history.records.acknowledgement import ACKNOWLEDGEMENT
from oppmaint_core.history.records.bench_work import STOCK_MARK, WORK_ORDER
from oppmaint_core.history.records.circulation import CIRCULATION
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.glossary import GLOSSARY
from oppmaint_core.history.records.imports import IMPORT, RELEASE_2_ENTRY, UNDO
from oppmaint_core.history.records.kind import RecordKind, require
from oppmaint_core.history.records.later_test import LATER_TEST
from oppmaint_core.history.records.listing import CHOICE, LISTED_KINDS, LISTING_ENTRY, SURVEY_KINDS
from oppmaint_core.history.records.loss import LOSS
from oppmaint_core.history.records.picture import PICTURE
from oppmaint_core.history.records.renumbering import RENUMBERING
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.review import REVIEW
from oppmaint_core.history.records.sale import SALE
from oppmaint_core.history.records.snapshot import SNAPSHOT
from oppmaint_core.history.records.stay import STAY
from oppmaint_core.history.records.stock_list import STOCK_LIST
from oppmaint_core.history.records.type_revision import TYPE
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import Record
from oppmaint_core.i18n import N_, tr

_ALL: tuple[RecordKind[Any], ...] = (
    TYPE,
    RENUMBERING,
    PICTURE,
    CIRCULATION,
    GLOSSARY,
    STOCK_MARK,
    WORK_ORDER,
    ACKNOWLEDGEMENT,
    STOCK_LIST,
    STAY,
    REPAIR,
    DECISION,
    SNAPSHOT,
    REVIEW,
    LATER_TEST,
    WITHDRAWAL,
    SALE,
    IMPORT,
    *LISTED_KINDS.values(),
    LISTING_ENTRY,
    *SURVEY_KINDS.values(),
    CHOICE,
    RELEASE_2_ENTRY,
    UNDO,
    LOSS,
)
KINDS = {kind.name: kind for kind in _ALL}

_ID = re.compile("[0-9a-f]{32}")
# PostgreSQL stores no NUL, and indexes no long text.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LONGEST_NAME = 250


def fault_of(record: Record) -> str:
    """Say why this program could not use the record. The text is empty if it can."""
    try:
        require(all(map(_ID.fullmatch, (record.id, *record.supersedes))), N_("its id is malformed"))
        require(record.kind in KINDS, N_("this version does not know that kind of record"))
        kind = KINDS[record.kind]
        names = record.part_number + record.serial
        require(
            record.part_number and len(names) <= _LONGEST_NAME, N_("its part number or serial is unusable")
        )
        require(record.serial or not kind.of_one_unit, N_("it has no serial"))
        texts = (names, record.created_at, record.station, record.person, record.body)
        require(not _UNSTORABLE.search("".join(texts)), N_("it holds a character that is not text"))
        datetime.fromisoformat(record.created_at)
        kind.body(record).check(record)
    except InputError as error:
        return str(error).splitlines()[0].rstrip(".")
    except (ValidationError, ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return tr("this version cannot read its contents")
    return ""
