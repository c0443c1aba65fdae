"""This finds the parts that a job's text names as replaced, as "Rempl. IGBT + fusible HS" names two.

The text is cut into phrases at commas and conjunctions. A phrase counts if it has a word for replacing or
failing, or if it is a bare name beside such a phrase. Its best match among the components' names is only a
proposal: the word counts once the user has confirmed it.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from oppmaint_core.formats.tables.values.cells import folded, header_key
from oppmaint_core.history.importing.reading.vocabulary import (
    has_phrase,
    kind_of_part,
    meaning_in,
    plain_words,
    spellings,
)
from oppmaint_core.model.unit_type import UnitType

_WORDS_AND_BREAKS = re.compile(r"[^\W_]+|[,;+&/.\n]| - ")
_COUNT = re.compile(r"([2-9])x?|x([2-9])")
_SHORTEST_WORD = 3
# "Condo" shares this many letters with "condensateur".
_SHORTEST_STEM = 4
# The verb that decides what a phrase says, if it has several.
_VERBS = ("denied", "replaced", "mended", "repaired", "kept", "checked", "failed")


class Mention(NamedTuple):
    word: str
    # The component that the word probably means, or "".
    proposed: str
    pieces: int


class TextReading(NamedTuple):
    says_no_fault: bool = False
    mentions: tuple[Mention, ...] = ()
    # Something was replaced or repaired, or a part is named, so the job cannot pass for having no fault.
    tells_of_a_fault: bool = False


class JobTexts:
    def __init__(self, unit_type: UnitType, explained: Mapping[str, str], *, is_complaint: bool) -> None:
        """With `is_complaint`, the text may be the customer's, so "fan failed" shows no replacement."""
        self._explained, self._is_complaint = explained, is_complaint
        self._named_by: dict[str, set[str]] = defaultdict(set)
        for component in unit_type.components:
            for word in re.findall(r"[^\W_]+", f"{component.id} {component.name}"):
                if _may_name_a_part(word):
                    self._named_by[header_key(word)].add(component.id)

    def read(self, text: str) -> TextReading:
        phrases = _phrases(text)
        verbs = [_verb_of(phrase) for phrase in phrases]
        if has_phrase("no_fault", text) and "replaced" not in verbs:
            return TextReading(says_no_fault=True)
        # The verbs with which a phrase names a replaced part, and those that show that there was a fault.
        telling = ("replaced",) if self._is_complaint else ("replaced", "failed", "")
        of_faults = {"replaced", "mended", "repaired", *(() if self._is_complaint else ("failed",))}
        mentions = []
        has_fault = not of_faults.isdisjoint(verbs)
        for at, phrase in enumerate(phrases):
            mention, verb = self._mention(phrase), verbs[at]
            has_fault |= bool(mention and mention.proposed and not verb and not self._is_complaint)
            if not verb and not self._is_bare_name(phrase):
                continue
            # A bare name shares the verb before it or, as in German, the one after it.
            verb = next(filter(None, [verb, *reversed(verbs[:at]), *verbs[at:]]), "")
            if mention and verb in telling:
                mentions.append(mention)
        return TextReading(False, tuple(mentions), has_fault)

    def _is_bare_name(self, phrase: list[str]) -> bool:
        words = [word for word in phrase if _may_name_a_part(word)]
        return bool(words) and all(self._explained.get(word) or self._matches(word) for word in words)

    def _mention(self, phrase: list[str]) -> Mention | None:
        """Find the component that a phrase matches best, and its most specific word: "CPU" in "carte CPU"."""
        words = [word for word in phrase if _may_name_a_part(word)]
        if not words:
            return None
        counted = next(filter(None, map(_COUNT.fullmatch, phrase)), None)
        pieces = int(counted[1] or counted[2]) if counted else 1
        matches = {word: self._matches(word) for word in words}
        scores: dict[str, int] = defaultdict(int)
        for found in matches.values():
            for name, score in found.items():
                scores[name] += score
        best = [name for name, score in scores.items() if score == max(scores.values())]
        if len(best) == 1:
            word = min((word for word in words if best[0] in matches[word]), key=lambda w: len(matches[w]))
            return Mention(word, best[0], pieces)
        explained = (word for word in words if self._explained.get(word))
        return Mention(
            next(explained, max(words, key=lambda word: (bool(matches[word]), len(word)))), "", pieces
        )

    def _matches(self, word: str) -> dict[str, int]:
        """Score each component whose name has this word, a synonym, or a word of the same stem."""
        key = header_key(word)
        kind = kind_of_part(word)
        scores = dict[str, int]()
        for own, names in self._named_by.items():
            own_kind = kind_of_part(own)
            if kind and own_kind:
                score = 3 if key == own else 2 if kind == own_kind else 0
            else:
                score = 3 if key == own else int(_share_a_stem(key, own))
            scores |= {name: max(score, scores.get(name, 0)) for name in names if score}
        return scores


def _phrases(text: str) -> list[list[str]]:
    phrases: list[list[str]] = [[]]
    for word in _WORDS_AND_BREAKS.findall(text.casefold()):
        if word == "." and phrases[-1] and meaning_in("work", phrases[-1][-1]) == "replaced":
            continue  # as in "Rempl. pile"
        if word[0].isalnum() and word not in spellings("hints", "and"):
            phrases[-1].append(folded(word))
        else:
            phrases.append([])
    return [phrase for phrase in phrases if phrase]


def _verb_of(phrase: list[str]) -> str:
    verbs = {meaning_in("work", word) for word in phrase}
    return next((verb for verb in _VERBS if verb in verbs), "")


def action_in(text: str) -> str:
    """Say what a text such as "Reseated" tells of a part: "replaced", "mended", "kept", "checked" or ""."""
    verbs = {meaning_in("work", word) for word in plain_words(text)}
    if verbs >= {"denied", "replaced"}:
        return "kept"
    return next((verb for verb in ("replaced", "mended", "kept", "checked") if verb in verbs), "")


def _may_name_a_part(word: str) -> bool:
    return len(word) >= _SHORTEST_WORD and not word[0].isdigit() and not meaning_in("work", word)


def _share_a_stem(one: str, other: str) -> bool:
    """Match an abbreviation or a plural by its start, and a German compound by its end."""
    short, long = sorted((one, other), key=len)
    stem = short[: max(_SHORTEST_STEM, len(short) - 1)]
    is_start = (len(stem) >= _SHORTEST_STEM and long.startswith(stem)) or long == f"{short}s"
    return is_start or (len(short) > _SHORTEST_STEM and long.endswith(short))
