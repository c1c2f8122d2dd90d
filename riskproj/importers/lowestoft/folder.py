"""Tell which file of a folder holds which table. Type codes and the index's order differ between users."""

import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from riskproj.errors import InputError, listing
from riskproj.files.text import read_text
from riskproj.importers.lowestoft.table import MOST_BYTES, Table, read_table

MOST_FILES = 500
_SUFFIXES = ("", ".txt", ".dat", ".low", ".csv", ".tsv", ".prn", ".vpa", ".ind", ".idx")


@dataclass(frozen=True)
class Role:
    meaning: str
    names: str
    """The usual last words of its file's name."""
    title: str
    """A pattern that its title matches, if it matches that of no role before it in `ROLES`."""
    codes: tuple[int, ...] = ()

    @property
    def usual_name(self) -> str:
        return f"{self.names.split()[0]}.txt"


_BEFORE, _WEIGHT = r".*(before|bef\.?|prior to) spawn", r"(?=.*(weight|\bwts?\b))"
_NUMBERS = r"(?=.*(number|\bnos?\b|\bn\b|at.age))"
FISHING_BEFORE = Role("F before spawning", "fprop pf propf", rf"(\bf\b|fishing){_BEFORE}|prop\.f|harvest\.spwn", (7,))
NATURAL_BEFORE = Role("M before spawning", "mprop pm propm", rf"(\bm\b|natural){_BEFORE}|prop\.m\b|m\.spwn", (8,))
MATURITY = Role("maturity", "matprop mo mat maturity", "matur", (6,))
MORTALITY = Role("natural mortality", "natmor nm m", r"nat\w*.mor", (5,))
FISHING = Role("fishing mortality", "f fmort harvest fatage", "fishing.mor|f.at.age", (27,))
STOCK_WEIGHT = Role("stock weights", "west sw", f"^{_WEIGHT}(?!.*(catch|landing|discard)).*stock", (4,))
DISCARD_WEIGHT = Role("discard weights", "wedis dw", rf"^{_WEIGHT}.*\bdis", (23,))
LANDED_WEIGHT = Role("landed weights", "weland lw", rf"^{_WEIGHT}.*\bland", ())
CATCH_WEIGHT = Role("catch weights", "weca cw", f"^{_WEIGHT}.*catch", (3, 26))
LANDED_SHARE = Role("the share landed", "lf", r"land\w*.frac", ())
DISCARDED = Role("discard numbers", "disnum dn", f"^{_NUMBERS}.*discard", (22,))
LANDED = Role("landed numbers", "lanum ln", f"^{_NUMBERS}.*landing", ())
CATCH = Role("catch numbers", "canum cn", f"^{_NUMBERS}.*catch", (2, 25))
NUMBERS = Role("stock numbers", "n natage", f"^{_NUMBERS}.*(stock|population)", (28,))
LANDINGS_T = Role("total landings", "laton la", "landings", (1,))
CATCH_T = Role("total catch", "caton", "total.catch|catch.*tonnes", (24,))
ROLES = (
    FISHING_BEFORE, NATURAL_BEFORE, MATURITY, MORTALITY, FISHING, STOCK_WEIGHT, DISCARD_WEIGHT, LANDED_WEIGHT,
    CATCH_WEIGHT, LANDED_SHARE, DISCARDED, LANDED, CATCH, NUMBERS, LANDINGS_T, CATCH_T,
)  # fmt: skip
NEEDED = (NUMBERS, FISHING, MORTALITY, STOCK_WEIGHT, MATURITY, FISHING_BEFORE, NATURAL_BEFORE)


@dataclass(frozen=True, eq=False)
class Folder:
    path: Path
    tables: tuple[Table, ...]
    unreadable: dict[Path, InputError]
    index: Path | None

    def roles(self) -> dict[Role, Table]:
        """A file is known by its name, or else by its title, or else by its type code."""
        listed = _listed(self.index) if self.index else set()
        found = {}
        for role in ROLES:
            ranks = {table: _rank(table, role, listed) for table in self.tables if _role_of(table) is role}
            best = [table for table, rank in ranks.items() if rank == max(ranks.values())]
            damaged = [error for path, error in self.unreadable.items() if _by_name(path) is role]
            if damaged and not any(_by_name(table.path) for table in best):
                raise damaged[0]
            if len(best) > 1:
                names = listing(table.path.name for table in best)
                advice = "list the right one in the index file, or move the others away"
                raise InputError(f"{self.path}: {names} each seem to hold {role.meaning}; {advice}")
            if best:
                found[role] = best[0]
        return found


def read_folder(source: Path) -> Folder:
    """`source` is the folder, its index file, or any other file of the set."""
    folder = source if source.is_dir() else source.parent
    paths = sorted(islice((path for path in folder.iterdir() if _may_be_table(path)), MOST_FILES + 1))
    if len(paths) > MOST_FILES:
        raise InputError(
            f"{folder}: has more than the limit of {MOST_FILES} text files; move the set to its own folder"
        )
    tables, unreadable = [], {}
    for path in paths:
        try:
            tables.append(read_table(path))
        except InputError as error:
            unreadable[path] = error
    names = {table.path.name.lower() for table in tables}
    indexes = [path for path in unreadable if len(_listed(path) & names) >= 3]
    if source in indexes:
        indexes = [source]
    return Folder(folder, tuple(tables), unreadable, indexes[0] if len(indexes) == 1 else None)


def contradictions(table: Table, role: Role) -> list[str]:
    """Files are often copied from others with their headers, so the name is believed."""
    other = _by_title(table)
    if other and other is not role and other is _by_code(table) and (role in NEEDED or other in NEEDED):
        return [f"{table.path.name} is read as {role.meaning}, but its title and its type code say {other.meaning}"]
    return []


def index_title(index: Path) -> str:
    return read_text(index, MOST_BYTES).partition("\n")[0].strip(' \t,;"')


def may_be_of_set(path: Path) -> bool:
    """Whether it is a table or lists files beside it, without reading any of those."""
    if not _may_be_table(path):
        return False
    try:
        read_table(path)
    except InputError:
        return not _listed(path).isdisjoint(each.name.lower() for each in path.parent.iterdir())
    return True


def _may_be_table(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES and not path.name.startswith((".", "~")) and path.is_file()


def _listed(index: Path) -> set[str]:
    """The names in an index file. Its paths are those of another machine, so they are never followed."""
    try:
        lines = read_text(index, MOST_BYTES).lower().split("\n")
    except InputError:
        return set()
    return {re.split(r"[\\/]", line)[-1].strip(' \t,;"') for line in lines[2:]}


def _by_name(path: Path) -> Role | None:
    """`cod_cn.dat` and `COD47CN.DAT` end in the word `cn`."""
    words = re.findall("[a-z]+", path.stem.lower())
    return next((role for role in ROLES if words and words[-1] in role.names.split()), None)


def _by_title(table: Table) -> Role | None:
    return next((role for role in ROLES if re.search(role.title, table.title[:200].lower())), None)


def _by_code(table: Table) -> Role | None:
    return next((role for role in ROLES if table.code in role.codes), None)


def _role_of(table: Table) -> Role | None:
    return _by_name(table.path) or _by_title(table) or _by_code(table)


def _rank(table: Table, role: Role, listed: set[str]) -> tuple[bool, ...]:
    is_named, is_titled = _by_name(table.path) is role, _by_title(table) is role
    is_listed = table.path.name.lower() in listed
    return is_named or is_titled, is_listed, table.path.stem.lower() in role.names.split(), is_named
