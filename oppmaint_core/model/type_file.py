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
from oppmaint_core.formatting import plain_number, suggestion
from oppmaint_core.model.fleet import FleetBehaviour, Pair, RecordCheck, RepairFault, Retirement, UnitRisk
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

_WORDING = {
    "missing": "is missing. Add it",
    "finite_number": "is {value}. Give a finite number",
    "float_type": "is {value}. Give a number, without quotes and with a decimal point",
    "int_type": "is {value}. Give a whole number",
    "bool_type": "is {value}. Give true or false, without quotes",
    "string_type": "is {value}. Give text, in quotes",
    "string_too_short": "is empty. Fill it in",
    "string_too_long": "is longer than the limit of {max_length} characters",
    "too_short": "is empty. Give at least one",
    "too_long": "has more than the limit of {max_length}",
    "tuple_type": "is {value}. Give a list, in square brackets",
    "greater_than": "is {value}. It must be more than {gt}",
    "greater_than_equal": "is {value}. It must be at least {ge}",
    "less_than_equal": "is {value}. It must be at most {le}",
    "literal_error": "is {value}. It must be {expected}",
    "union_tag_not_found": f"has no family. Add one of {', '.join(FAMILIES)}",
    "value_error": "{error}",
}


def load_unit_type(path: str | Path) -> UnitType:
    """Read and validate a unit type file."""
    path = Path(path)
    text = decode_text(read_bytes(path, _LIMIT_MB), str(path))
    try:
        document = tomllib.loads("\n".join(text.replace("\r\n", "\n").split("\r")))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid TOML: {error}. Correct that place.") from None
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
        raise InputError(f"{prefix}format: is {version!r:.60}. Give 1 to {FORMAT_VERSION}, or leave it out.")
    if version > FORMAT_VERSION:
        raise InputError(f"{prefix}format {version} is newer than this program reads. Update OppMaint.")
    try:
        unit_type = UnitType.model_validate(document)
    except ValidationError as error:
        raise InputError(prefix + describe_faults(error, document)) from None
    for entry, component in zip(document.get("component", ()), unit_type.components, strict=False):
        if isinstance(entry, Mapping) and entry.get("learnt") and not component.learning:
            raise InputError(
                f'{prefix}component "{component.id}": its lifetime or lifetime_source was changed after '
                "it was learnt. Delete its learnt table to use the new lifetime, or change it back."
            )
    return unit_type


def describe_faults(error: ValidationError, document: Mapping[str, Any]) -> str:
    """Write a line for each fault that validating `document` found."""
    details = error.errors()
    # A list whose entries all failed also counts as empty, which would only confuse.
    details = [d for d in details if d["type"] != "too_short" or not d["input"]]
    details.sort(key=lambda detail: detail["type"] != "extra_forbidden")
    lines = [_describe(detail, document) for detail in details[:_MOST_FAULTS]]
    if len(details) > _MOST_FAULTS:
        lines.append(f"…and {len(details) - _MOST_FAULTS} more.")
    return "\n".join(lines)


def _describe(detail: ErrorDetails, document: Mapping[str, Any]) -> str:
    steps, context = detail["loc"], detail.get("ctx", {})
    if detail["type"] == "extra_forbidden":
        table = next(
            (_TABLES[s] for s in reversed(steps[:-1]) if isinstance(s, str) and s in _TABLES), UnitType
        )
        keys = [field.serialization_alias or name for name, field in table.model_fields.items()]
        steps, cause = steps[:-1], f'unknown key "{steps[-1]}". {suggestion(str(steps[-1]), keys)}'
    elif detail["type"] == "union_tag_invalid":
        cause = f'unknown family "{context["tag"]}". {suggestion(context["tag"], FAMILIES)}'
    elif detail["type"] == "missing" and steps[2:] == ("lifetime",):
        cause = 'is missing. Add it, or lifetime_source = "unknown" to learn it from history'
    else:
        figures = {key: plain_number(v) if isinstance(v, float) else v for key, v in context.items()}
        wording = _WORDING.get(detail["type"], "is {value}. {message}")
        cause = wording.format(value=repr(detail["input"])[:60], message=detail["msg"], **figures)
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
