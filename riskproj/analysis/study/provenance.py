"""What a result was made from, so that it can be made again. It holds no clock time."""

import hashlib
import json
import os
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from riskproj import __version__
from riskproj.analysis.spec.uncertain import UncertainSpec
from riskproj.analysis.study.loading import fingerprint
from riskproj.analysis.study.study import Study
from riskproj.draws.formats.coda import chain_files
from riskproj.draws.paths import find_files, resolve

_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pyarrow", "pydantic", "matplotlib", "seaborn", "openpyxl")


def provenance(study: Study) -> dict[str, Any]:
    variables = {
        name: value.model_dump(exclude_unset=True) if isinstance(value, UncertainSpec) else value
        for name, value in study.variables.items()
    }
    return {
        "files": [{"name": path.name, "sha256": _file_hash(path)} for path in input_files(study)],
        "draws_sha256": _values_hash(study),
        "draws_fingerprint": fingerprint(study),
        "seed": study.spec.settings.seed,
        "variables": variables,
        "settings": json.loads(json.dumps(study.data, default=str)),  # TOML has dates, which JSON lacks
        "versions": {
            "riskproj": __version__,
            "python": platform.python_version(),
            **{name: version(name) for name in _LIBRARIES},
        },
    }


def input_files(study: Study) -> list[Path]:
    """The analysis file, and the files of draws and tables that it was run on."""
    spec, folder, given = study.spec, study.path.parent, study.given_draws
    drawn = [spec, *spec.members.values()]
    if given is None:
        draws = [path for each in drawn for text in each.source.files for path in find_files(folder, text)]
    else:
        listed = given if isinstance(given, list | tuple) else [given]
        draws = [path for e in listed if isinstance(e, str | os.PathLike) for path in find_files(Path(), os.fspath(e))]
    chains = [chain for path in draws for chain in chain_files(path)]
    named = [*(entry.file for each in drawn for entry in each.source.table), *(each.at_age_file for each in drawn)]
    named += [spec.assessment.history_file, spec.assessment.replay_file] if spec.assessment else []
    named += [each.file for each in spec.other_draws.values()] if given is None else []
    tables = [resolve(folder, name) for name in named if name]
    return [path for path in dict.fromkeys([study.path, *draws, *chains, *tables]) if path.is_file()]


def _file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _values_hash(study: Study) -> str:
    """Of every value used, in its row's order. It also covers draws that came from memory."""
    draws, digest = study.draws, hashlib.sha256()
    own = {"chain": draws.chain, "draw": draws.draw, "log_weight": draws.log_weight}
    for name, values in sorted({**draws.columns, **own}.items()):
        if values is not None:
            digest.update(name.encode() + b"\0")
            digest.update(np.ascontiguousarray(values, "<f8").data)
    return digest.hexdigest()
