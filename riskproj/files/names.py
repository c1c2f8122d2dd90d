"""Match the names of columns as different programs and people spell them."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

_BEFORE_MARK = re.compile(r"\s*([^\w\s])\s*")
# R turns every character that it does not allow in a name into a dot. A minus sign is kept.
_MARKS = re.compile(r"(?:[^\w{}+-]|(?<=\w)-)+")


def tidy(name: str) -> str:
    """Drop the spaces around a name and around its punctuation."""
    return _BEFORE_MARK.sub(r"\1", " ".join(unicodedata.normalize("NFC", name).split()))


def dotted(name: str) -> str:
    """Spell `N[1,2]`, R's `N.1.2.` and Stan's `N.1.2` alike, and R's `X2004` as `2004`."""
    return re.sub(r"^X(?=\d+$)", "", _MARKS.sub(".", tidy(name)).strip("."))


def told_apart(names: Sequence[str], form: str) -> tuple[str, ...]:
    """Spell each name that repeats as `form`, with its `name`, its `number` from 1 and their `total`."""
    totals, seen, distinct = Counter(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        distinct.append(name if totals[name] == 1 else form.format(name=name, number=seen[name], total=totals[name]))
    return tuple(distinct)


SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    dotted,
    lambda name: dotted(name).casefold(),
    lambda name: dotted("_".join(tidy(name).split())).casefold(),
)
"""Ways to compare names, from the strictest to the loosest."""


class NameIndex:
    """Finds columns by name. A looser spelling is tried only if no stricter one matches."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._places: dict[int, dict[str, list[int]]] = {}

    def find(self, name: str) -> list[int]:
        """Return the places of the columns with this name: none, one, or several if it is ambiguous."""
        for level, spell in enumerate(SPELLINGS):
            if level not in self._places:
                self._places[level] = defaultdict(list)
                for place, each in enumerate(self._names):
                    self._places[level][spell(each)].append(place)
            if found := self._places[level].get(spell(name)):
                return found
        return []
