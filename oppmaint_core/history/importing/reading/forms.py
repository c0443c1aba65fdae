"""These are the forms that a file of history can have, and the roles of their columns.

A new form needs its roles here, a rule in `recognising`, and a reader in `gathering`.
"""

from typing import Literal

from oppmaint_core.history.records.repair import Finding, UnrepairedOutcome
from oppmaint_core.i18n import N_, tr

Form = Literal["jobs", "movements", "sales", "swaps", "stays", "events", "stock"]

FORM_LABELS: dict[Form, str] = {
    "jobs": N_("Job log or orders"),
    "movements": N_("Goods movements"),
    "sales": N_("Sales list or installed base"),
    "swaps": N_("Swap list"),
    "stays": N_("Log of times at the customer"),
    "events": N_("Log of events"),
    "stock": N_("Stock on hand"),
}

_SERIAL = ("serial", "equipment")
_PART = ("part_used", "part_number", "material", "parts")
_MODEL = ("model", "product", "part_number", "material")
_JOB_DETAILS = {"job": ("job", "order"), "fault": ("fault",), "technician": ("technician",)}
_LISTS = {"failed": ("failed",), "preventive": ("preventive",)}
# For each role, the entries of the vocabulary's headers by which its column is found, the best first.
# Roles are filled in this order. One with no entries is found by its contents alone.
ROLES: dict[Form, dict[str, tuple[str, ...]]] = {
    "jobs": {
        "serial": _SERIAL,
        "received": ("received", "opened", "returned", "created", "date"),
        "shipped": ("shipped", "returned", "closed", "finished"),
        "model": _MODEL,
        "component": (*_PART, "part_name"),
        "quantity": ("quantity",),
        "part_name": ("part_name", "description"),
        "lot": ("lot",),
        **_JOB_DETAILS,
        "fault": ("fault", "description"),
        "order_type": ("order_type",),
        "event": (),
        **_LISTS,
        "outcome": ("outcome",),
        "work": ("work",),
    },
    "movements": {
        "job": ("job", "order"),
        "component": (*_PART, "part_name"),
        "quantity": ("quantity",),
        "movement": ("movement",),
        "date": ("posted", "date", "created"),
        "part_name": ("part_name", "description"),
        "lot": ("lot",),
        "document": ("document",),
        "failed": ("failed",),
        "event": (),
    },
    "sales": {
        "serial": _SERIAL,
        "shipped": ("commissioned", "installed", "shipped", "returned", "closed"),
        "model": _MODEL,
        "equipment": ("equipment",),
        "retired": ("retired",),
    },
    "swaps": {
        "date": ("swapped", "date", "posted", "installed", "created"),
        "serial_out": ("serial_out",),
        "serial_in": ("serial_in",),
        "model_in": ("model_in",),
        "model": ("model_out", *_MODEL),
        "place": ("place",),
    },
    "stays": {
        "serial": ("serial",),
        "installed": ("installed",),
        "removed": ("removed",),
        **_LISTS,
        "component": ("component",),
        "event": ("event",),
        "quantity": ("quantity",),
        "model": ("model", "part_number"),
        **_JOB_DETAILS,
    },
    "events": {
        "serial": ("serial",),
        "date": ("date",),
        "event": ("event",),
        "component": ("component",),
        "days": ("days",),
        "quantity": ("quantity",),
        "model": ("model",),
        **_JOB_DETAILS,
    },
    "stock": {"component": _PART, "on_hand": ("on_hand", "quantity")},
}
REQUIRED_ROLES: dict[Form, tuple[str, ...]] = {
    "jobs": ("serial", "received", "shipped"),
    "movements": ("job", "component"),
    "sales": ("serial", "shipped"),
    "swaps": ("date", "serial_out", "serial_in"),
    "stays": ("serial", "installed", "removed"),
    "events": ("serial", "date", "event"),
    "stock": ("component", "on_hand"),
}
# A day of retirement is not among these. It may be only a plan, and no age depends on it.
DATE_ROLES = ("received", "shipped", "installed", "removed", "date")
# Several columns may have one of these roles, as "Part 1" and "Part 2" do.
LIST_ROLES = ("component", "failed", "preventive")

_LABELS = {
    "serial": N_("Serial"),
    "serial_out": N_("Serial removed"),
    "serial_in": N_("Serial installed"),
    # Translators: a column such as the site, by which units are put into groups.
    "trait": N_("Trait to compare"),
    "equipment": N_("Equipment number"),
    "received": N_("Received on"),
    "shipped": N_("Shipped on"),
    "installed": N_("Installed on"),
    "removed": N_("Removed on"),
    "retired": N_("Retired on"),
    "date": N_("Date"),
    "component": N_("Part"),
    "part_name": N_("Part's description"),
    "quantity": N_("Quantity"),
    "on_hand": N_("Quantity in stock"),
    # Translators: the batch in which a part was made.
    "lot": N_("Lot"),
    "failed": N_("Failed"),
    "preventive": N_("Replaced while working"),
    "event": N_("What happened"),
    "days": N_("Age in days"),
    "job": N_("Job number"),
    "order_type": N_("Order type"),
    "model": N_("Model"),
    "model_in": N_("Model installed"),
    "fault": N_("Fault reported"),
    "work": N_("Work done"),
    "technician": N_("Technician"),
    "outcome": N_("Status of the job"),
    "movement": N_("Movement type"),
    "document": N_("Document number"),
    # Translators: the scanner or site in which a unit works.
    "place": N_("System or site"),
}
_LABELS_BY_FORM = {
    ("sales", "shipped"): N_("First in service"),
    **dict.fromkeys([("jobs", "event"), ("movements", "event")], N_("Why it was replaced")),
}


def role_label(form: Form, role: str) -> str:
    """Give the words by which a screen asks for the column with this role."""
    return tr(_LABELS_BY_FORM.get((form, role), _LABELS[role]))


# The events form is OppMaint's own, so its words are here and not in the vocabulary. Those after "age" are
# mostly written by its own export.
EVENTS = (
    *("installed", "removed", "failed", "replaced", "mended", "age", "estimated age"),
    *("last seen", "assumed removed", "used before", "failures recorded", "ran", "visit"),
    *("estimated run", "used part", "lot", "final test", "first shipped", "known until"),
    *("job received", "part listed", "waiting for parts", "scrapped", "returned unrepaired"),
    *("no fault found", "planned visit", "other fault", "cause unknown", "part number", "trait"),
    *("swapped in", "swapped out", "exchange", "days in transit", "days on the shelf"),
)
EVENT_OF = {event: event for event in EVENTS} | {
    "install": "installed",
    "installation": "installed",
    "removal": "removed",
    "uninstalled": "removed",
    "failure": "failed",
    "preventive": "replaced",
    "preventative": "replaced",
}
# A reason for a replacement that is explained as this says nothing of the part. The order's type then
# decides.
NO_CAUSE = "cause unknown"
OUTCOME_EVENTS: dict[str, UnrepairedOutcome] = {
    "waiting for parts": "waiting",
    "scrapped": "scrapped",
    "returned unrepaired": "returned",
}
FINDING_EVENTS: dict[str, Finding] = {
    "no fault found": "no fault",
    "planned visit": "planned",
    "other fault": "other fault",
    "cause unknown": "",
}
