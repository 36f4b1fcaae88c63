"""Measures a recipe on small problems whose answers are known, and prints the tables of docs/auto.md.

    python benches/cases/cases.py --seeds 11
    python benches/cases/cases.py --black-box --only g07 day -- --evaluations 50000

With `--black-box`, moeadsl sees every objective and constraint as it would see a simulator's.
Words after `--` go to `moeadsl run`.
"""

import argparse
import csv
import json
import re
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
FOLDERS = [HERE, HERE / "../../tests/data/equalities"]
REFERENCE = 1.1
CLOSE = 1e-4

# The best values known. Those of the g problems let an equality be 1e-4 off, as moeadsl does.
OPTIMA = {
    "hs71": 17.0140173,
    "valley-2": 0.0,
    "valley": 0.0,
    "valley-30": 0.0,
    "ellipsoid": 0.0,
    "rastrigin": 0.0,
    "ackley": 0.0,
    "griewank": 0.0,
    "schwefel": 4189.8288727,
    "kinks": 0.125,
    "vessel": 6059.714335,
    "spring": 0.0126652328,
    "g01": -15.0,
    "g02": 0.8036191042,
    "g03": 1.0005001,
    "g04": -30665.5386718,
    "g05": 5126.496714,
    "g06": -6961.8138756,
    "g07": 24.3062090681,
    "g08": 0.0958250415,
    "g09": 680.6300573745,
    "g10": 7049.2480205,
    "g13": 0.053941514,
    "g14": -47.7648884595,
    "g18": 0.8660254038,
    "g21": 193.72451007,
    "g23": -400.0551,
}


@dataclass
class Front:
    """Each objective's best and worst value on the true front, and its hypervolume with those as 0 and 1."""

    ends: dict[str, tuple[float, float]]
    volume: float


# The front of a pole counts from a size of 0.1.
FRONTS = {
    "penalty": Front({"wear": (0.05, 1), "cost": (0, 0.776393)}, 0.81575),
    "penalty-all": Front({"wear": (0.2, 1), "cost": (0, 0.552786)}, 0.77366),
    "penalty-maximised": Front({"wear": (0.3, 1), "yield": (5, 4.54772)}, 0.75870),
    "penalty-most": Front({"wear": (0.85, 1), "cost": (0, 0.0780456)}, 0.71677),
    "penalty-growing": Front({"wear": (0.5, 1), "cost": (0, 0.292893)}, 0.73860),
    "penalty-step": Front({"wear": (0.5, 1), "cost": (0, 0.292893)}, 0.73860),
    "pole": Front({"size": (0.1, 1), "loss": (0.01, 1)}, 1.11909),
    "pole-first": Front({"size": (0.1, 1), "loss": (1, 10)}, 1.03684),
    "pole-fourth": Front({"size": (0.1, 1), "loss": (0.001, 10)}, 1.17310),
    "pole-log": Front({"size": (0.1, 1), "loss": (0, 2.30259)}, 0.88682),
    "magnitudes": Front({"size": (0, 1), "loss": (1, 1e6)}, 1.13762),
    "portfolio": Front({"risk": (0.086297, 0.294279), "gain": (0.12, 0.049092)}, 1.0372),
    "day": Front({"cost": (2658, 4522), "carbon": (2810, 6390)}, 0.7882),
    "transport": Front({"cost": (385, 715), "time": (265, 765)}, 0.8318),
    "tie": Front({"near": (2, 8), "far": (0, 6)}, 0.21 + 5 / 6),
    "sphere": Front({"a": (-1, 0), "b": (-1, 0)}, 0.995398),
}


@dataclass
class Run:
    """The feasible rows of its front."""

    rows: list[dict[str, str]]
    warns: bool


def source(name: str) -> str:
    return next(path for folder in FOLDERS if (path := folder / f"{name}.mop").exists()).read_text()


def hidden(text: str) -> str:
    """Makes every objective and constraint depend on a simulator, which always replies 0."""
    text = re.sub(r"(?m)^(m..imize \w+ =|require(?: \w+:)?)", r"\1 nothing +", text)
    return 'simulate nothing with ["sh", "-c", "while read point; do echo 0; done"];\n' + text


def run(command: list[str], text: str, seed: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.mop").write_text(text)
        flags = ["--problem", "case.mop", "--seed", str(seed), "--out", "out", "--threads", "1"]
        done = subprocess.run([*command, *flags], cwd=folder, check=True, capture_output=True, text=True)
        rows = list(csv.DictReader(Path(folder, "out/front.csv").read_text().splitlines()))
        is_feasible = json.loads(Path(folder, "out/run.json").read_text())["feasible"]
    return Run(rows if is_feasible else [], "warning" in done.stderr)


def share(run: Run, front: Front) -> float:
    scaled = (
        [(float(row[name]) - best) / (worst - best) for name, (best, worst) in front.ends.items()] for row in run.rows
    )
    area, top = 0.0, REFERENCE
    for x, y in sorted(scaled):
        area += max(0, REFERENCE - x) * max(0, top - y)
        top = min(top, y)
    return area / front.volume


def shortfall(run: Run, text: str, optimum: float) -> float:
    """As a part of the optimum, or of 1 if that is more."""
    sense, name = re.findall(r"(?m)^(min|max)imize (\w+)", text)[0]
    gaps = [(float(row[name]) - optimum) * (1 if sense == "min" else -1) for row in run.rows]
    return min(gaps, default=float("inf")) / max(1, abs(optimum))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, default="target/release/moeadsl")
    parser.add_argument("--seeds", type=int, default=11)
    parser.add_argument("--black-box", action="store_true")
    parser.add_argument("--only", nargs="+", choices=[*FRONTS, *OPTIMA], default=[*FRONTS, *OPTIMA], metavar="CASE")
    parser.add_argument("words", nargs="*")
    given = parser.parse_args()
    command = [str(given.binary.resolve()), "run", *given.words]
    print("| Case | Measure | Median | Worst | Seeds within 1e-4 | Seeds that warn |\n|---|---|--:|--:|--:|--:|")
    for name in given.only:
        text = source(name)
        runs = [run(command, hidden(text) if given.black_box else text, seed + 1) for seed in range(given.seeds)]
        if name in FRONTS:
            shares = [share(it, FRONTS[name]) for it in runs]
            cells = f"share | {statistics.median(shares):.3f} | {min(shares):.3f} |"
        else:
            gaps = [shortfall(it, text, OPTIMA[name]) for it in runs]
            cells = f"shortfall | {statistics.median(gaps):.0e} | {max(gaps):.0e} | {sum(it <= CLOSE for it in gaps)}"
        print(f"| `{name}` | {cells} | {sum(it.warns for it in runs)} |", flush=True)


if __name__ == "__main__":
    main()
