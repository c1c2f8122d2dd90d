"""The finished blocks of a run, on disk, so that an interrupted run carries on to the same result."""

import hashlib
import json
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from riskproj.arrays import Floats
from riskproj.assessment.data import Data
from riskproj.assessment.settings import Assessment
from riskproj.errors import InputError
from riskproj.files.output import staged_file

FORMAT = 1
_LATER_KEYS = ("until", "spans", "recruit_index")
"""These count in the mark only when given, so that checkpoints from before they existed still fit."""


@dataclass(frozen=True, eq=False)
class Block:
    """A stretch of the run. Its last positions are all that the next block needs."""

    positions: Floats
    """(kept step, walker, coordinate)."""
    acceptance: float


class Checkpoint:
    """A folder with one NumPy archive of plain arrays for each block."""

    def __init__(self, folder: Path, settings: Assessment, data: Data) -> None:
        self.folder = folder
        self._marks = {"settings": _settings_mark(settings), "data": _data_mark(data)}

    def load(self, number: int) -> Block | None:
        """Return a finished block, or None if it has yet to be run."""
        path = self._path(number)
        if not path.exists():
            return None
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
                version, marks = int(stored["format"]), {key: str(stored[key]) for key in self._marks}
                block = Block(stored["positions"], float(stored["acceptance"]))
        except (OSError, ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile):
            raise InputError(f"{path}: is damaged; delete it, and that part will be run again") from None
        if version != FORMAT:
            raise InputError(f"{path}: has format {version}, but this version of riskproj reads {FORMAT}")
        if changed := [key for key in marks if marks[key] != self._marks[key]]:
            raise InputError(
                f"{self.folder}: holds a run with other {' and '.join(changed)}; "
                "delete that folder to start again, or choose another --out"
            )
        return block

    def save(self, number: int, block: Block) -> None:
        with staged_file(self._path(number)) as path:
            np.savez(
                path,
                format=FORMAT,
                settings=self._marks["settings"],
                data=self._marks["data"],
                positions=block.positions,
                acceptance=block.acceptance,
            )

    def _path(self, number: int) -> Path:
        return self.folder / f"block-{number:05}.npz"


def _settings_mark(settings: Assessment) -> str:
    """A hash of all that shapes the chain. A run may be lengthened, or asked for other outputs."""
    shaping = settings.model_dump(exclude={"notice": True, "outputs": True, "sampler": {"steps", "warm_up"}})
    shaping = json.loads(json.dumps(shaping), object_hook=_without_unset)
    return hashlib.sha256(json.dumps(shaping, sort_keys=True).encode()).hexdigest()


def _without_unset(table: dict[str, object]) -> dict[str, object]:
    return {key: value for key, value in table.items() if value is not None or key not in _LATER_KEYS}


def _data_mark(data: Data) -> str:
    """A hash of the numbers in use, so that saving a file in another way changes nothing."""
    indices = [*data.surveys_kt, *data.recruit_surveys_bn.values(), *data.recruit_indices.values()]
    arrays = [data.catch_kt, *(a for i in indices for a in (i.rows, i.estimate, i.cv, i.caught_before))]
    return hashlib.sha256(json.dumps([array.tolist() for array in arrays]).encode()).hexdigest()
