"""Unit types to and from TOML, with every fault named and placed."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from oppmaint_core.decoding import decode_text
from oppmaint_core.errors import InputError
from oppmaint_core.files import read_bytes, write_bytes
from oppmaint_core.formatting import suggestion
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.fleet import (
    Difference,
    FleetBehaviour,
    LevelPeriod,
    Pair,
    RecordCheck,
    RepairFault,
    Retirement,
    Season,
    UnitRisk,
)
from oppmaint_core.model.lifetimes.families import FAMILIES, LIFETIME_CLASSES
from oppmaint_core.model.lifetimes.learnt import Draws, Learnt
from oppmaint_core.model.unit_type import Component, Policy, Reading, Redundancy, UnitType
from oppmaint_core.schema import Frozen

FORMAT_VERSION = 3
_LIMIT_MB = 5
_MOST_FAULTS = 10
_TABLES: dict[str, type[Frozen]] = {"policy": Policy, "component": Component, "redundancy": Redundancy}
_TABLES.update(LIFETIME_CLASSES.items(), learnt=Learnt, draws=Draws, reading=Reading)
_TABLES.update(fleet=FleetBehaviour, repair_fault=RepairFault, piece_fault=RepairFault, typical=UnitRisk)
_TABLES.update(retirement=Retirement, pairs=Pair, check=RecordCheck)
_TABLES.update(differences=Difference, periods=LevelPeriod, season=Season)

# What a release that reads only format 1 knows. A type that needs no more is still written as format 1.
_FORMAT_1_POLICY = {
    *("logistic_cost", "labour_rate", "interest_rate", "horizon_days", "min_reliability"),
    *("min_reliability_days", "waste_weight", "waste_basis"),
}
_FORMAT_1_COMPONENT = {
    *("id", "name", "cost", "disassembly_hours", "remove_first", "lifetime", "lifetime_source"),
    *("former_ids", "tracked_since", "position"),
}
_FORMAT_1_SOURCES = ("given", "assumed", "fitted")
_FORMAT_1_FAMILIES = ("exponential", "weibull", "lognormal", "gamma", "loglogistic")
# The keys that came with format 3. Older releases refuse such a file, so it is written only for these.
_FORMAT_3_TYPE = {"reading", "fleet"}
_FORMAT_3_POLICY = {"service_life_years", "service_ends"}
_FORMAT_3_COMPONENT = {"inside", "positions"}

_NOT_A_DATE = N_("is {value}. Give a date, such as 2035-12-31")
# Translators: each of these follows the name of a key in a type file, as in "cost: is missing. Add it".
_WORDING = {
    "missing": N_("is missing. Add it"),
    "finite_number": N_("is {value}. Give a finite number"),
    "float_type": N_("is {value}. Give a number, without quotes and with a decimal point"),
    "int_type": N_("is {value}. Give a whole number"),
    "bool_type": N_("is {value}. Give true or false, without quotes"),
    "string_type": N_("is {value}. Give text, in quotes"),
    "string_too_short": N_("is empty. Fill it in"),
    "string_too_long": N_("is longer than the limit of {max_length} characters"),
    "too_short": N_("is empty. Give at least one"),
    "too_long": N_("has more than the limit of {max_length}"),
    "tuple_type": N_("is {value}. Give a list, in square brackets"),
    "greater_than": N_("is {value}. It must be more than {gt}"),
    "greater_than_equal": N_("is {value}. It must be at least {ge}"),
    "less_than_equal": N_("is {value}. It must be at most {le}"),
    "literal_error": N_("is {value}. It must be {expected}"),
    "union_tag_not_found": N_("has no family. Add one of {families}"),
    "date_type": _NOT_A_DATE,
    "date_from_datetime_parsing": _NOT_A_DATE,
    "date_from_datetime_inexact": _NOT_A_DATE,
}


def load_unit_type(path: str | Path) -> UnitType:
    """Read and validate a unit type file."""
    path = Path(path)
    text = decode_text(read_bytes(path, _LIMIT_MB), str(path))
    try:
        document = tomllib.loads("\n".join(text.replace("\r\n", "\n").split("\r")))
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr("{file}: is not valid TOML: {fault}. Correct that place.", file=path, fault=error)
        ) from None
    return unit_type_from(document, str(path))


def save_unit_type(unit_type: UnitType, path: str | Path) -> None:
    import tomli_w

    write_bytes(Path(path), tomli_w.dumps(as_document(unit_type)).encode())


def as_document(unit_type: UnitType, mode: str = "python") -> dict[str, Any]:
    """Give the keys of the type's file, less those left at their defaults."""
    document = unit_type.model_dump(mode=mode, by_alias=True, exclude_defaults=True, exclude_none=True)
    assemblies = unit_type.assembly_ids
    for entry, component in zip(document["component"], unit_type.components, strict=True):
        entry["lifetime"] = {"family": component.lifetime.family, **entry["lifetime"]}
        if learnt := component.learning:
            for key, lifetime in (("lifetime", learnt.lifetime), ("prior", learnt.prior)):
                entry["learnt"][key] = {"family": lifetime.family, **entry["learnt"][key]}
        else:
            entry.pop("learnt", None)
        if component.never_fails and component.id in assemblies:
            del entry["lifetime"]
    return {"format": _least_format(document), **document}


def _least_format(document: Mapping[str, Any]) -> int:
    """Give the oldest format that has all of the document's keys."""
    if (
        _FORMAT_3_TYPE & document.keys()
        or _FORMAT_3_POLICY & document["policy"].keys()
        or any(_FORMAT_3_COMPONENT & component.keys() for component in document["component"])
    ):
        return 3
    return 1 if _fits_format_1(document) else 2


def _fits_format_1(document: Mapping[str, Any]) -> bool:
    return _FORMAT_1_POLICY.issuperset(document["policy"]) and all(
        _FORMAT_1_COMPONENT.issuperset(component)
        and component.get("lifetime_source", "given") in _FORMAT_1_SOURCES
        and component["lifetime"]["family"] in _FORMAT_1_FAMILIES
        for component in document["component"]
    )


def unit_type_from(document: Mapping[str, Any], source: str = "") -> UnitType:
    """Validate the keys of a type file. `source` names the file in messages."""
    prefix = f"{source}: " if source else ""
    version = document.get("format", 1)
    if type(version) is not int or version < 1:
        raise InputError(
            prefix
            + tr(
                "format: is {value}. Give 1 to {newest}, or leave it out.",
                value=repr(version)[:60],
                newest=FORMAT_VERSION,
            )
        )
    if version > FORMAT_VERSION:
        raise InputError(
            prefix
            + tr("format {version} is newer than this program reads. Update OppMaint.", version=version)
        )
    try:
        unit_type = UnitType.model_validate(document)
    except ValidationError as error:
        raise InputError(prefix + describe_faults(error, document)) from None
    for entry, component in zip(document.get("component", ()), unit_type.components, strict=False):
        if isinstance(entry, Mapping) and entry.get("learnt") and not component.learning:
            fault = tr(
                "its lifetime or lifetime_source was changed after it was learnt. "
                "Delete its learnt table to use the new lifetime, or change it back."
            )
            raise InputError(f'{prefix}component "{component.id}": {fault}')
    return unit_type


def describe_faults(error: ValidationError, document: Mapping[str, Any]) -> str:
    """Write a line for each fault that validating `document` found."""
    details = error.errors()
    # A list whose entries all failed also counts as empty, which would only confuse.
    details = [d for d in details if d["type"] != "too_short" or not d["input"]]
    details.sort(key=lambda detail: detail["type"] != "extra_forbidden")
    lines = [_describe(detail, document) for detail in details[:_MOST_FAULTS]]
    if len(details) > _MOST_FAULTS:
        lines.append(tr_count("…and {count} more.", "…and {count} more.", len(details) - _MOST_FAULTS))
    return "\n".join(lines)


def _describe(detail: ErrorDetails, document: Mapping[str, Any]) -> str:
    steps, context = detail["loc"], detail.get("ctx", {})
    if detail["type"] == "extra_forbidden":
        table = next(
            (_TABLES[s] for s in reversed(steps[:-1]) if isinstance(s, str) and s in _TABLES), UnitType
        )
        keys = [field.serialization_alias or name for name, field in table.model_fields.items()]
        steps, key = steps[:-1], str(steps[-1])
        cause = " ".join((tr('unknown key "{key}".', key=key), suggestion(key, keys)))
    elif detail["type"] == "union_tag_invalid":
        cause = " ".join(
            (tr('unknown family "{name}".', name=context["tag"]), suggestion(context["tag"], FAMILIES))
        )
    elif detail["type"] == "missing" and steps[2:] == ("lifetime",):
        cause = tr('is missing. Add it, or lifetime_source = "unknown" to learn it from history')
    elif detail["type"] == "value_error":
        cause = str(context["error"])
    else:
        figures = {key: f"{v:.12g}" if isinstance(v, float) else v for key, v in context.items()}
        wording = _WORDING.get(detail["type"], N_("is {value}. {message}"))
        known = {
            "value": repr(detail["input"])[:60],
            "message": detail["msg"],
            "families": ", ".join(FAMILIES),
        }
        cause = tr(wording, **figures | known)
    place = _place(steps, document)
    return f"{place}{': ' if place else ''}{cause}{'' if cause.endswith(('.', '?')) else '.'}"


def _place(steps: tuple[int | str, ...], document: Mapping[str, Any]) -> str:
    words: list[str] = []
    for step in steps:
        if isinstance(step, int):
            entry = document["component"][step] if words == ["component"] else None
            name = entry.get("id") if isinstance(entry, Mapping) else None
            words[-1] += f' {step + 1} ("{name}")' if name else f" {step + 1}"
        elif step not in FAMILIES:
            words.append(step)
    return ", ".join(words)
