"""The nodes of the model while it is being built, and the rigid links that make joints of them."""

from array import array
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.grouping import groups


class Skeleton:
    def __init__(self) -> None:
        self._points = np.empty((1024, 3))
        self._count = 0
        self._links = array("q")
        # For each plate, the nodes that lie in it.
        self.in_plate: dict[int, set[int]] = defaultdict(set)
        # Supported nodes, and whether each is fixed rather than pinned.
        self.supports: dict[int, bool] = {}

    @property
    def points(self) -> Floats:
        """(nodes, 3). Write to it to move a node."""
        return self._points[: self._count]

    @property
    def links(self) -> Ints:
        return np.array(self._links).reshape(-1, 2)

    def add(self, point: Floats | Sequence[float]) -> int:
        node = self._count
        if node == len(self._points):
            self._points = np.concatenate([self._points, np.empty_like(self._points)])
        self._points[node] = point
        self._count += 1
        return node

    def add_all(self, points: Floats) -> Ints:
        return np.array([self.add(point) for point in points], int)

    def link(self, first: int, second: int) -> None:
        self._links.append(first)
        self._links.append(second)

    def joints(self) -> Ints:
        """For each node, a label that it shares with the nodes linked to it."""
        return groups(self._count, self.links)
