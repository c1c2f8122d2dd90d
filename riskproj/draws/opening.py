"""Open the files that an analysis or a user names, as one sample."""

import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from riskproj.draws.combine import join, stack
from riskproj.draws.estimates import made_sample
from riskproj.draws.formats import coda, open_file, open_object
from riskproj.draws.paths import find_files, resolve, tables_in
from riskproj.draws.sample import NoSuchObject, Options, Sample
from riskproj.draws.source import DrawsSource
from riskproj.errors import InputError

_MADE_TO_JOIN = ("Stock Synthesis", "iSCAM")


def open_sample(source: DrawsSource, folder: Path, given: object | None = None, origin: str = "") -> Sample:
    """Open `given` if there is one, and else the source's own files, which are relative to `folder`."""
    options = Options(source.object, source.decimal, source.encoding)
    if isinstance(given, str | os.PathLike):
        given = [given]
    if isinstance(given, list | tuple) and given and all(isinstance(g, str | os.PathLike) for g in given):
        samples = _open_given([os.fspath(each) for each in given], source, options)
        return join(samples) if source.join and not _alike(samples) else _together(samples)
    if given is not None:
        return open_object(given, options)
    if source.normal:
        return made_sample(source.normal, folder, options, origin)
    if source.join:
        parts = [(part.file, replace(options, object=part.object or source.object)) for part in source.join]
        return join([part for file, own in parts for part in _split(_together(_open(folder, [file], own)))])
    if source.chains:
        return stack(_open(folder, source.chains, options))
    if source.file:
        return _together(_open(folder, [source.file], options))
    raise InputError(f"{origin}draws: no file is named; set 'file' under [draws], or give --draws FILE")


def _open_given(texts: Sequence[str], source: DrawsSource, options: Options) -> list[Sample]:
    try:
        return _open(Path(), texts, options)
    except NoSuchObject as error:
        if not source.files:
            raise
        try:  # the analysis chose an object of its own file, and these files may offer no choice
            return _open(Path(), texts, replace(options, object=None))
        except InputError:
            raise error from None


def _open(folder: Path, texts: Sequence[str], options: Options) -> list[Sample]:
    paths = [path for text in texts for path in find_files(folder, text)]
    listed = {chain for path in paths for chain in coda.chain_files(path)}
    paths = [path for path in paths if path not in listed]  # a CODA index brings its own chains
    seen = set()
    for path in paths:
        if path.resolve() in seen:
            raise InputError(f"{path}: is named twice, so its draws would count twice")
        seen.add(path.resolve())
    first, *rest = (open_file(path, options) for path in paths)
    folders = [path for text in texts if (path := resolve(folder, text)).is_dir()]
    read = {*paths, *listed}
    unread = [path.name for each in folders for path in tables_in(each) if path not in read]
    return [first.leaving_out("files of the folder", unread), *rest]


def _together(samples: list[Sample]) -> Sample:
    """Stack files as chains, unless they are the tables that one program writes for one set of draws."""
    names = [set(sample.names) for sample in samples]
    mostly_different = all(2 * len(a & b) < min(len(a), len(b)) for a, b in combinations(names, 2))
    if all(sample.format.startswith(_MADE_TO_JOIN) for sample in samples) and mostly_different:
        return join(samples)
    return stack(samples)


def _alike(samples: list[Sample]) -> bool:
    return all(set(sample.names) == set(samples[0].names) for sample in samples)


def _split(sample: Sample) -> tuple[Sample, ...]:
    return sample.parts or (sample,)
