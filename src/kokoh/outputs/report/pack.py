"""Data for a page's scripts, by columns and compressed. scripts/unpack.js reads it.

Inside the compression: the length of a JSON header, the header, and then each column with its bytes in planes, since
the high bytes of neighbouring numbers are much alike.
"""

import base64
import json
import struct
import zlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Key = TypeVar("Key", bound=Hashable)

_QUICKEST = 1


class Shared(dict[Key, int], Generic[Key]):
    """Numbers each distinct value in the order in which it is met."""

    def __missing__(self, key: Key) -> int:
        self[key] = number = len(self)
        return number

    def column(self, keys: Iterable[Key]) -> NDArray:
        return whole(np.fromiter(map(self.__getitem__, keys), np.int32))


def whole(values: ArrayLike) -> NDArray:
    """In the smallest type that holds them."""
    array = np.asarray(values, dtype=np.int32)
    reach = int(np.abs(array).max(initial=0))
    return array.astype("<i1" if reach < 2**7 else "<i2" if reach < 2**15 else "<i4")


def real(values: ArrayLike) -> NDArray:
    """To seven figures. None becomes NaN."""
    with np.errstate(over="ignore"):
        return np.array(values, dtype="<f4")


def rough(values: ArrayLike) -> NDArray:
    """To four figures and a half, which compresses far better: for what is drawn."""
    return ((real(values).view("<u4") + 0x80) & 0xFFFFFF00).view("<f4")


def joined(arrays: Sequence[NDArray]) -> NDArray:
    return np.concatenate(arrays, axis=None) if arrays else np.empty(0)


def packed(tables: Mapping[str, Mapping[str, object]]) -> str:
    """Tables of columns. What is not an array goes as JSON."""
    plain: dict[str, dict[str, object]] = {table: {} for table in tables}
    columns, planes = [], []
    for table, fields in tables.items():
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                columns.append((table, name, value.dtype.name, value.size))
                planes.append(np.ravel(value).view(np.uint8).reshape(-1, value.itemsize).T.tobytes())
            else:
                plain[table][name] = value
    header = json.dumps({"tables": plain, "columns": columns}, separators=(",", ":"), allow_nan=False).encode("ascii")
    body = b"".join([struct.pack("<I", len(header)), header, *planes])
    return base64.b64encode(zlib.compress(body, _QUICKEST)).decode("ascii")
