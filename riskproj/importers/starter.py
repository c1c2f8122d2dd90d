"""Draft an analysis file for some draws. What is not certain is left as "?", so it cannot run on a guess."""

import json
import os
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import resources
from pathlib import Path
from string import Template

from riskproj.draws.groups import Group
from riskproj.draws.source import DrawsSource
from riskproj.draws.whole import Contents, describe_file, reading
from riskproj.errors import listing
from riskproj.files.plain import printable
from riskproj.importers.pointing import pointing_to_import

_OPEN = '"?"'
_MOST_LISTED = 60
_NUMBERS = r"^(log_?|ln_?)?n(\b|_|aa|at|um|\d)"
_SECOND_INDEX = """
# If another index is the year, fix it at the start's: from = "N[25,{age}]".
# If it is an area or a sex, add them up with from = "N[{part},{age}]" and sum = true. Or keep them apart, with
#   from = "N[{component},{age}]", to = "numbers.{component}.{age}",
#   rename = { component = { 1 = "north", 2 = "south" } }, and those names as stock.components."""
_HINTS = {
    "mortality": r"^(log_?|ln_?)?m(\b|_|\d|$)|natm|mort",
    "selectivity": r"^(log_?)?sel|selex|vul",
    "weight": r"weight|^wt|waa|^w\b",
    "unfished": r"^s[sp]?b_?(virgin|unfished)|^unfished|^s?s?b_?[0o]$",
}


@dataclass
class _Known:
    """What the file itself settles about the numbers at age."""

    components: list[str] = field(default_factory=lambda: ["stock"])
    ages: tuple[int, int] | None = None
    start: str | None = None
    mapping: str = ""


def draft(files: Sequence[str], chosen: str | None, folder: Path) -> tuple[str, Sequence[str]]:
    """The text of an analysis file in `folder`, and remarks. Files with the same variables are chains; others join."""
    with pointing_to_import(files, chosen) as pointed:
        alike = len({describe_file([file], reading("init", object=chosen)).names for file in files}) == 1
        key = "file" if len(files) == 1 else "chains" if alike else "join"
        source: DrawsSource = reading("init", object=chosen, **{key: files[0] if key == "file" else list(files)})
        contents = pointed(describe_file(None, source))
    known = _our_names(contents) or _stock_synthesis(contents) or _unknown(contents)

    paths = [_relative(file, folder) for file in files]
    lines = [
        f"{key} = {_toml(paths[0] if key == 'file' else paths)}",
        *([f"object = {_toml(chosen)}"] if chosen else []),
    ]
    first = known.components[0]
    values = {
        "inventory": _inventory(contents),
        "source": "\n".join(lines),
        "mapping": known.mapping,
        "components": _toml(known.components),
        "ages": _toml(known.ages) if known.ages else _OPEN,
        "start": _toml(known.start) if known.start else _OPEN,
        "tonnes": '"catch"'
        if len(known.components) == 1
        else f'{{ {_toml(first)} = "catch" }}  # or another component',
        "billions": "0.5" if len(known.components) == 1 else f"{{ {_toml(first)} = 0.5 }}",
        **dict.fromkeys(("mortality", "selectivity", "weight"), _OPEN),
        **{
            name: _toml(name)
            for name in ("mortality", "selectivity", "weight")
            if known.ages and _has_ours(contents, name)
        },
        **{f"{name}_hint": _candidates(contents.groups, pattern) for name, pattern in _HINTS.items()},
    }
    template = resources.files(__package__).joinpath("starter.template").read_text(encoding="utf-8")
    return "\n".join(map(_aligned, Template(template).substitute(values).split("\n"))), contents.remarks


def _aligned(line: str) -> str:
    """Line up the comments at the ends of short settings."""
    match = re.fullmatch(r"((?:# )?\w+ = [^#]*?) +(# .*)", line)
    return f"{match[1]:<27} {match[2]}" if match else line


def _our_names(contents: Contents) -> _Known | None:
    found = [match for name in contents.names if (match := re.fullmatch(r"numbers\.(?:(\w+)\.)?(\d{1,3})", name))]
    if not found:
        return None
    ages = [int(match[2]) for match in found]
    components = list(dict.fromkeys(match[1] or "stock" for match in found))
    note = "# The numbers have riskproj's own names, so they are taken to be in its units: billions."
    return _Known(components, (min(ages), max(ages)), None, note)


def _stock_synthesis(contents: Contents) -> _Known | None:
    found = [match for name in contents.names if (match := re.fullmatch(r"N_at_Age\[(\d+),(\d+),(\d+)]", name))]
    if not found or contents.format != "Stock Synthesis":
        return None
    year = re.search(r"at the start of (\d{4})", " ".join(contents.remarks))
    several = len({match.group(1, 2) for match in found}) > 1
    adding = f"sum = {_OPEN}                 # true adds up the areas and sexes\n" if several else ""
    mapping = (
        '[[draws.map]]\nfrom = "N_at_Age[{area},{sex},{age}]"\nto = "numbers.{age}"\n'
        f'{adding}unit = "thousands"        # as Stock Synthesis writes them'
    )
    ages = [int(match[3]) for match in found]
    return _Known(ages=(min(ages), max(ages)), start=f"{year[1]}-01" if year else None, mapping=mapping)


def _unknown(contents: Contents) -> _Known:
    parts = ""
    if all(re.fullmatch(r"column \d+", name) for name in contents.names):
        every = _toml(f"1-{len(contents.names)}") if contents.format.startswith("AGEPRO") else _OPEN
        source = f'columns = {every} # the positions of the numbers at age, as "1-9"\n'
        source += f"first = {_OPEN} # the age of the first of them"
    else:
        likely = [each for each in contents.groups if each.indices and re.search(_NUMBERS, each.pattern, re.IGNORECASE)]
        hint = _candidates(likely, _NUMBERS)
        parts = _SECOND_INDEX if any(len(each.indices) > 1 for each in likely) else ""
        source = f'from = {_OPEN} # the numbers at age, with {{age}} for that index, as "N[{{age}}]"{hint}\n'
        source += "# offset = { age = -1 }   # if index 1 is age 0\n# log = true              # if they are logarithms"
    unit = f"unit = {_OPEN} # fish, thousands, millions or billions"
    return _Known(mapping=f'[[draws.map]]\n{source}\nto = "numbers.{{age}}"\n{unit}{parts}')


def _has_ours(contents: Contents, stem: str) -> bool:
    ours = any(name.startswith("numbers.") for name in contents.names)
    return ours and any(name.partition(".")[0] == stem for name in contents.names)


def _candidates(groups: Sequence[Group], pattern: str) -> str:
    found = [group.pattern for group in groups if re.search(pattern, group.pattern, re.IGNORECASE)]
    return _one_line(f"; perhaps {listing(found, 3)}") if found else ""


def _inventory(contents: Contents) -> str:
    lines = [f"{each.pattern}  {each.describe_indices()}".strip() for each in contents.groups[:_MOST_LISTED]]
    lines += ["... see `riskproj inspect` for the rest"] * (len(contents.groups) > _MOST_LISTED)
    head = [
        f"The draws ({contents.format}) hold:",
        *(f"  {line}" for line in lines),
        *(f"Note: {r}." for r in contents.remarks),
    ]
    return "\n".join(
        textwrap.fill(_one_line(line), 110, initial_indent="# ", subsequent_indent="#     ") for line in head
    )


def _one_line(text: str) -> str:
    """Names from a file must stay inside their comment."""
    return printable(text).replace("\n", " ")


def _relative(file: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # another drive, on Windows
        return Path(file).resolve().as_posix()


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
