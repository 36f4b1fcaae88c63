"""The fronts of examples/forest.py after 80 evaluations, beside Optuna's samplers.

Arguments: the number of seeds, and the tools to run. Optuna's `GPSampler` needs torch.
"""

import runpy
import statistics
import sys
import time
from pathlib import Path
from typing import Any

import optuna

import moeadsl
from moeadsl.optuna import Sampler

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "forest.py"))
EVALUATIONS = 80
#: Half the digits wrong, and about as many nodes as the largest forest has.
POINT = [0.5, 4.5]
SAMPLERS: dict[str, Any] = {
    "moeadsl-sampler": lambda seed: Sampler(evaluations=EVALUATIONS, seed=seed),
    "tpe": optuna.samplers.TPESampler,
    "random": optuna.samplers.RandomSampler,
    "gp": optuna.samplers.GPSampler,
}


class Meter:
    """The model, which keeps its answers and counts its own time."""

    def __init__(self) -> None:
        self.answers: list[tuple[float, float]] = []
        self.seconds = 0.0

    def __call__(self, settings: dict[str, Any]) -> tuple[float, float]:
        start = time.process_time()
        self.answers.append(EXAMPLE["forest"](settings))
        self.seconds += time.process_time() - start
        return self.answers[-1]

    def objective(self, trial: optuna.Trial) -> tuple[float, float]:
        trial.suggest_int("n_estimators", 1, 64, log=True)
        trial.suggest_int("max_leaf_nodes", 4, 256, log=True)
        trial.suggest_int("min_samples_leaf", 1, 32, log=True)
        trial.suggest_float("max_features", 0.02, 1, log=True)
        trial.suggest_categorical("criterion", ["gini", "entropy"])
        trial.suggest_categorical("bootstrap", [False, True])
        return self(trial.params)


def measure(tool: str, seed: int) -> tuple[float, float]:
    """The hypervolume of all the evaluations, and the tool's own CPU time."""
    meter, start = Meter(), time.process_time()
    if tool == "moeadsl":
        EXAMPLE["problem"].model = meter
        moeadsl.run(problem=EXAMPLE["problem"], evaluations=EVALUATIONS, seed=seed)
    else:
        study = optuna.create_study(directions=["minimize"] * 2, sampler=SAMPLERS[tool](seed=seed))
        study.optimize(meter.objective, n_trials=EVALUATIONS)
    seconds = time.process_time() - start - meter.seconds
    assert len(meter.answers) == EVALUATIONS
    return moeadsl.score(meter.answers, "hv", point=POINT)["hv"], seconds


if __name__ == "__main__":
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    seeds = range(1, 1 + int(sys.argv[1] if len(sys.argv) > 1 else 11))
    for tool in sys.argv[2:] or ["moeadsl", *SAMPLERS]:
        volumes, seconds = zip(*(measure(tool, seed) for seed in seeds), strict=True)
        spread = f"{min(volumes):.4f} to {max(volumes):.4f}"
        print(
            f"{tool:16} hv {statistics.median(volumes):.4f} ({spread})  {statistics.median(seconds):.2f} s", flush=True
        )
