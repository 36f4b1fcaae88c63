"""Runs pymoo's algorithms on the held-out problems, and keeps each run in a folder for `compare.py`.

    pip install pymoo moocore
    python benches/auto/peers.py CACHE --seeds 3

Every algorithm has pymoo's defaults. A run that is in the folder already is not made again.
"""

import argparse
from copy import deepcopy
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from twins import listed, rounded, stem, twin

moocore = import_module("moocore")
Repair: Any = import_module("pymoo.core.repair").Repair
directions_of = import_module("pymoo.util.ref_dirs").get_reference_directions

EVALUATIONS, POINTS = 10_000, 100
PEERS = {"nsga2": "NSGA2", "nsga3": "NSGA3", "sms": "SMSEMOA", "gde3": "GDE3"}
# Beyond this, one run of pymoo's SMS-EMOA takes minutes or hours, and NSGA-III takes its place.
SMS_OBJECTIVES = 3


def peers_for(objectives: int) -> list[str]:
    return ["nsga2", "gde3", "sms" if objectives <= SMS_OBJECTIVES else "nsga3"]


class RoundWhole(Repair):  # type: ignore[misc]
    def _do(self, problem: Any, x: Any, **_: Any) -> Any:
        return rounded(problem, x)


@cache
def directions(objectives: int) -> Any:
    if objectives == 2:
        return directions_of("das-dennis", 2, n_partitions=POINTS - 1)
    return directions_of("energy", objectives, POINTS, seed=1)


def table(problem: Any, members: Any) -> Any:
    return np.hstack([rounded(problem, members.get("X")), *members.get("F", "CV")])


def leaders(rows: Any, variables: int) -> Any:
    """Of rows of variables, objectives and a violation: the feasible non-dominated, without the last."""
    rows = rows[rows[:, -1] <= 0, :-1]
    return rows[moocore.is_nondominated(rows[:, variables:])] if len(rows) else rows


def run(peer: str, problem: Any, seed: int) -> dict[str, Any]:
    """The last population's front, and the front of everything evaluated."""
    options: dict[str, Any] = {"pop_size": POINTS}
    if peer == "nsga3":
        options["ref_dirs"] = directions(problem.n_obj)
    if np.any(getattr(problem, "whole", False)):
        options["repair"] = RoundWhole()
    # The default operators keep state and are shared, so each run takes a copy, as `minimize` does.
    algorithm = deepcopy(getattr(import_module(f"pymoo.algorithms.moo.{peer}"), PEERS[peer])(**options))
    algorithm.setup(problem, termination=("n_eval", EVALUATIONS), seed=seed)
    seen = []
    while algorithm.has_next() and (children := algorithm.ask()) is not None:
        algorithm.evaluator.eval(problem, children)
        seen.append(table(problem, children))
        algorithm.tell(infills=children)
    last = table(problem, algorithm.pop)
    return {"last": leaders(last, problem.n_var), "archive": leaders(np.vstack(seen), problem.n_var)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cache", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    given.cache.mkdir(parents=True, exist_ok=True)
    for seed in range(1, given.seeds + 1):
        for name in listed("held-out"):
            problem = twin(name)
            for peer in peers_for(problem.n_obj):
                path = given.cache / f"{stem(name)}-{peer}-{seed}.npz"
                if not path.exists():
                    np.savez(path, **run(peer, problem, seed))


if __name__ == "__main__":
    main()
