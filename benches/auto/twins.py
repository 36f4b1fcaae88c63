"""The held-out problems as pymoo sees them: its own benchmarks, and problem files read into NumPy."""

import re
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

# pymoo ships no type information.
Problem: Any = import_module("pymoo.core.problem").Problem
get_problem = import_module("pymoo.problems").get_problem

HERE = Path(__file__).parent
FUNCTIONS = {"sqrt": np.sqrt, "exp": np.exp, "ln": np.log, "max": np.maximum, "round": np.round, "pi": np.pi}
# How far apart the sides of `==` may be.
TOLERANCE = 1e-4
# What is no Python: the nearest of some sizes, a choice, and inequalities.
REWRITES = {
    r"(\w+)\[1 \+ sum\((\w+) - .*\]$": r"np.array(\1)[np.abs(np.subtract.outer(\2, \1)).argmin(axis=1)]",
    r"if (.*) then (.*) else (.*)": r"np.where(\1, \2, \3)",
    r"(.*) <= (.*)": r"(\1) - (\2)",
    r"(.*) >= (.*)": r"(\2) - (\1)",
}


def listed(name: str) -> list[str]:
    """The problems of `training` or `held-out`."""
    return (HERE / f"{name}.txt").read_text().split()


def stem(problem: str) -> str:
    return Path(problem).stem if problem.endswith(".mop") else problem


def rounded(problem: Any, x: Any) -> Any:
    """pymoo's GDE3 ignores a `repair`, so whole variables are rounded wherever they are read."""
    return np.where(getattr(problem, "whole", False), np.round(x), x)


class FileProblem(Problem):  # type: ignore[misc]
    """Reads only what the held-out files use: single variables and formulas."""

    def __init__(self, path: Path) -> None:
        text = re.sub(r"#.*", "", path.read_text()).replace("^", "**")
        self.names: list[str] = []
        self.formulas: list[tuple[str, str, Any]] = []
        bounds, whole = [], []
        for statement in text.split(";")[:-1]:
            keyword, rest = " ".join(statement.split()).split(" ", 1)
            if keyword in ("var", "int"):
                names, ends = rest.split(" in ")
                for name in names.split(", "):
                    self.names.append(name)
                    bounds.append([eval(end, dict(FUNCTIONS)) for end in ends.split(" .. ")])
                    whole.append(keyword == "int")
                continue
            name, formula = ["", *re.split(r" = |: ", rest)][-2:]
            for pattern, replacement in REWRITES.items():
                formula = re.sub(pattern, replacement, formula)
            if keyword == "require":
                formula = re.sub(r"(.*) == (.*)", rf"abs((\1) - (\2)) - {TOLERANCE}", formula)
            self.formulas.append((keyword, name, compile(formula, path.name, "eval")))
        self.whole = np.array(whole)
        kinds = [keyword for keyword, _, _ in self.formulas]
        self.signs = np.array([1 if kind == "minimize" else -1 for kind in kinds if kind.endswith("mize")])
        low, high = np.array(bounds, dtype=float).T
        super().__init__(n_var=len(low), n_obj=len(self.signs), n_ieq_constr=kinds.count("require"), xl=low, xu=high)

    def _evaluate(self, x: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        scope: dict[str, Any] = {"np": np, **FUNCTIONS, **dict(zip(self.names, rounded(self, x).T))}
        objectives, constraints = [], []
        for keyword, name, formula in self.formulas:
            value = eval(formula, scope)
            if keyword == "require":
                constraints.append(value)
                continue
            scope[name] = value
            if keyword != "let":
                objectives.append(value)
        out["F"] = np.column_stack(objectives) * self.signs
        if constraints:
            out["G"] = np.column_stack(constraints)


def twin(problem: str) -> Any:
    """With moeadsl's default sizes."""
    if problem.endswith(".mop"):
        return FileProblem(HERE / problem)
    name, _, given = problem.rstrip(")").partition("(m=")
    name, m = name.replace("-", ""), int(given or 3)
    if name.startswith("wfg"):
        return get_problem(name, n_obj=m, n_var=2 * (m - 1) + 20, k=2 * (m - 1))
    if "dtlz" in name:
        return get_problem(name, n_obj=m, n_var=m + {"dtlz7": 19, "c1dtlz1": 4, "dc1dtlz1": 4}.get(name, 9))
    return get_problem(name)
