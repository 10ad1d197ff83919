"""What the calculators' records add to those of all jobs."""

import math
from abc import abstractmethod
from functools import cached_property
from pathlib import Path
from typing import Any

from ...showing.serial import plain
from ..record import Folder, Record


class Calculation(Record):
    """Its warnings are not in its JSON, so that two ways to ask the same give the same."""

    @abstractmethod
    def _fields(self) -> dict[str, Any]:
        """Those of the JSON, where an infinite number is still one."""

    @cached_property
    def _json(self) -> dict[str, Any]:
        return plain(self._fields())

    def save(self, folder: Folder) -> list[Path]:
        """Another name for `write`."""
        return self.write(folder)


def sizes_around(specimens: int) -> list[int]:
    """The rows of a table that shows what smaller and larger samples would do."""
    return sorted({math.ceil(factor * specimens) for factor in (0.25, 0.5, 0.75, 1, 1.5, 2, 4)})
