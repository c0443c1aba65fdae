"""A complaint is read as a bag of words, pairs of words and character n-grams.

This needs no dictionary, so it serves any language. The n-grams let a slip of typing, an inflection or a
compound still resemble the word that was meant.
"""

import math
import re
import unicodedata
from collections import Counter
from functools import lru_cache
from itertools import pairwise

_LONGEST_TEXT = 400
# A text with more words than this is scaled down, so that its vector is no longer than with this many.
_TELLING_WORDS = 4
_GRAM = 3
# Chinese, Japanese, Thai and their neighbours put no spaces between words, so each character counts as one.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\W_{_UNSPACED}]+")


def words_of(text: str) -> list[str]:
    """Split a text into words, without case or accents."""
    decomposed = unicodedata.normalize("NFKD", text[:_LONGEST_TEXT].casefold())
    return _WORD.findall("".join(each for each in decomposed if unicodedata.category(each)[0] != "M"))


def terms_of(text: str) -> dict[str, float]:
    """Give the weight of each term in a text."""
    words = words_of(text)
    terms: dict[str, float] = {}
    # A pair is joined without a space, so that "E 14" and "over temp" match "E14" and "overtemp".
    for first, second in pairwise(words):
        terms[first + second] = 0.5
    for word in dict.fromkeys(words):
        terms[word] = 0.7
        for gram, weight in _grams(word):
            terms[gram] = terms.get(gram, 0.0) + weight
    scale = math.sqrt(_TELLING_WORDS / max(len(words), _TELLING_WORDS))
    return {term: weight * scale for term, weight in terms.items()}


@lru_cache(maxsize=20_000)
def _grams(word: str) -> tuple[tuple[str, float], ...]:
    """Give a word's n-grams, which together weigh as much as one word. A code such as E14 has none."""
    if len(word) < _GRAM or not word.isalpha():
        return ()
    marked = f"<{word}>"
    grams = Counter(f"#{marked[at : at + _GRAM]}" for at in range(len(marked) - _GRAM + 1))
    return tuple((gram, count / math.sqrt(grams.total())) for gram, count in grams.items())
