"""The Python package's CPU time beside genoxide's and pymoo's, its cost for each call of a model, and its import."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

import moeadsl

genoxide = import_module("genoxide")
SIZE, GENERATIONS, VARIABLES = 100, 2500, 30
BOUNDS = [(0.0, 1.0)] * VARIABLES


def zdt1(x: Any) -> Any:
    g = 1 + 9 * x[:, 1:].mean(axis=1)
    return np.column_stack([x[:, 0], g * (1 - np.sqrt(x[:, 0] / g))])


def ours(seed: int, model: Any = zdt1, batch: bool = True) -> Any:
    sizes: dict[str, Any] = {"population": SIZE, "generations": GENERATIONS, "seed": seed}
    return moeadsl.minimize(model, BOUNDS, objectives=2, batch=batch, recipe="nsga2", **sizes).f


def with_genoxide(seed: int) -> Any:
    algorithm = genoxide.Nsga2(
        genoxide.Real(BOUNDS),
        objectives=["minimize"] * 2,
        population_size=SIZE,
        crossover=genoxide.SimulatedBinaryCrossover(20),
        mutation=genoxide.PolynomialMutation(20, rate=1 / VARIABLES),
        eliminate_duplicates=False,
        seed=seed,
    )
    return algorithm.run(zdt1, generations=GENERATIONS, batch=True).front_objectives


def with_pymoo(seed: int) -> Any:
    problem = import_module("pymoo.core.problem").Problem(n_var=VARIABLES, n_obj=2, xl=0.0, xu=1.0)
    problem._evaluate = lambda x, out: out.update(F=zdt1(x))
    algorithm = import_module("pymoo.algorithms.moo.nsga2").NSGA2(SIZE, eliminate_duplicates=False)
    return import_module("pymoo.optimize").minimize(problem, algorithm, ("n_gen", GENERATIONS + 1), seed=seed).F


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    answer = work()
    return time.process_time() - start, answer


def race() -> None:
    import_module("pymoo.algorithms.moo.nsga2")
    tools = {"moeadsl": ours, "genoxide": with_genoxide, "pymoo": with_pymoo}
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in tools}
    for seed in range(1, 4):
        for name, tool in tools.items():
            seconds, front = timed(lambda: tool(seed))  # noqa: B023
            runs[name].append((seconds, moeadsl.score(front, "igd", problem="zdt1")["igd"]))
    own = statistics.median(seconds for seconds, _ in runs["moeadsl"])
    for name, results in runs.items():
        seconds, igd = map(statistics.median, zip(*results, strict=True))
        print(f"{name:9} {seconds:7.3f} s  {seconds / own:6.1f} times ours  IGD {igd:.4f}")


def call_cost() -> None:
    """The whole run's time less the model's own, so the engine's work counts too."""

    def model(x: Any) -> tuple[float, float]:
        return x[0], x[1] - x[0]

    calls, point = SIZE * (GENERATIONS + 1), np.zeros(VARIABLES)
    whole = statistics.median(timed(lambda: ours(1, model, batch=False))[0] for _ in range(5))
    own = min(timed(lambda: all(map(model, [point] * calls)))[0] for _ in range(5))
    print(f"a call of a per-point model costs {1e6 * (whole - own) / calls:.2f} µs beyond the model, engine included")


def import_cost() -> None:
    script = "import numpy, time; t = time.process_time(); {}; print(time.process_time() - t)"
    for statement in ("import moeadsl", "from moeadsl import *"):
        times = [float(subprocess.check_output([sys.executable, "-c", script.format(statement)])) for _ in range(7)]
        print(f"`{statement}` takes {1e3 * statistics.median(times):.1f} ms beyond NumPy's")


if __name__ == "__main__":
    race()
    call_cost()
    import_cost()
