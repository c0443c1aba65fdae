"""The headers and words that bills of materials use. They are data, in resources/vocabulary/bills.toml."""

import re
import tomllib

from oppmaint_core.formats.tables.values.cells import header_key
from oppmaint_core.paths import resource_path

_WORDS: dict[str, dict[str, list[str]]] = tomllib.loads(
    resource_path("vocabulary", "bills.toml").read_text("utf-8")
)
HEADERS, UNCLEAR, QUANTITIES, CELLS = (_WORDS[part] for part in ("headers", "unclear", "quantities", "cells"))
WEAR, OTHER_FAMILY_NAMES = _WORDS["wear"], _WORDS["families"]
# What may follow a header without changing its role: anything in brackets, or a currency.
_SUFFIX = re.compile(r"\s*([(\[].*[)\]]|(\bin )?\b(EUR|USD|GBP|CHF|CAD|AUD|JPY|CNY|SEK|NOK|DKK|PLN))\s*$")


def key_of(header: str) -> str:
    """Give the form in which headers are compared. "Part #" is not "Part", nor "Price/unit" "Price unit"."""
    return header_key(_SUFFIX.sub("", header).replace("#", " no").replace("/", " per "))


def is_one_of(header: str, names: list[str]) -> bool:
    return key_of(header) in map(key_of, names)
