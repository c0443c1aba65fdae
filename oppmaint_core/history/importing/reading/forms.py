"""These are the four forms of history, the roles of their columns, and the headers and words in use."""

from typing import Literal

from oppmaint_core.formats.tables.units_table import SERIAL_NAMES
from oppmaint_core.history.records.repair import Outcome

Form = Literal["jobs", "sales", "stays", "events"]

FORM_LABELS: dict[Form, str] = {
    "jobs": "A repair job, or a part used in one",
    "sales": "A unit's first shipment",
    "stays": "A time at the customer, and the repair after it",
    "events": "One event, such as an installation or a failure",
}
_JOB_DETAILS = ("job", "model", "fault", "technician")
ROLES: dict[Form, tuple[str, ...]] = {
    "jobs": (
        *("serial", "received", "shipped", "component", "quantity", *_JOB_DETAILS),
        *("event", "failed", "preventive", "outcome"),
    ),
    "sales": ("serial", "shipped", "model"),
    "stays": (
        *("serial", "installed", "removed", "failed", "preventive", "component", "event"),
        *("quantity", *_JOB_DETAILS),
    ),
    "events": ("serial", "date", "event", "component", "days", "quantity", *_JOB_DETAILS),
}
REQUIRED_ROLES: dict[Form, tuple[str, ...]] = {
    "jobs": ("serial", "received", "shipped", "component"),
    "sales": ("serial", "shipped"),
    "stays": ("serial", "installed", "removed"),
    "events": ("serial", "date", "event"),
}
# Several columns may have one of these roles, as "Part 1" and "Part 2" do.
LIST_ROLES = ("component", "failed", "preventive")

_LABELS = {
    "serial": "Serial",
    "received": "Received on",
    "shipped": "Shipped on",
    "installed": "Installed on",
    "removed": "Removed on",
    "date": "Date",
    "component": "Component",
    "quantity": "Quantity",
    "failed": "Failed components",
    "preventive": "Replaced while working",
    "event": "What happened",
    "days": "Age in days",
    "job": "Job number",
    "model": "Model",
    "fault": "Fault reported",
    "technician": "Technician",
    "outcome": "Status of the job",
}
_LABELS_BY_FORM = {
    ("sales", "shipped"): "First shipped on",
    ("jobs", "component"): "Part used",
    ("jobs", "event"): "Why it was replaced",
    ("jobs", "failed"): "Failed (yes or no)",
    ("jobs", "preventive"): "Preventive (yes or no)",
}


def role_label(form: Form, role: str) -> str:
    """Give the words by which a screen asks for the column with this role."""
    return _LABELS_BY_FORM.get((form, role), _LABELS[role])


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in text.split(","))


def _dated(text: str) -> tuple[str, ...]:
    """Spell each word in the usual ways, such as "date received" and "received on"."""
    ways = ("{}", "date {}", "{} date", "{} on", "{} at", "date of {}", "{} dt", "{} date time")
    return tuple(way.format(word) for word in _words(text) for way in ways)


def _numbered(text: str) -> tuple[str, ...]:
    """Spell each word in the usual ways, such as "job no" and "job number"."""
    ways = ("{} no", "{} number", "{} nr", "{} num", "{} id", "{} code", "{} ref", "{} nummer", "{}")
    return tuple(way.format(word) for word in _words(text) for way in ways)


def _of_the_unit(text: str) -> str:
    """Put each word for a unit before each of these words, as in "machine serial"."""
    units = _words("unit, product, device, equipment, equip, machine, system, instrument, asset")
    return ", ".join(f"{unit} {word}" for word in _words(text) for unit in units)


# Workshops use these for the return to the workshop, and also for the return to the customer.
_RETURNED = _dated("returned, return")
# Only a job log has such a number. A sales list may have an order number too.
JOB_HEADERS = _numbered(
    "rma, job, repair order, work order, wo, ro, service order, job card, ticket, case, service request, "
    "repair, reparatur, reparaturauftrag, intervention"
)
# The headers by which each role's column is recognised, the best first. Case and punctuation do not count.
HEADERS: dict[str, tuple[str, ...]] = {
    "serial": (
        *SERIAL_NAMES,
        *_numbered(f"serial, {_of_the_unit('serial, sn')}, ser, serien"),
        *_words("n° de série, no de série, número de serie, serienummer, matricola"),
        *_words("machine no, machine number"),
    ),
    "installed": _words("installed, installed on, install date, installation date, date installed"),
    "removed": _words("removed, removed on, removal date, date removed"),
    "received": (
        *_dated("received, receipt, receive, receiving, recd, rcvd, recv, arrived, arrival, in, booked in"),
        *_dated("book in, checked in, check in, intake, inbound, goods in, rma received, unit received"),
        *_words("eingang, eingangsdatum, wareneingang, eingegangen, eingegangen am, annahmedatum"),
        *_words("date de réception, date réception, réception, reçu le, date d'entrée, date entrée"),
        *_words("fecha de recepción, fecha recepción, fecha de entrada, fecha entrada, data ingresso"),
        *_words("ontvangen, ontvangstdatum"),
        *_dated("opened, open, booked, logged"),
        *_RETURNED,
    ),
    "shipped": (
        *_dated("first ship, first shipped, first shipment, original ship, shipped, ship, shipping"),
        *_dated("shipment, shipped back, ship back, dispatched, despatched, dispatch, despatch, out, sent"),
        *_dated("sent back, booked out, checked out, check out, outbound, goods out, returned to customer"),
        *_dated("delivered, delivery, first delivery, collected, sold, sale"),
        *_words("sales date, ausgang, ausgangsdatum, warenausgang, versand, versanddatum, versendet"),
        *_words("versandt, lieferdatum, auslieferung, auslieferdatum, verkaufsdatum, date d'expédition"),
        *_words("date expédition, expédition, expédié le, date de sortie, date sortie, date de livraison"),
        *_words("date de vente, fecha de envío, fecha envío, fecha de salida, fecha salida"),
        *_words("data spedizione, verzonden, verzenddatum"),
        *_RETURNED,
        *_dated("closed, close, completed, completion, finished"),
        "invoice date",
    ),
    "failed": _words("failed, failed components, failed parts, failed part, failed component, part failed"),
    "preventive": _words("preventive, preventative, preventive components, preventive parts"),
    "date": _words("date, event date, datetime, timestamp, datum"),
    "event": _words("event, event type, action"),
    "component": _words("component, components, component id"),
    "days": _words("days, age, hours"),
    "quantity": (
        *_words("qty used, quantity used, used qty, part qty, part quantity, parts qty, qty, quantity"),
        *_words("qty issued, qty fitted, qty replaced, qty consumed, pcs, pieces, count, menge, anzahl"),
        *_words("stück, quantité, qté, cantidad, quantità, aantal"),
    ),
    "job": (*JOB_HEADERS, *_numbered("order, auftrag, auftrags, dossier"), *_words("n° rma, no rma")),
    "model": (
        *_numbered(f"model, {_of_the_unit('model')}, unit part, assembly"),
        *_words("model name, unit type, device type, unit pn, modell, gerätetyp, modèle, modelo, modello"),
    ),
    "fault": (
        *_words("fault description, fault, reported fault, fault reported, fault text, failure description"),
        *_words("problem description, problem, reported problem, symptom, symptoms, complaint, defect"),
        *_words("customer complaint, issue, reason for return, return reason, fehlerbeschreibung, fehler"),
        *_words("panne, défaut, description de la panne, avería, guasto"),
    ),
    "technician": (
        *_words("technician, tech, technician name, engineer, service engineer, repaired by, repairer"),
        *_words("assigned to, techniker, bearbeiter, technicien, técnico, monteur"),
    ),
    "outcome": (
        *_words("outcome, disposition, job status, rma status, repair status, ticket status, case status"),
        *_words("work order status, wo status, service order status, repair order status, ro status"),
        *_words("order status, job card status, service status, auftragsstatus, reparaturstatus"),
        *_words("job state, ticket state, status, statut, estado, stato, resolution"),
    ),
}
# In a job log the part number is that of the part used. In the other forms it is the unit's.
_PART_NUMBERS = (*_numbered("part, item, material, article, artikel"), "pn", "sku")
_PRODUCTS = (*_numbered("product"), "product name", "produkt", "gerät", "produit")
_PARTS_USED = (
    *_words("part used, parts used, part replaced, parts replaced, replaced part, replaced parts"),
    *_words("part fitted, parts fitted"),
    *_numbered("component, component part, spare part, spare, replacement part, replaced part"),
    *_PART_NUMBERS,
    *_words("components, parts, spares, stock code, ersatzteil, ersatzteile, teilenummer, teil, bauteil"),
    *_words("pièce, pièces, référence pièce, référence, repuesto, pieza, ricambio, onderdeel"),
    *_words("part name, part description, item description"),
)
_HEADERS_BY_FORM: dict[tuple[Form, str], tuple[str, ...]] = {
    ("jobs", "received"): (*HEADERS["received"], *HEADERS["date"]),
    ("jobs", "component"): _PARTS_USED,
    ("jobs", "model"): (*HEADERS["model"], *_PRODUCTS),
    # The column that says why a part was replaced is known by its words, whatever its header.
    ("jobs", "event"): (),
    ("sales", "shipped"): (*HEADERS["shipped"], *_dated("commissioned, commissioning, handover, in service")),
    ("sales", "model"): (*HEADERS["model"], *_PRODUCTS, *_numbered("part"), "pn"),
    ("stays", "model"): (*HEADERS["model"], *_numbered("part")[:3], "pn"),
}
HEADER_NAMES = tuple(
    dict.fromkeys(name for names in (*HEADERS.values(), *_HEADERS_BY_FORM.values()) for name in names)
)


def headers_of(form: Form, role: str) -> tuple[str, ...]:
    return _HEADERS_BY_FORM.get((form, role), HEADERS[role])


# The words by which each event is recognised. Those after "estimated age" are for exports.
_EVENT_WORDS = {
    "installed": ("install", "installation"),
    "removed": ("removal", "uninstalled"),
    "failed": ("failure",),
    "replaced": ("preventive", "preventative"),
    "mended": (),
    "age": (),
    "estimated age": (),
    **dict.fromkeys(_words("last seen, assumed removed, used before, failures recorded, ran, visit"), ()),
    **dict.fromkeys(_words("estimated run, used part, lot, final test, first shipped, known until"), ()),
    **dict.fromkeys(
        _words("job received, part listed, waiting for parts, scrapped, returned unrepaired"), ()
    ),
}
EVENTS = tuple(_EVENT_WORDS)
EVENT_OF = {word: event for event, words in _EVENT_WORDS.items() for word in (event, *words)}
OUTCOME_EVENTS: dict[str, Outcome] = {
    "waiting for parts": "waiting",
    "scrapped": "scrapped",
    "returned unrepaired": "returned",
}

# What a job log's words say of a part. "replaced" stands for a part that was still working.
CAUSE_OF = (
    dict.fromkeys(_words("failed, failure, fail, fault, faulty, defective, defect, broken"), "failed")
    | dict.fromkeys(_words("corrective, cm, breakdown, defekt, ausfall, ausgefallen, panne"), "failed")
    | dict.fromkeys(_words("défectueux, correctif, correctivo, corrective maintenance"), "failed")
    | dict.fromkeys(_words("preventive, preventative, pm, precaution, precautionary, proactive"), "replaced")
    | dict.fromkeys(_words("opportunistic, planned, scheduled, upgrade, preventive maintenance"), "replaced")
    | dict.fromkeys(_words("vorbeugend, präventiv, vorsorglich, préventif, preventivo"), "replaced")
)
# These fit a job's status as well, so they say something only in a column that has some of the words above.
VAGUE_CAUSE_OF = {"repair": "failed", "replaced": "replaced", "mended": "mended", "repaired": "mended"}
# What a job's status says. Any other status, such as "closed", adds nothing to the dates.
STATUS_OF: dict[str, Outcome | Literal["cancelled"]] = {
    **dict.fromkeys(_words("scrapped, scrap, written off, ber, beyond economic repair"), "scrapped"),
    **dict.fromkeys(_words("beyond economical repair, disposed, verschrottet, rebut"), "scrapped"),
    **dict.fromkeys(_words("returned unrepaired, unrepaired, not repaired, returned as is"), "returned"),
    **dict.fromkeys(_words("cancelled, canceled, void, storniert, annulé"), "cancelled"),
}
# In a log with no dates of shipping, only these tell that a unit is still in the workshop.
OPEN_STATUSES = frozenset(
    _words(
        "open, in progress, in repair, wip, on hold, pending, received, quoted, waiting, waiting for parts, "
        "awaiting parts, awaiting approval, offen, in arbeit, in bearbeitung, ouvert, en cours"
    )
)
