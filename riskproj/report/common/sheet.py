"""A table made ready for reading: the terminal and the page show the same ones."""

from collections.abc import Sequence
from dataclasses import dataclass

from riskproj.report.common.text import fitted_table, wrapped


@dataclass(frozen=True)
class Sheet:
    name: str
    """A short key, such as `limits`."""
    title: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    labels: int = 1
    """How many columns at the left name the rows. The others hold numbers."""
    over: str = ""
    """What the headings of the other columns are values of."""

    def text(self) -> str:
        heading = f"{self.title}. {self.caption}" if self.caption else self.title
        table = "\n".join(fitted_table(self.header, self.rows, self.labels, self.over))
        return "\n".join(filter(None, [wrapped(heading), table, wrapped(self.note, "  ")]))


def without_blanks(header: Sequence[str], rows: Sequence[Sequence[str]]) -> tuple[list[str], list[list[str]]]:
    """The heading and the rows without the columns that hold nothing."""
    kept = [at for at in range(len(header)) if any(row[at] for row in rows)]
    return [header[at] for at in kept], [[row[at] for at in kept] for row in rows]


def assumptions_text(lines: Sequence[str]) -> str:
    return "\n".join(["Assumptions", *(wrapped(sentence(line), "    ", "  - ") for line in lines)]) if lines else ""


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def sentence(text: str) -> str:
    """With a full stop, and a capital unless it starts with a name such as catch_2017."""
    is_name = not text.partition(" ")[0].rstrip(",:").isalpha()
    return (text if is_name else capital(text)) + "." * (not text.endswith((".", "?", "!")))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
