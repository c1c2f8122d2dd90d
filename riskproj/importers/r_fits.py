"""Find a program's fits in an R file, or among the R files of a folder, and pick the one to import."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from riskproj.errors import InputError, listing, suggest
from riskproj.files.r import RValue, is_r_data, read_r
from riskproj.files.text import read_start

MOST_FILES = 20
_SUFFIXES = (".rdata", ".rda", ".rds")
_USUAL_FILES = ("model.RData", "run/model.RData")
"""Where stockassessment.org keeps the fit, among its retrospective and other runs."""


def holds(source: Path, is_fit: Callable[[RValue], bool]) -> bool:
    """Raises InputError for a file that is named as one of R's, but cannot be read."""
    files = (path for path in _r_files(source) if _is_named_for_r(path) or is_r_data(read_start(path, 32)))
    return any(any(map(is_fit, _objects(path))) for path in files)


def objects_beside(source: Path, is_fit: Callable[[RValue], bool], what: str) -> Sequence[RValue]:
    """Return every object, however nested, of the one file that holds such a fit."""
    files = _r_files(source)
    holding = [path for path in files if any(map(is_fit, _objects(path)))]
    if len(holding) > 1:
        raise InputError(f"{source}: {listing(path.name for path in holding)} each hold {what}; name one file")
    if holding:
        return _objects(holding[0])
    if source.is_dir():
        raise InputError(f"{source}: has no R file that holds {what}, among at most {MOST_FILES}; name the file")
    contents = [f"{each.name} ({each.description})".strip() for each in _objects(source) if is_outermost(each)]
    raise InputError(f"{source}: does not hold {what}, but {listing(contents) or 'nothing'}")


def only_fit(source: Path, is_fit: Callable[[RValue], bool], what: str, name: str | None) -> tuple[RValue, list[str]]:
    """The fit to import, and a note of any that were passed over unasked."""
    fits = list(filter(is_fit, objects_beside(source, is_fit, f"a {what}")))
    fit = choose(fits, name, what)
    return fit, [] if name else passed_over(fits, fit)


def optimiser_warnings(fit: RValue) -> Iterator[str]:
    """For a model that was fitted with TMB."""
    convergence, is_definite = fit.get("opt", "convergence"), fit.get("sdrep", "pdHess")
    if convergence and convergence.number() != 0:
        yield f"the fit did not converge: opt$convergence is {convergence.number():g}"
    if is_definite and is_definite.number() == 0:
        yield "the fit's Hessian is not positive definite, so its uncertainty cannot be trusted"


def is_outermost(value: RValue) -> bool:
    return not any(mark in value.name for mark in "$@[")


def named(fits: Sequence[RValue], name: str) -> list[RValue]:
    """Those that R reaches by `name`, or by a path that ends in it: `saiNS` finds `icesStocks$saiNS`."""
    exact = [fit for fit in fits if fit.name == name]
    ending = "$" + name.replace("@", "$")
    return exact or [fit for fit in fits if f"${fit.name}".replace("@", "$").endswith(ending)]


def choose(fits: Sequence[RValue], name: str | None, what: str) -> RValue:
    """The one that is named; or else the only one, or the only one that is not inside another object."""
    names = [fit.name for fit in fits]
    if name is None:
        chosen = [fit for fit in fits if is_outermost(fit)] or fits
    elif not (chosen := named(fits, name)):
        hint = suggest(name, filter(None, names)) or "; it holds just one, so leave out --object"
        raise InputError(f"{fits[0].file}: has no {what} called '{name}'{hint}")
    if len(chosen) > 1:
        choices = listing((fit.name for fit in chosen), 12)
        raise InputError(f"{fits[0].file}: holds more than one {what}; pick one with --object: {choices}")
    return chosen[0]


def passed_over(fits: Sequence[RValue], chosen: RValue) -> list[str]:
    """A note of the other fits, if there are any."""
    others = [fit.name for fit in fits if fit is not chosen]
    return [f"The import reads {chosen.name}, and not {listing(others, 3)}; --object picks another."] if others else []


def place_of(fit: RValue) -> str:
    """The file's name and the object's, in words."""
    return f"{fit.name} in {Path(fit.file).name}" if fit.name else Path(fit.file).name


def _r_files(source: Path) -> list[Path]:
    if not source.is_dir():
        return [source]
    usual = [source / name for name in _USUAL_FILES if (source / name).is_file()]
    files = sorted(path for path in source.iterdir() if _is_named_for_r(path) and path.is_file())
    return usual[:1] or (files if len(files) <= MOST_FILES else [])


def _is_named_for_r(path: Path) -> bool:
    """On other systems' disks, macOS keeps each file's attributes in a twin whose name starts with `._`."""
    return path.suffix.lower() in _SUFFIXES and not path.name.startswith("._")


def _objects(path: Path) -> Sequence[RValue]:
    if not read_start(path, 1):
        raise InputError(f"{path}: is empty")
    status = path.stat()
    return _parsed(path, (status.st_ino, status.st_size, status.st_mtime_ns))


@lru_cache(maxsize=1)
def _parsed(path: Path, version: tuple[int, ...]) -> Sequence[RValue]:
    """Several readers ask about the same file, which is parsed once."""
    return tuple(inner for outer in read_r(path).values() for inner in outer.walk())
