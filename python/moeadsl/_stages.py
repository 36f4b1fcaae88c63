"""Stages that are written in Python."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _checks, _native
from ._checks import Array
from ._native import Error

if TYPE_CHECKING:
    from numpy.random import Generator

Function = TypeVar("Function", bound=Callable[..., Any])
Ranges = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Brood:
    """What a maker or a mutation is shown. Variables are scaled to [0, 1], and the repair brings strays back."""

    x: Array
    """A row for each child: its first parent for a maker, and the child so far for a mutation."""
    mates: Array
    """A further parent for each child, drawn as the pipeline's `parents` stage says."""
    members: Array
    """The population's variables."""
    f: Array
    """The population's objectives, which are finite and all minimised."""
    violation: Array
    """Zero for a feasible member, and infinite for a failed evaluation."""
    rng: Generator
    """Draw only from this, or a seed no longer fixes the result."""


@dataclass(frozen=True)
class Rivals:
    """What a selector is shown: the feasible parents and children."""

    f: Array
    """Their objectives, which are finite and all minimised."""
    places: int
    """How many will survive."""


@dataclass(frozen=True)
class Stage:
    family: str
    name: str
    #: Each one's name, least value, greatest value and default.
    params: list[tuple[str, float, float, float]]
    function: Callable[..., Any]

    def described(self) -> tuple[str, str, list[tuple[str, float, float, float]], Callable[..., Array]]:
        return self.family, self.name, self.params, self._rate if self.family == "select" else self._vary

    def _vary(
        self, values: list[float], x: Array, mates: Array, members: Array, f: Array, violation: Array, seed: int
    ) -> Array:
        return self._call(Brood(x, mates, members, f, violation, np.random.default_rng(seed)), values, x.shape)

    def _rate(self, values: list[float], f: Array, places: int) -> Array:
        return self._call(Rivals(f, places), values, (len(f),))

    def _call(self, shown: Brood | Rivals, values: list[float], shape: tuple[int, ...]) -> Array:
        answer = self.function(shown, **{param[0]: value for param, value in zip(self.params, values, strict=True)})
        what, expected = f"the answer of `{self.family}({self.name})`", f"an array of shape {shape}"
        array = _checks.floats(answer, what, expected)
        if array.shape != shape:
            raise _checks.mismatch(what, expected, answer)
        return array


_registered: dict[tuple[str, str], Stage] = {}


def registered() -> list[Stage]:
    return list(_registered.values())


def maker(function: Function, *, name: str | None = None, ranges: Ranges | None = None) -> Function:
    """Registers `crossover(NAME)`. The function takes a `Brood`, and returns a row for each child.

    Its further arguments, with their defaults, are the stage's parameters, which take schedules and `set=`.
    `ranges` bounds them, as `tune` needs. The name is the function's, and hides any stage that had it before.

    >>> import moeadsl
    >>> @moeadsl.maker
    ... def drift(brood, size=0.5):
    ...     noise = brood.rng.normal(size=brood.x.shape) * brood.members.std(axis=0)
    ...     return (brood.x + brood.mates) / 2 + size * noise
    >>> moeadsl.run(pipeline="crossover(drift, size=linear(1, 0.5)) |> select(nsga2)", problem="sch", generations=5).evaluations
    600
    """
    return _register("crossover", function, name, ranges)


def mutation(function: Function, *, name: str | None = None, ranges: Ranges | None = None) -> Function:
    """Registers `mutate(NAME)`, as `maker` does. It changes the children of the stage before it.

    >>> import moeadsl
    >>> jitter = moeadsl.mutation(lambda brood: brood.rng.normal(brood.x, 0.01), name="jitter")
    >>> moeadsl.run(pipeline="de(rand1) |> mutate(jitter) |> select(nsga2)", problem="sch", generations=5).evaluations
    600
    """
    return _register("mutate", function, name, ranges)


def selector(function: Function, *, name: str | None = None, ranges: Ranges | None = None) -> Function:
    """Registers `select(NAME)`, as `maker` does. The function takes `Rivals`, and rates each: the lowest survive.

    Constraints and failed evaluations are handled for it.

    >>> import moeadsl
    >>> @moeadsl.selector
    ... def dominators(rivals):
    ...     return (rivals.f[None] < rivals.f[:, None]).all(axis=2).sum(axis=1)
    >>> moeadsl.run(pipeline="de(rand1) |> select(dominators)", problem="sch", generations=5).evaluations
    600
    """
    return _register("select", function, name, ranges)


def _register(family: str, function: Function, name: str | None, ranges: Ranges | None) -> Function:
    arguments = list(inspect.signature(_checks.function(function, "a stage")).parameters.values())[1:]
    name, ranges = _checks.text(name or getattr(function, "__name__", None), "`name`"), dict(ranges or {})
    params = []
    for argument in arguments:
        what = f"`{argument.name}` of `{name}`"
        if argument.default is argument.empty:
            raise Error(f"{what} is a parameter of the stage, and needs a number as its default")
        ends = _checks.vector(ranges.pop(argument.name, (-math.inf, math.inf)), f"the range of {what}")
        if len(ends) != 2:
            raise _checks.mismatch(f"the range of {what}", "a pair (low, high)", ends)
        params.append((argument.name, ends[0], ends[1], _checks.number(argument.default, f"the default of {what}")))
    if ranges:
        raise Error(f"`ranges` names `{next(iter(ranges))}`, which is no argument of `{name}`")
    stage = Stage(family, name, params, function)
    # A name that no pipeline can spell is refused here, and not by every later run.
    _native.lend({"stages": [stage.described()]})
    _registered[family, name] = stage
    return function
