"""pymoo's problems run as they are, and pymoo agrees with the results."""

from typing import Any

import numpy as np
import pytest
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.problems import get_problem
from pymoo.problems.single.flowshop_scheduling import create_random_flowshop_problem
from pymoo.problems.single.knapsack import create_random_knapsack_problem
from pymoo.problems.single.traveling_salesman import create_random_tsp_problem

import moeadsl

VARIABLES = {
    "b": Binary(),
    "c": Choice(options=["sum", "product"]),
    "h1": Integer(bounds=(0, 4)),
    "z": Real(bounds=(0, 5)),
}


def judged(problem: Any, x: Any) -> Any:
    return Evaluator().eval(problem, Population.new(X=x))


@pytest.mark.parametrize("name", ["zdt1", "welded_beam", "c2dtlz2", "ackley", "g6"])
def test_real_problems(name: str) -> None:
    problem = get_problem(name)
    result = moeadsl.run("gde3", problem, population=20, generations=80)
    theirs = judged(problem, result.x)
    assert np.allclose(theirs.get("F"), result.f, rtol=1e-12) and np.allclose(theirs.get("G"), result.g)
    assert result.feasible and theirs.get("feas").all()


def test_equalities_hold_within_pymoos_tolerance() -> None:
    problem = get_problem("g11")
    result = moeadsl.run("gde3", problem, population=20, generations=150)
    theirs = judged(problem, result.x)
    assert result.feasible and theirs.get("feas").all() and np.allclose(result.g, abs(theirs.get("H")) - 1e-4)


@pytest.mark.parametrize(
    ("problem", "dtype"),
    [
        (create_random_knapsack_problem(12), bool),
        (create_random_tsp_problem(7), int),
        (create_random_flowshop_problem(3, 6), int),
    ],
)
def test_bits_and_orders(problem: Any, dtype: type) -> None:
    result = moeadsl.run("nsga2", problem, population=20, generations=20)
    assert np.array_equal(judged(problem, result.x.astype(dtype)).get("F"), result.f)
    assert dtype is bool or sorted(result.x[0]) == list(range(problem.n_var))


def mixed(x: dict[str, Any]) -> list[float]:
    assert type(x["h1"]) is int and type(x["b"]) is bool
    return [x["h1"] + x["z"] if x["c"] == "sum" else x["h1"] * x["z"], 10 * x["b"] - x["z"]]


class OneByOne(ElementwiseProblem):
    def _evaluate(self, x: Any, out: Any) -> None:
        out["F"], out["H"] = mixed(x), x["h1"] - 2


class AllAtOnce(Problem):
    def _evaluate(self, x: Any, out: Any) -> None:
        out["F"], out["H"] = np.array([mixed(it) for it in x]), np.array([it["h1"] - 2 for it in x])


@pytest.mark.parametrize("kind", [OneByOne, AllAtOnce])
def test_mixed_variables(kind: Any) -> None:
    result = moeadsl.run("nsga2", kind(vars=VARIABLES, n_obj=2, n_eq_constr=1), population=20, generations=30)
    design = result.pick()
    assert (design["h1"], design["b"]) == (2, False) and mixed(design.point) == list(design.f)


def test_a_study_tells_problems_of_one_name_apart() -> None:
    problems = ["zdt1", get_problem("zdt1"), get_problem("zdt1", n_var=3)]
    runs = moeadsl.study(["nsga2", "pde"], problems, runs=2, population=8, generations=2).to_pandas()
    assert runs.groupby("problem").size().to_dict() == {"zdt1": 4, "ZDT1": 4, "ZDT1-2": 4}


def test_a_problem_without_bounds_is_refused() -> None:
    with pytest.raises(moeadsl.Error, match="needs `n_var`, `xl` and `xu`"):
        moeadsl.run(problem=OneByOne(n_var=2))
