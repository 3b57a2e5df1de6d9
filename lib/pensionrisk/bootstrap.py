"""Resampling a time series in blocks, which keeps neighbouring years together."""

import numpy as np
from numpy.typing import NDArray

from . import _checks as check

__all__ = ["blocks"]


def blocks(length: int, block: int, *, draws: int = 2_000, seed: int = 0) -> NDArray[np.int64]:
    """Row numbers for ``draws`` resamples of a series, each made of runs of ``block`` rows.

    A run that reaches the end goes on from the start, so that every row is equally likely.
    """
    length, block = check.whole("length", length), check.whole("block", block)
    if block > length:
        raise ValueError(f"block must not exceed the length of the series, {length}")
    runs = -(-length // block)
    starts = np.random.default_rng(seed).integers(
        length, size=(check.whole("draws", draws), runs, 1)
    )
    return (starts + np.arange(block)).reshape(len(starts), -1)[:, :length] % length
