"""Sets `auto` beside Optuna's `GPSampler` at 80 evaluations, and prints a table for docs/surrogates.md.

    pip install optuna torch scipy greenlet pymoo moocore
    python benches/costly/engineering.py CACHE --seeds 11 --peer-seeds 3

Both see each model as a simulator, on one thread. A run of the peer that is in the folder is not made again.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import simulated

MODELS = Path(__file__).parent.parent / "auto"
sys.path.append(str(MODELS))
twin = import_module("twins").twin
moocore = import_module("moocore")

EVALUATIONS, REFERENCE = 80, 1.1
PROBLEMS = [
    "training/four-bar-truss.mop",
    "training/disc-brake.mop",
    "training/vehicle-crash.mop",
    "training/hatch-cover.mop",
    "training/turning.mop",
    "training/dispatch.mop",
    "training/concrete-beam.mop",
]


def peer(name: str, seed: int) -> dict[str, Any]:
    """The feasible points' minimised objectives, and the CPU seconds."""
    optuna, problem = import_module("optuna"), twin(name)
    import_module("torch").set_num_threads(1)
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    feasible = []

    def objective(trial: Any) -> Any:
        sides = zip(problem.names, problem.xl, problem.xu, problem.whole)
        x = [
            trial.suggest_int(n, int(a), int(b)) if whole else trial.suggest_float(n, a, b) for n, a, b, whole in sides
        ]
        f, g = problem.evaluate(np.array(x, dtype=float), return_values_of=["F", "G"])
        trial.set_user_attr("g", g.tolist())
        if np.all(g <= 0):
            feasible.append(f.tolist())
        return f.tolist()

    constraints = (lambda trial: trial.user_attrs["g"]) if problem.n_ieq_constr else None
    sampler = optuna.samplers.GPSampler(seed=seed, constraints_func=constraints)
    started = time.process_time()
    optuna.create_study(directions=["minimize"] * problem.n_obj, sampler=sampler).optimize(objective, EVALUATIONS)
    return {"f": feasible, "seconds": time.process_time() - started}


def kept(cache: Path, name: str, seed: int) -> tuple[Any, float]:
    path = cache / f"{Path(name).stem}-{seed}.json"
    if not path.exists():
        path.write_text(json.dumps(peer(name, seed)))
    run = json.loads(path.read_text())
    return np.array(run["f"]).reshape(-1, twin(name).n_obj), run["seconds"]


def ours(binary: str, name: str, seed: int) -> tuple[Any, float]:
    problem, feasible = twin(name), []

    def model(x: list[float]) -> list[float]:
        f, g = problem.evaluate(np.array(x), return_values_of=["F", "G"])
        if np.all(g <= 0):
            feasible.append(f)
        return [*f.tolist(), *g.tolist()]

    text = simulated.problem_file(list(zip(problem.xl, problem.xu, problem.whole)), problem.n_obj, problem.n_ieq_constr)
    seconds = simulated.run(binary, text, model, "--evaluations", EVALUATIONS, "--seed", seed)
    return np.array(feasible), seconds


def best_known(binary: str, name: str) -> Any:
    """The front of a long run on the model's formulas."""
    problem = twin(name)
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--problem", str(MODELS / name), "--out", folder, "--evaluations", "40000", "--population", "400"]
        subprocess.run([binary, "run", *flags], check=True, capture_output=True)
        rows = np.loadtxt(Path(folder, "front.csv"), delimiter=",", skiprows=1)
    return rows[:, problem.n_var :][:, : problem.n_obj] * problem.signs


def share(front: Any, best: Any) -> float:
    """Of the hypervolume of `best`, with the objectives scaled to it."""
    ideal, span = best.min(axis=0), np.ptp(best, axis=0)
    volumes = [moocore.hypervolume((it - ideal) / span, ref=REFERENCE) if len(it) else 0.0 for it in (front, best)]
    return float(volumes[0] / volumes[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cache", type=Path)
    parser.add_argument("--seeds", type=int, default=11)
    parser.add_argument("--peer-seeds", type=int, default=3)
    parser.add_argument("--binary", default="target/release/moeadsl")
    given = parser.parse_args()
    given.cache.mkdir(parents=True, exist_ok=True)
    print("| Problem | `auto` | least | CPU s | `GPSampler` | CPU s |\n|---|--:|--:|--:|--:|--:|")
    for name in PROBLEMS:
        best = best_known(given.binary, name)
        sides = [
            [ours(given.binary, name, seed + 1) for seed in range(given.seeds)],
            [kept(given.cache, name, seed + 1) for seed in range(given.peer_seeds)],
        ]
        own, other = ([share(front, best) for front, _ in runs] for runs in sides)
        own_time, other_time = (np.median([seconds for _, seconds in runs]) for runs in sides)
        cells = f"{np.median(own):.3f} | {min(own):.3f} | {own_time:.2f} | {np.median(other):.3f} | {other_time:.0f}"
        print(f"| `{Path(name).stem}` | {cells} |", flush=True)


if __name__ == "__main__":
    main()
