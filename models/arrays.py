"""Names for the array types that the formulas share."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Number = Any  # a float, or an array with an entry for each plan or iteration; formulas broadcast over both
