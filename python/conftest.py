"""Every test, and every docstring's example, runs in an empty folder."""

import os
from collections.abc import Iterator
from pathlib import Path

import pytest

from moeadsl import _stages

os.environ.setdefault("MPLBACKEND", "agg")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    monkeypatch.chdir(tmp_path)
    yield
    _stages._registered.clear()
