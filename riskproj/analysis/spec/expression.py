"""The arithmetic that a value may hold. It is parsed by this grammar alone, and never run as code.

sum     = product { ("+" | "-") product }
product = signed { ("*" | "/") signed }
signed  = [ "+" | "-" ] signed | atom [ "^" signed ]
atom    = number | name | `any name` | function "(" sum { "," sum } ")" | "(" sum ")"
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from riskproj.errors import suggest

MOST_DEPTH = 24
MOST_LENGTH = 2000
FUNCTIONS = {"exp": (1, 1), "log": (1, 1), "sqrt": (1, 1), "min": (2, 100), "max": (2, 100), "logistic": (2, 2)}
"""The fewest and the most arguments of each."""

NUMBER = r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_TOKEN = re.compile(rf"\s*({NUMBER}(?![\w.])|[^\W\d](?:[\w.]|\[[^\[\]]*\])*|`[^`]+`|[-+*/^(),])")
_SIGNS = str.maketrans("×·÷−", "**/-")


@dataclass(frozen=True)
class Node:
    """`+` and `*` take any number of parts; `1/` and `-` take one, `^` two, and a function its arguments."""

    operation: str
    parts: tuple["Expression", ...]


Expression = float | str | Node
"""A number, a name, or an operation."""


def parse(text: str) -> Expression:
    """Raise a ValueError that says what is wrong."""
    if len(text) > MOST_LENGTH:
        raise ValueError(f"it is longer than the limit of {MOST_LENGTH:,} characters")
    if re.fullmatch(r"\d+(-\d+)+", text):
        raise ValueError("it looks like a date or a range; for a subtraction, put spaces around the sign")
    parser = _Parser(text.translate(_SIGNS).replace("**", "^").rstrip())
    expression = parser.sum(0)
    if parser.token:
        hint = "; write numbers without separators, and with a decimal point" if re.search(r"\d[, ]\d", text) else ""
        raise ValueError(f"'{parser.token}' is not expected there{hint}")
    return expression


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._at, self.token = text, 0, ""
        self._take()

    def sum(self, depth: int) -> Expression:
        return self._chain("+", "-", "-", lambda: self._chain("*", "/", "1/", lambda: self._signed(depth)))

    def _chain(self, sign: str, opposite: str, inverse: str, part: Callable[[], Expression]) -> Expression:
        parts = [part()]
        while self.token in (sign, opposite):
            parts.append(part() if self._take() == sign else Node(inverse, (part(),)))
        return parts[0] if len(parts) == 1 else Node(sign, tuple(parts))

    def _signed(self, depth: int) -> Expression:
        if depth > MOST_DEPTH:
            raise ValueError(f"it is nested deeper than the limit of {MOST_DEPTH}")
        if self.token in ("+", "-"):
            return self._signed(depth + 1) if self._take() == "+" else Node("-", (self._signed(depth + 1),))
        base = self._atom(depth)
        if self.token != "^":
            return base
        self._take()
        return Node("^", (base, self._signed(depth + 1)))

    def _atom(self, depth: int) -> Expression:
        token = self._take()
        if token == "(":
            return self._closed([self.sum(depth + 1)])[0]
        if token in ("", *"*/^),"):
            raise ValueError(f"a number or a name is missing {f'before {token!r}' if token else 'at the end'}")
        if re.fullmatch(NUMBER, token):
            return float(token)
        return self._call(token, depth) if self.token == "(" else token.strip("`")

    def _call(self, name: str, depth: int) -> Node:
        if name not in FUNCTIONS:
            raise ValueError(f"there is no function '{name}'{suggest(name, FUNCTIONS)}")
        arguments: list[Expression] = []
        while not arguments or self.token == ",":
            self._take()
            arguments.append(self.sum(depth + 1))
        fewest, most = FUNCTIONS[name]
        if not fewest <= len(arguments) <= most:
            raise ValueError(f"{name} takes {fewest}{' or more' * (most > fewest)} argument(s), not {len(arguments)}")
        return Node(name, self._closed(arguments))

    def _closed(self, parts: list[Expression]) -> tuple[Expression, ...]:
        if self._take() != ")":
            raise ValueError("a bracket is not closed")
        return tuple(parts)

    def _take(self) -> str:
        """Return the present token, and read the next."""
        taken, match = self.token, _TOKEN.match(self._text, self._at)
        if match is None and (rest := self._text[self._at :].strip()):
            raise ValueError(f"'{rest[:20]}' is not understood; put an unusual name in `backticks`")
        self.token, self._at = (match[1], match.end()) if match else ("", self._at)
        return taken
