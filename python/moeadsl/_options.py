"""The commands' keywords: their types, and how each is checked."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypedDict

from numpy.typing import ArrayLike

from . import _checks
from ._checks import PathLike
from ._native import Error

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: A path, an array, a data frame, a list of dictionaries or a `Result`.
Points = Any
MOST_THREADS = 4096


class BudgetOptions(TypedDict, total=False):
    generations: int | None
    evaluations: int | None
    time: float | datetime.timedelta | None


class WorkOptions(BudgetOptions, total=False):
    threads: int | None
    progress: bool | None
    callback: Callable[[Any], object] | None
    catch: type[Exception] | tuple[type[Exception], ...] | None


class ResumeOptions(WorkOptions, total=False):
    executor: Executor | None


class RecipeOptions(BudgetOptions, total=False):
    set: Mapping[str, object] | None
    population: int | None
    seed: int | None
    out: PathLike | None


class SessionOptions(RecipeOptions, total=False):
    pipeline: str | None
    start: Points
    reuse: Points


class RunOptions(SessionOptions, ResumeOptions, total=False):
    workers: int | None
    stall: int | None
    track: str | Sequence[str] | None
    reference: Points
    point: ArrayLike | None
    log: bool | None


class StudyOptions(RecipeOptions, ResumeOptions, total=False):
    pipelines: str | Sequence[str] | Mapping[str, str] | None
    vary: Mapping[str, Iterable[object]] | None
    runs: int | None
    baseline: str | None
    metrics: str | Sequence[str] | None
    reference: Points
    point: ArrayLike | None
    normalise: bool | None
    track: str | Sequence[str] | None
    correction: str | None
    rows: str | None
    fronts: Mapping[str, PathLike] | None
    objectives: str | Sequence[str] | None
    split: str | Sequence[str] | None
    extend: PathLike | None


class TuneOptions(RecipeOptions, WorkOptions, total=False):
    pipeline: str | None
    budget: int | None
    keep_structure: bool | None


def checked(command: str, allowed: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """The `options` that are not None, as the engine takes them. `allowed` is one of the classes above."""
    for key in options:
        if key not in allowed.__optional_keys__:
            import difflib

            near = difflib.get_close_matches(key, allowed.__optional_keys__, 1)
            hint = f"did you mean {near[0]!r}?" if near else f"it takes {', '.join(sorted(allowed.__optional_keys__))}"
            raise TypeError(f"{command}() got an unexpected keyword argument {key!r}; {hint}")
    given = converted(options)
    if "generations" in given and "evaluations" in given:
        raise Error("give `generations` or `evaluations`, not both")
    return given


def converted(options: Mapping[str, Any]) -> dict[str, Any]:
    given = {key: value for key, value in options.items() if value is not None}
    return {key: _CHECKS[key](value, f"`{key}`") if key in _CHECKS else value for key, value in given.items()}


def _seconds(value: object, what: str) -> float:
    seconds = value.total_seconds() if isinstance(value, datetime.timedelta) else _checks.number(value, what)
    if seconds <= 0:
        raise _checks.mismatch(what, "seconds above zero", value)
    return seconds


def _texts(value: object, what: str) -> list[str]:
    return [_checks.text(item, what) for item in _checks.several(value)]


def _words(value: object, what: str) -> list[str]:
    return [word.strip() for item in _texts(value, what) for word in item.split(",")]


def _spelt(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
    return f"[{', '.join(map(_spelt, value))}]" if is_list else str(value)


def _pairs(spell: Callable[[Any], str], value: object, what: str) -> list[str]:
    """A dictionary as the command line's `KEY=VALUE` texts, which are taken too."""
    return [f"{key}={spell(own)}" for key, own in value.items()] if isinstance(value, Mapping) else _texts(value, what)


def _folders(value: object, what: str) -> list[tuple[str, str]]:
    if not isinstance(value, Mapping):
        raise _checks.mismatch(what, "a dictionary of names and folders", value)
    return [(_checks.text(name, what), _checks.path(folder, what)) for name, folder in value.items()]


def _exceptions(value: Any, what: str) -> tuple[type[Exception], ...]:
    kinds = tuple(_checks.several(value))
    if not all(isinstance(kind, type) and issubclass(kind, Exception) for kind in kinds):
        raise _checks.mismatch(what, "subclasses of `Exception`", value)
    return kinds


def _executor(value: Any, what: str) -> Any:
    # A Dask client has a `submit` too, whose futures are of another kind.
    executor = value.get_executor(pure=False) if hasattr(value, "get_executor") else value
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise _checks.mismatch(what, "a `concurrent.futures.Executor`", value)
    return executor


_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(("generations", "evaluations", "population", "seed", "runs", "budget", "stall"), _checks.whole),
    **dict.fromkeys(("threads", "workers"), partial(_checks.whole, least=1, most=MOST_THREADS)),
    **dict.fromkeys(("progress", "log", "normalise", "keep_structure"), _checks.flag),
    **dict.fromkeys(("pipeline", "baseline", "correction", "rows"), _checks.text),
    **dict.fromkeys(("recipe", "file", "out", "extend"), _checks.path),
    **dict.fromkeys(("track", "metrics", "selectors"), _words),
    **dict.fromkeys(("point", "weights", "near"), _checks.vector),
    "count": partial(_checks.whole, least=1),
    **dict.fromkeys(("where", "columns", "split"), _texts),
    "recipes": lambda value, what: [_checks.path(item, what) for item in _checks.several(value)],
    "set": partial(_pairs, _spelt),
    "vary": partial(_pairs, lambda values: ",".join(map(_spelt, _checks.several(values)))),
    "pipelines": partial(_pairs, str),
    "fronts": _folders,
    "time": _seconds,
    "callback": _checks.function,
    "catch": _exceptions,
    "executor": _executor,
}
