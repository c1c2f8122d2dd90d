"""The one error that users are meant to see, and help with wording it."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Something the user supplied is wrong. Each problem names the file, the place and the cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


def suggest(word: str, known: Iterable[str]) -> str:
    """Return a clause to append to a message: the nearest known word, or else the first few of them."""
    choices = list(known)
    folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold(), folded, n=1)
    if nearest:
        return f"; did you mean '{folded[nearest[0]]}'?"
    return f"; choose from {listing(choices, 12)}" if choices else ""


def listing(items: Iterable[object], most: int = 6) -> str:
    """Join items with commas, counting those past `most` instead of naming them."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest
