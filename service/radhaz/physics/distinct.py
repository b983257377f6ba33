"""The distinct values of an array, in rising order."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def distinct(values: ArrayLike) -> NDArray[Any]:
    """Asked for the values alone, `np.unique` would import `numpy.ma`, which costs the daemon 1.2 MiB."""
    return np.unique(values, return_counts=True)[0]
