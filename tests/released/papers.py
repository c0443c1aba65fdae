"""Comparing the figures of a reprint with those that an earlier release printed. The words may differ."""

import re
from itertools import takewhile

from oppmaint_core.formats.document import SideBySide
from tests.paperwork import list_decisions, plain, reprint

_FIGURE = r"\d[\d\u00a0]*(?:\.\d+)?"


def lines(document):
    """Write a document as expected.json has it: a line for each text and each row."""
    found = [" ".join(document.stamps).upper()]
    for outer in document.blocks:
        for block in [*outer.left, *outer.right] if isinstance(outer, SideBySide) else [outer]:
            rows = [getattr(block, "headers", ()), *getattr(block, "items", ()), *getattr(block, "rows", ())]
            found += [getattr(block, "text", ""), getattr(block, "aside", ""), *map(" | ".join, rows)]
    return list(filter(None, found))


def papers(store, listed):
    return lines(reprint(store, listed)) + lines(reprint(store, listed, "work_order"))


def _rows_after(printed, heading):
    rows = []
    for line in printed[printed.index(heading) + 1 :]:
        if " | " in line:
            rows.append(line.split(" | "))
        elif rows:
            break
    return rows


def figures(printed):
    costs, components = (
        _rows_after(printed, heading)[1:] for heading in ("Cost and reliability", "Components")
    )
    estimated_savings = [row[1:] for row in costs if "saving" in row[0].lower() and "about" in "".join(row)]
    ages = {(row[n], row[n + 1]) for row in components for n in (1, 2) if re.fullmatch(f"{_FIGURE}d", row[n])}
    settings = takewhile(lambda row: row[0] != "Solver", _rows_after(printed, "Policy"))
    policy = (value for _, value in settings)
    return {
        # A plan that was printed twice, as done and as only what failed, is now printed once.
        "plans": set(zip(*(row[1:] for row in costs if "saving" not in row[0].lower()), strict=True)),
        "savings": {value for row in estimated_savings for value in row} - {"–"},
        "ages": ages,
        "policy": sorted(plain(value) for value in policy if re.search(r"\d", value)),
        "range": [re.findall(_FIGURE, line) for line in printed if "times in 10" in line],
        "particulars": {
            line
            for line in printed
            if line.startswith(("Date |", "Job |", "Serial |", "Type rev", "Decided"))
        },
        "time": [line for line in printed if line.endswith(" in all")],
        "ages changed": "AGES CHANGED" in printed[0],
    }


def assert_reprints_keep_their_figures(store, released, version):
    decisions = list_decisions(store)
    assert {each.number for each in decisions} == released.keys()
    for each in decisions:
        printed = papers(store, each)
        now = figures(printed)
        for kind, then in figures(released[each.number]).items():
            assert now[kind] == then, (each.number, kind, now[kind], then)
        assert f"Recorded with OppMaint {version}. This reprint has its figures, in today's words." in printed
        assert not any("PASS" in line for line in printed)
