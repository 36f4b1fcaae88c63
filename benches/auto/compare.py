"""Sets `auto` beside pymoo's algorithms on the held-out problems, and prints a table for docs/auto.md.

    python benches/auto/compare.py CACHE --seeds 3    # pymoo's runs, as `peers.py` kept them

Each result of pymoo's is evaluated again by moeadsl, which shows that both solved the same problem.
An archive is cut to 100 points by `subset(hypervolume)`, just as `auto`'s is.
"""

import argparse
import json
import subprocess
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from peers import EVALUATIONS, PEERS, POINTS, peers_for
from twins import HERE, listed, stem, twin

moocore = import_module("moocore")

REFERENCE = 1.1
# Medians this close are a tie.
TIE = 1e-4
# With more objectives, moocore's deterministic approximation stands in.
EXACT_OBJECTIVES = 6
CUT = f"mutate(uniform) |> select(dominance) |> archive(unbounded) |> subset(hypervolume, k={POINTS})"
SIZES = ["--evaluations", EVALUATIONS, "--population", POINTS]


class Bench:
    """One problem, and moeadsl's work on it. Every front is minimised."""

    def __init__(self, binary: str, name: str) -> None:
        self.binary, self.name, self.twin = binary, name, twin(name)
        self.spec = str(HERE / name) if name.endswith(".mop") else name
        self.signs = getattr(self.twin, "signs", 1)

    def output(self, *words: object) -> str:
        return subprocess.run([self.binary, *map(str, words)], check=True, capture_output=True, text=True).stdout

    def run(self, *words: object) -> Any:
        with tempfile.TemporaryDirectory() as folder:
            record = json.loads(self.output("run", "--problem", self.spec, "--out", folder, "--json", *words))
            rows = numbers(Path(folder, "front.csv").read_text())
        front = rows[:, self.twin.n_var :][:, : self.twin.n_obj] * self.signs
        return front if record["feasible"] else front[:0]

    def peer(self, path: Path) -> tuple[Any, Any]:
        """The last population's front, and the archive once it is cut."""
        kept, n = np.load(path), self.twin.n_var
        last, archive = kept["last"], kept["archive"]
        if len(last) == 0:
            return last[:, n:], archive[:, n:]
        with tempfile.TemporaryDirectory() as folder:
            points = Path(folder, "points.csv")
            np.savetxt(points, last[:, :n], delimiter=",")
            values = numbers(self.output("eval", self.spec, points))
            assert np.allclose(values[:, : self.twin.n_obj] * self.signs, last[:, n:], rtol=1e-7), path
            assert np.all(values[:, self.twin.n_obj :] <= 1e-7), path
            np.savetxt(points, archive[:, :n], delimiter=",")
            cut = self.run("--pipeline", CUT, "--start", points, "--population", len(archive), "--generations", 0)
        return last[:, n:], cut

    def ends(self, fronts: list[Any]) -> tuple[Any, Any]:
        """The ideal and nadir of the true front, or for a model of the best points that anyone found."""
        if self.name.endswith(".mop"):
            best = moocore.filter_dominated(np.vstack(fronts))
        else:
            best = numbers(self.output("front", self.spec))
        return best.min(axis=0), best.max(axis=0)


def numbers(table: str) -> Any:
    return np.loadtxt(table.splitlines()[1:], delimiter=",", ndmin=2)


def volume(front: Any, ideal: Any, nadir: Any) -> float:
    points = (front - ideal) / (nadir - ideal) / REFERENCE
    points = points[np.all(points < 1, axis=1)]
    if len(points) == 0:
        return 0.0
    measure = moocore.hypervolume if points.shape[1] <= EXACT_OBJECTIVES else moocore.hv_approx
    return float(measure(points, ref=np.ones(points.shape[1])))


def medians(bench: Bench, cache: Path, seeds: range) -> tuple[list[float], list[tuple[float, str]]]:
    """Those of `auto` with formulas and without; and the best peer's with its name, without an archive and with one."""

    def runs(*words: str) -> list[Any]:
        return [bench.run("--seed", seed, *SIZES, *words) for seed in seeds]

    blind = runs("--set", "use_formulas=false")
    ours = [runs() if bench.name.endswith(".mop") else blind, blind]
    theirs = {
        peer: [bench.peer(cache / f"{stem(bench.name)}-{peer}-{seed}.npz") for seed in seeds]
        for peer in peers_for(bench.twin.n_obj)
    }
    ideal, nadir = bench.ends([*ours[0], *blind, *(front for runs in theirs.values() for it in runs for front in it)])

    def median(fronts: list[Any]) -> float:
        return float(np.median([volume(front, ideal, nadir) for front in fronts]))

    best = [max((median([run[kind] for run in runs]), PEERS[peer]) for peer, runs in theirs.items()) for kind in (0, 1)]
    return [median(fronts) for fronts in ours], best


def verdict(ours: float, theirs: float) -> int:
    """0 for a win, 1 for a tie and 2 for a loss."""
    return 1 if abs(ours - theirs) < TIE else 0 if ours > theirs else 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cache", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--binary", default="target/release/moeadsl")
    given = parser.parse_args()
    print(
        "| Problem | m | `auto` | Without formulas | Best peer | Best peer with an archive |\n|---|--:|--:|--:|---|---|"
    )
    tallies = np.zeros((2, 2, 3), dtype=int)
    for name in listed("held-out"):
        bench = Bench(given.binary, name)
        ours, best = medians(bench, given.cache, range(1, given.seeds + 1))
        cells = [f"`{stem(name)}`", str(bench.twin.n_obj), *(f"{own:.4f}" for own in ours)]
        cells += [f"{theirs:.4f}" + (f", {peer}" if theirs > 0 else "") for theirs, peer in best]
        for own, peer in np.ndindex(2, 2):
            tallies[own, peer, verdict(ours[own], best[peer][0])] += 1
        print(f"| {' | '.join(cells)} |", flush=True)
    for label, tally in zip(["wins/ties/losses of `auto`", "and without formulas"], tallies):
        print(f"| {label} | | | | {' | '.join('/'.join(map(str, counts)) for counts in tally)} |")


if __name__ == "__main__":
    main()
