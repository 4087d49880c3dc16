"""BLAS on one thread. The blocks are too small to gain from more, and on a busy machine its threads wait for each
other at every call, which makes a run tens of times slower."""

from collections.abc import Iterator
from contextlib import contextmanager

import scipy.linalg.blas  # noqa: F401  (only libraries that are loaded can be found)
from threadpoolctl import ThreadpoolController

_LIBRARIES = ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    with _LIBRARIES.limit(limits=1, user_api="blas"):
        yield
