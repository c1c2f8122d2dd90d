"""Name the slip behind a TOML syntax error. The parser's own words seldom do."""

import re

_TEXT_OR_COMMENT = re.compile(r"""  "[^"]*" | '[^']*' | \#.*  """, re.VERBOSE)
_IN_LINE = (
    (r"[“”‘’]", 'the line has curly quotes, so retype them as plain " marks'),
    (r"^[^#]*\\", "write a Windows path with / or between single quotes"),
    ("[\u00a0\u202f\u200b]", "the line has a non-breaking or invisible space, so retype its spaces"),
)
_OUTSIDE_QUOTES = (
    (r"<-", "write = in place of <-"),
    (r"\b(c|seq|list)\(", "write a list in square brackets, as [0.05, 0.1]"),
    (r"\b(TRUE|FALSE|True|False)\b", "write true and false in small letters"),
    (r"\d\s*%", "write a share as a fraction, as 0.05 for 5%"),
    (r"[=\[,]\s*\d{4}-\d\d?(?![\d-])", 'put a date in quotes, as "2025-01"'),
    (r"\d:\d", "write a range as its two ends, as [1, 10]"),
    (r"[=\[, ]-?\.\d", "write a 0 before the decimal point, as 0.3"),
    (r"=\s*-?[\d.]+[, ]\d|\d,0\d", "write a number with a decimal point and no separators, as 0.3 or 60000"),
    (r"=\s*-?[\d.]+\s+[^\W\d]", "write the number alone, without its unit"),
    (r"=\s*(?!true|false)[^\W\d]|=\s*[\d.]+\s*[*/]", 'put a name or a product in quotes, as "M" or "catch * 0.5"'),
)


def toml_hint(text: str, error: str) -> str:
    """Return clauses to append to the parser's message: the line that it stopped at, and the usual cure."""
    number = error.partition("at line ")[2].partition(",")[0]
    line = text.split("\n")[int(number) - 1].strip()[:300] if number.isdigit() else ""
    bare = _TEXT_OR_COMMENT.sub('""', line)
    cures = [cure for sign, cure in _IN_LINE if re.search(sign, line)]
    cures += [cure for sign, cure in _OUTSIDE_QUOTES if re.search(sign, bare)]
    if error.startswith(("Cannot overwrite", "Cannot declare")):
        cures = ["this name is given twice, so keep one; is a [heading] above it missing, or still behind a #?"]
    return "".join(f"; {clause}" for clause in [*cures[:1], *[f"the line reads: {line[:80]}"] * bool(line)])
