"""Runs moeadsl on a Python function, which it sees as a simulator."""

import os
import resource
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

# The simulator only passes lines to this process and back, so its time does not count as the optimiser's.
RELAY = '["sh", "-c", "cat replies & exec cat > requests"]'


def problem_file(sides: Sequence[tuple[float, float, bool]], objectives: int, constraints: int) -> str:
    """A side is its bounds, and whether it is whole."""
    f, g = [f"f{i}" for i in range(objectives)], [f"g{i}" for i in range(constraints)]
    lines = [f"{'int' if whole else 'var'} x{i} in {low} .. {high}" for i, (low, high, whole) in enumerate(sides)]
    lines += [f"simulate {', '.join(f + g)} with {RELAY}", *(f"minimize {name}" for name in f)]
    return "".join(f"{line};\n" for line in lines + [f"require {name} <= 0" for name in g])


def run(binary: str, problem: str, model: Callable[[list[float]], Sequence[float]], *flags: object) -> float:
    """Gives the CPU seconds that the program took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "problem.mop").write_text(problem)
        for pipe in ("requests", "replies"):
            os.mkfifo(folder / pipe)
        command = [Path(binary).resolve(), "run", *flags, "--problem", "problem.mop", "--threads", 1]
        # A mistake shows here: a program that never starts its simulator would leave the pipes waiting.
        subprocess.run(
            list(map(str, [command[0], "explain", *command[2:-2]])), cwd=name, check=True, stdout=subprocess.DEVNULL
        )
        with (
            subprocess.Popen(list(map(str, command)), cwd=name, stdout=subprocess.DEVNULL) as program,
            open(folder / "requests") as requests,
            open(folder / "replies", "w") as replies,
        ):
            for line in requests:
                print(*model([float(word) for word in line.split()]), file=replies, flush=True)
        assert program.returncode == 0
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])
