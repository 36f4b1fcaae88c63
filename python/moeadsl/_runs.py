"""One run, and the checks before it."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _native, _options
from ._checks import PathLike
from ._options import RunOptions
from ._problem import Model, Problem, ProblemOptions
from ._result import Result
from ._work import ProblemLike, Work

if TYPE_CHECKING:
    from typing_extensions import Unpack


class MinimizeOptions(ProblemOptions, RunOptions, total=False):
    recipe: PathLike | None


def minimize(model: Model, bounds: ArrayLike | None = None, **options: Unpack[MinimizeOptions]) -> Result:
    """Finds the front of a Python function. It takes the keywords of `Problem`, and those of `run`.

    >>> import numpy as np
    >>> def zdt1(x):
    ...     g = 1 + 9 * x[:, 1:].mean(axis=1)
    ...     return np.column_stack([x[:, 0], g - np.sqrt(x[:, 0] * g)])
    >>> result = minimize(zdt1, bounds=[(0, 1)] * 30, objectives=2, batch=True, recipe="nsga2", evaluations=25_000)
    >>> bool(np.abs(result.f[:, 1] - (1 - np.sqrt(result.f[:, 0]))).max() < 0.05)
    True
    """
    _options.checked("minimize", MinimizeOptions, options)
    problem, rest = problem_of(model, bounds, options)
    return _run("minimize", rest.pop("recipe", None), problem, rest)


def problem_of(model: Model, bounds: ArrayLike | None, options: Any) -> tuple[Problem, dict[str, Any]]:
    """The problem that some of `options` describe, and the others."""
    own = {key: value for key, value in options.items() if key in ProblemOptions.__optional_keys__}
    return Problem(model, bounds, **own), {key: value for key, value in options.items() if key not in own}


def run(recipe: PathLike | None = None, problem: ProblemLike = None, **options: Unpack[RunOptions]) -> Result:
    """Runs a recipe, as `moeadsl run` does.

    Args:
        recipe: A built-in recipe's name or a recipe file; `auto` if there is neither this nor a `pipeline`.
        problem: A built-in problem's name, a `.mop` path, a `Problem` or a pymoo problem; else the recipe's.
        pipeline: The text of a pipeline, in place of the recipe's.
        set: Changes to parameters, variants or `let`s, such as `{"de.CR": 0.9}`.
        population, seed: In place of the recipe's.
        generations, evaluations, time: Any of them replaces the recipe's whole budget. The time is in seconds.
        stall: Ends the run once the front has not improved in so many evaluations.
        start: Points for the first population: a path, an array, a data frame, dictionaries or a `Result`.
        reuse: Earlier evaluations, which are neither paid for nor counted: folders, tables or data frames.
        out: A folder to save in, from which `resume` goes on. Without one, nothing stays on disk.
        log: False keeps a cheap model's evaluations out of that folder, which then has checkpoints alone.
        track: Metrics to add to the history, such as `["igd", "hv"]`.
        reference, point: A front to score against, and the hypervolume's reference point.
        callback: Is given a `Progress` after each generation, and stops the run by returning True.
        progress: Whether to show a bar. By default a long run does, in a terminal or a notebook.
        catch: Exceptions of the model's that count as a failed evaluation, of each point in that call.
        executor: A `concurrent.futures.Executor` that calls the model, a point at a time. The result is the same.
        workers: Keeps this many evaluations in flight, and takes each result as it comes.
        threads: The most threads to use, or the most calls that an executor holds at once (256).

    >>> result = run("pde-peda", problem="zdt1", generations=50, set={"de.CR": 0.9})
    >>> result.evaluations
    5100
    >>> run(pipeline="de(rand1) |> select(nsga2)", callback=lambda now: now.generation == 3).generations
    3
    """
    return _run("run", recipe, problem, options)


def _run(command: str, recipe: PathLike | None, problem: ProblemLike, options: Any) -> Result:
    with start(command, recipe, options) as work:
        work.take_problem(problem)
        return Result(work.perform(_native.run, is_one_run=True), work.own, work)


def check(recipe: PathLike | None = None, problem: ProblemLike = None, **options: Unpack[RunOptions]) -> dict[str, Any]:
    """Raises every mistake that `run` would refuse, and evaluates nothing. Gives the plan's facts.

    >>> check("nsga2", problem="dtlz2(m=5)")["objectives"]
    5
    """
    facts: dict[str, Any] = json.loads(_dry(_native.check, "check", recipe, problem, options))
    return facts


def explain(recipe: PathLike | None = None, problem: ProblemLike = None, **options: Unpack[RunOptions]) -> str:
    """The typed plan that `run` would follow, with every default filled in.

    >>> print(explain("nsga2", generations=50).splitlines()[0])
    nsga2 on zdt1 (30 variables, 2 objectives), population 100, 50 generations, seed 1
    """
    return _dry(_native.explain, "explain", recipe, problem, options)


def _dry(native: Callable[[Any, Any], str], command: str, recipe: PathLike | None, problem: Any, options: Any) -> str:
    with start(command, recipe, options) as work:
        work.take_problem(problem, needs_model=False)
        return native({**work.lent(), "observer": work.observer}, work.given)


def start(command: str, recipe: PathLike | None, options: Any, allowed: Any = RunOptions) -> Work:
    return Work(command, {**_options.checked(command, allowed, options), **_options.converted({"recipe": recipe})})
