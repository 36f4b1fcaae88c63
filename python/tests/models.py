"""Models that other processes can import, and the command line."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import moeadsl

Array = NDArray[np.float64]
REPOSITORY = Path(__file__).parents[2]
SQUARE: dict[str, Any] = {"bounds": [(0, 1)] * 3, "objectives": 2}
SMALL: dict[str, Any] = {"recipe": "nsga2", "population": 12, "generations": 5}


def slope(x: Array) -> tuple[float, float]:
    return x[0], 1 - x[0] + x[1] + x[2]


def slopes(x: Array) -> Array:
    return np.column_stack(slope(x.T))


def picky(x: Array) -> tuple[float, float]:
    if x[0] > 0.8:
        raise ZeroDivisionError("too far")
    return slope(x)


def slow(x: Array) -> tuple[float, float]:
    """Leaves its process's number for a test to find."""
    Path(os.environ["CALLS"], str(os.getpid())).touch()
    time.sleep(0.02 + 0.05 * x[0])
    return slope(x)


def fatal(x: Array) -> tuple[float, float]:
    os._exit(1)


def halfway(brood: moeadsl.Brood) -> Array:
    return (brood.x + brood.mates) / 2 + brood.rng.normal(0, 0.05, brood.x.shape)


def small(model: Any = slope, **options: Any) -> moeadsl.Result:
    return moeadsl.minimize(model, **{**SQUARE, **SMALL, **options})


def assert_same(one: moeadsl.Result, other: moeadsl.Result) -> None:
    assert len(one) > 0 and one.evaluations == other.evaluations
    assert (one.x.tobytes(), one.f.tobytes(), one.g.tobytes()) == (
        other.x.tobytes(),
        other.f.tobytes(),
        other.g.tobytes(),
    )


def command(*words: object, check: bool = True) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [sys.executable, "-m", "moeadsl", *map(str, words)], capture_output=True, text=True, check=check
    )
