"""Names for the array types used throughout. The last axis always runs over draws or trajectories."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

TONNES_PER_KT = 1000.0


def sum_product(left: Floats, right: Floats) -> Floats:
    """Σ_a left[a] right[a] over the first axis, added in the same order however many columns there are.

    The fixed order is what keeps results identical to the last bit at any block size.
    """
    if left.shape[-1] == right.shape[-1] == 1:
        return np.cumsum(left * right, axis=0)[-1]
    return np.einsum("an,an->n", left, right)


def take(values: Floats, chosen: Ints) -> Floats:
    """Keep the chosen trajectories. A last axis of length 1 stands for all of them, and stays."""
    return values if values.shape[-1] == 1 else np.take(values, chosen, axis=-1)
