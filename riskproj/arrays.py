"""Names for the array types used throughout. The last axis always runs over draws or trajectories."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

TONNES_PER_KT = 1000.0
