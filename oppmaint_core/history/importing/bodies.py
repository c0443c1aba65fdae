"""This writes the JSON of the records that a job log brings by the million, in a third of the usual time.

The text is exactly what the record's own `content` gives, with sorted keys, since ids are made from it.
"""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from json.encoder import encode_basestring_ascii as quoted

from oppmaint_core.history.importing.log import Fact
from oppmaint_core.history.records.imports import ImportEntry
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.sale import SALE, Sale
from oppmaint_core.history.records.stay import STAY
from oppmaint_core.history.storage.records import as_json

_iso = lru_cache(maxsize=20_000)(date.isoformat)


def kind_and_body(fact: Fact) -> tuple[str, str]:
    """Give the kind of the record that holds a fact, and its body."""
    if isinstance(fact, Repair):
        return REPAIR.name, job_body(fact) if is_plain_job(fact) else as_json(fact.content())
    if isinstance(fact, Sale):
        return SALE.name, f'{{"day":"{_iso(fact.day)}"}}'
    return STAY.name, as_json(fact.content())


def is_plain_job(job: Repair) -> bool:
    """Tell whether a repair has only what a job log can say, so that `job_body` can write it."""
    from_elsewhere = job.ages or job.step or job.used_ages or job.lots or job.notes or job.final_test
    return job.from_job_log and not from_elsewhere


def job_body(job: Repair) -> str:
    assumed = '"causes_assumed":true,' if job.causes_assumed else ""
    failed = _names("failed", job.failed) if job.failed else ""
    fault = f',"fault":{quoted(job.fault)}' if job.fault else ""
    number = f',"job":{quoted(job.job)}' if job.job else ""
    mended = _names("mended", job.mended) if job.mended else ""
    outcome = f',"outcome":"{job.outcome}"' if job.outcome else ""
    preventive = _names("preventive", job.preventive) if job.preventive else ""
    shipped = f',"shipped":"{_iso(job.shipped)}"' if job.shipped else ""
    technician = f',"technician":{quoted(job.technician)}' if job.technician else ""
    return (
        f'{{{assumed}"day":"{_iso(job.day)}"{failed}{fault},"from_job_log":true{number}{mended}{outcome}'
        f"{preventive}{shipped}{technician}}}"
    )


def entry_body(entry: ImportEntry) -> str:
    def ids(key: str, names: Iterable[str]) -> str:
        return f'"{key}":"{" ".join(sorted(names))}"'

    first = (f"{ids('adds', entry.adds)}," if entry.adds else "") + (
        f"{ids('drops', entry.drops)}," if entry.drops else ""
    )
    keeps = f",{ids('keeps', entry.keeps)}" if entry.keeps else ""
    restores = f",{ids('restores', entry.restores)}" if entry.restores else ""
    rows = f',"rows":"{entry.rows}"' if entry.rows else ""
    until = f',"until":"{_iso(entry.until)}"' if entry.until else ""
    watched = f',"watched_from":"{_iso(entry.watched_from)}"' if entry.watched_from else ""
    last = f"{restores}{rows}{until}{watched}"
    return f'{{{first}"import":"{entry.import_id}"{keeps},"number":{entry.number}{last}}}'


@lru_cache(maxsize=4096)
def _names(key: str, names: tuple[str, ...]) -> str:
    return f',"{key}":[{",".join(map(quoted, sorted(names)))}]'
