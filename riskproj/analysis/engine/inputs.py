"""What one block of trajectories knows: its draws, the variables, and its random numbers."""

import copy
import hashlib
from collections.abc import Callable, Hashable, Mapping

import numpy as np

from riskproj.arrays import Floats, Ints, take

Variables = Mapping[str, float | str]
"""Each variable's number, or the name of the column that it stands for."""

UNSET = "(not set)"
"""What a variable is while it has no value."""

CHUNK = 2048
"""Each run of this many trajectories has its own random generators, so blocks must be multiples of it."""


def is_set(variables: Mapping[str, object], name: str) -> bool:
    value = variables.get(name, UNSET)
    return not (isinstance(value, str) and value == UNSET)


class Inputs:
    """Trajectory t belongs to draw t // repeats. Arrays have one entry for each trajectory, or one for all."""

    def __init__(
        self,
        columns: Mapping[str, Floats],
        trajectories: range,
        repeats: int,
        seed: int,
        member: int = 0,
        origin: int = 0,
        memo: dict[Hashable, tuple[object, Floats]] | None = None,
    ) -> None:
        """A block lies within one `member` of an ensemble, whose first trajectory is `origin`."""
        self.size, self.member = len(trajectories), member
        self.variables: Mapping[str, float | str | Floats] = {}
        self._columns, self._seed, self._first = columns, seed, trajectories.start - origin
        self._draws = range(trajectories.start // repeats, (trajectories.stop - 1) // repeats + 1)
        self._memo = {} if memo is None else memo
        self._rows: slice | Ints = slice(trajectories.start, trajectories.stop)
        if repeats > 1:
            self._rows = np.arange(trajectories.start, trajectories.stop) // repeats
        self._cache: dict[Hashable, tuple[tuple[object, ...], Floats]] = {}
        self._whole: tuple[Inputs, Ints] | None = None

    def variable(self, name: str) -> Floats:
        value = self.variables[name]
        return self.column(value) if isinstance(value, str) else np.atleast_1d(value)

    def column(self, name: str) -> Floats:
        values = self._columns[name]
        if values.strides == (0,):  # a constant, which need not be spelt out
            return values[:1]
        return self.cached(name, (), lambda whole: values[whole._rows])

    def cached(self, key: Hashable, uses: tuple[str, ...], make: Callable[["Inputs"], Floats]) -> Floats:
        """Return `make(the whole block)`, made again only when a variable that it uses has changed."""
        stamp = tuple(self.variables[name] for name in uses)
        if key not in self._cache or self._cache[key][0] != stamp:
            made = make(self) if self._whole is None else take(self._whole[0].cached(key, uses, make), self._whole[1])
            self._cache[key] = stamp, made
        return self._cache[key][1]

    def by_draw(self, key: Hashable, uses: tuple[str, ...], make: Callable[["Inputs"], Floats]) -> Floats:
        """Like `cached`, for what is costly and not random: it is made once a draw, and kept for later runs."""

        def spread(whole: Inputs) -> Floats:
            draws, stamp = whole._draws, [whole.variables[name] for name in uses]
            kept = whole._memo.get((key, draws))
            if kept is None or kept[0] != stamp:
                once = Inputs(whole._columns, draws, 1, whole._seed, whole.member, memo=whole._memo)
                once.variables = whole.variables
                kept = whole._memo[key, draws] = stamp, make(once)
            return kept[1] if isinstance(whole._rows, slice) else take(kept[1], whole._rows - draws.start)

        return self.cached(key, uses, spread)

    def random(self, stream: tuple[object, ...], draw: Callable[[np.random.Generator, slice], Floats]) -> Floats:
        """Join `draw(generator, part)` over the block's chunks. Call it from the `make` of `cached`.

        A generator depends on the seed, the stream's name and the chunk alone. So a trajectory meets the
        same random numbers at every catch, whatever the block size or the number of threads.
        """
        parts = []
        for start in range(0, self.size, CHUNK):
            name = repr((self._seed, *map(str, stream), (self._first + start) // CHUNK))
            entropy = int.from_bytes(hashlib.sha256(name.encode()).digest()[:16], "little")
            generator = np.random.Generator(np.random.SFC64(entropy))
            parts.append(draw(generator, slice(start, min(start + CHUNK, self.size))))
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)

    def normal(self, *stream: object) -> Floats:
        """One standard normal number for each trajectory."""
        return self._each(("normal", *stream), np.random.Generator.standard_normal)

    def uniform(self, *stream: object) -> Floats:
        """One number from [0, 1) for each trajectory."""
        return self._each(("uniform", *stream), np.random.Generator.random)

    def of(self, chosen: Ints) -> "Inputs":
        """The inputs of the chosen trajectories alone, whose variables can then be set apart."""
        part = copy.copy(self)
        if len(chosen) < self.size:
            part.size, part._cache, part._whole = len(chosen), {}, (self, chosen)
            part.variables = {k: take(v, chosen) if isinstance(v, np.ndarray) else v for k, v in self.variables.items()}
        return part

    def _each(self, stream: tuple[object, ...], draw: Callable[[np.random.Generator, int], Floats]) -> Floats:
        def make(whole: Inputs) -> Floats:
            return whole.random(stream, lambda generator, part: draw(generator, part.stop - part.start))

        return self.cached(stream, (), make)
