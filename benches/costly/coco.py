"""Runs a recipe on COCO's bbob-biobj in 10 variables within [-5, 5], and prints the share of the targets reached.

    pip install coco-experiment
    python benches/costly/coco.py 200 1000 10000 --instances 2-3

COCO's own observer scores every evaluated point. Other flags go to `moeadsl run`.
"""

import argparse
import os
import tempfile
from importlib import import_module
from pathlib import Path
from statistics import mean

import simulated

cocoex = import_module("cocoex")

VARIABLES = 10
# How far the indicator may be from its reference value.
TARGETS = [-(10 ** (-4 - i / 5)) for i in range(6)] + [0] + [10 ** (-i / 10) for i in range(51)]
PROBLEM = simulated.problem_file([(-5, 5, False)] * VARIABLES, 2, 0)


def reached(binary: str, functions: str, instances: str, *flags: object) -> list[tuple[int, float]]:
    """For each problem, the number of targets and the CPU seconds."""
    results = []
    options = f"dimensions: {VARIABLES} function_indices: {functions}"
    for problem in cocoex.Suite("bbob-biobj", f"instances: {instances}", options):
        observer = cocoex.Observer("bbob-biobj", "result_folder: run log_nondominated: none")
        seconds = simulated.run(binary, PROBLEM, problem.observe_with(observer), "--seed", problem.index, *flags)
        problem.free()
        gap = float(next(Path(observer.result_folder).glob("*/*.tdat")).read_text().split()[-1])
        results.append((sum(gap <= target for target in TARGETS), seconds))
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("budgets", type=int, nargs="+")
    parser.add_argument("--functions", default="1-55")
    parser.add_argument("--instances", default="2")
    parser.add_argument("--binary", type=os.path.abspath, default="target/release/moeadsl")
    given, flags = parser.parse_known_args()
    cocoex.log_level("error")
    print("| Evaluations | Share of targets | CPU s a run | Targets of each problem |\n|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for budget in given.budgets:
            counts, seconds = zip(
                *reached(given.binary, given.functions, given.instances, *flags, "--evaluations", budget)
            )
            share, each = mean(counts) / len(TARGETS), " ".join(map(str, counts))
            print(f"| {budget} | {share:.3f} | {mean(seconds):.2f} | {each} |", flush=True)


if __name__ == "__main__":
    main()
