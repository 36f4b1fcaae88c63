"""What a model is given, and what it may return."""

import re
import threading
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import pytest
from models import Array, assert_same, slope, slopes, small

import moeadsl
from moeadsl import Bool, Choice, Int, Permutation, Real


@pytest.mark.parametrize("out", [None, "run"])
def test_a_batch_is_one_call_on_the_callers_thread(out: str | None) -> None:
    calls = []

    def model(x: Array) -> Array:
        calls.append((x.shape, threading.get_ident()))
        return slopes(x)

    assert_same(small(model, batch=True, out=out), small())
    assert calls == [((12, 3), threading.get_ident())] * 6


@pytest.mark.parametrize(
    "spell",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        pandas.DataFrame,
        lambda f: f.astype(object),
        lambda f: f.astype(">f8"),
        lambda f: np.repeat(f, 2, axis=1)[:, ::2],
        lambda f: (f[:, 0], f[:, 1]),
        lambda f: {"f2": f[:, 1], "f1": f[:, 0]},
        lambda f: pandas.DataFrame({"f2": f[:, 1], "note": "", "f1": f[:, 0]}),
    ],
)
@pytest.mark.parametrize("population", [12, 2])
def test_a_batch_may_be_answered_in_any_form(spell: Any, population: int) -> None:
    assert_same(small(lambda x: spell(slopes(x)), batch=True, population=population), small(population=population))


@pytest.mark.parametrize(
    "spell",
    [
        list,
        np.array,
        pandas.Series,
        lambda f: np.array([f]),
        lambda f: np.array(f[::-1])[::-1],
        lambda f: {"f2": f[1], "f1": f[0]},
    ],
)
def test_a_point_may_be_answered_in_any_form(spell: Any) -> None:
    assert_same(small(lambda x: spell(slope(x))), small())


@pytest.mark.parametrize("dtype", [np.float32, np.int16, np.uint8])
def test_other_types_of_number_are_taken(dtype: Any) -> None:
    result = small(lambda x: (50 * np.array(slope(x))).astype(dtype))
    assert np.array_equal(result.f, (50 * slopes(result.x)).astype(dtype))


@pytest.mark.parametrize(
    ("answer", "options", "words"),
    [
        ((1, 2, 3), {}, "expected 2 numbers, found tuple (1, 2, 3)"),
        (None, {}, "expected 2 numbers, found None"),
        ((1, None), {}, "found tuple (1, None)"),
        (["1", "2"], {}, "found list ['1', '2']"),
        (np.array([1j, 2]), {}, "of shape (2,) and type complex128"),
        ({"cost": 1}, {}, "expected the keys ['f1', 'f2'], found ['cost']"),
        (np.zeros((2, 12)), {"batch": True}, "shape (12, 2), a row for each point, found ndarray of shape (2, 12)"),
        (np.zeros(24), {"batch": True}, "found ndarray of shape (24,)"),
        (np.zeros(3), {"constraints": 1}, "expected a tuple (objectives, constraints), found ndarray of shape (3,)"),
        (([1, 2], [0, 0]), {"constraints": 1}, "constraints: expected 1 number, found list [0, 0]"),
    ],
)
def test_a_wrong_answer_is_named_even_if_exceptions_are_caught(answer: Any, options: Any, words: str) -> None:
    with pytest.raises(moeadsl.Error, match=re.escape(words)):
        small(lambda x: answer, catch=Exception, **options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bounds": (0, 1)}, "a pair (low, high) for each variable"),
        ({"bounds": [(1, 0)]}, "lower one first"),
        ({"bounds": [(0, np.inf)]}, "must be finite"),
        ({"objectives": 0}, "objectives, found 0"),
        ({"objectives": 10**12}, "`objectives`: expected a whole number"),
        ({"maximize": "gain"}, "some of ['f1', 'f2']"),
        ({"population": -1}, "`population`: expected a whole number of 0 or more, found int -1"),
        ({"population": 10**12}, "the population must be"),
        ({"seed": 1.5}, "found float 1.5"),
        ({"seed": "1"}, "found str '1'"),
        ({"evaluations": 5}, "not both"),
        ({"time": float("nan")}, "a finite number"),
        ({"threads": 0}, "from 1 to"),
        ({"catch": KeyboardInterrupt}, "subclasses of `Exception`"),
        ({"executor": 4}, "concurrent.futures.Executor"),
        ({"start": [[0, 0]]}, "a row of 3 numbers"),
        ({"start": [[0, 0, 7]]}, "`x3` must"),
        ({"bounds": None, "variables": {"a": Int(0, 1, when={"b": 1})}}, "comes before it"),
    ],
)
def test_a_wrong_keyword_is_named(options: Any, words: str) -> None:
    with pytest.raises(moeadsl.Error, match=re.escape(words)):
        small(**options)


def test_an_unknown_keyword_gets_the_nearest() -> None:
    with pytest.raises(TypeError, match="did you mean 'evaluations'"):
        small(evalutions=5)


@pytest.mark.parametrize("batch", [False, True])
def test_a_model_may_keep_and_change_what_it_is_given(batch: bool) -> None:
    kept: list[Array] = []
    answer = np.empty((12, 2) if batch else 2)

    def vandal(x: Array) -> Array:
        answer[...] = slopes(x) if batch else slope(x)
        x[...] = -len(kept)
        kept.append(x)
        return answer

    assert_same(small(vandal, batch=batch), small())
    assert all((x == -place).all() for place, x in enumerate(kept))


def test_results_are_in_the_users_signs_and_meet_the_constraints() -> None:
    def model(x: Array) -> Any:
        return (x[0], x[0] - x[1]), 0.25 - x[0], [x[2] - 0.5]

    result = small(
        model, objectives=["cost", "gain"], maximize="gain", constraints=1, equalities=1, tolerance=0.1, generations=60
    )
    x = result.x
    assert result.feasible and result.constraints == ["g1", "h1"] and np.median(x[:, 1]) < 0.1
    assert np.array_equal(result.f[:, 1], x[:, 0] - x[:, 1])
    assert (
        np.array_equal(result.g, np.column_stack([0.25 - x[:, 0], abs(x[:, 2] - 0.5) - 0.1])) and (result.g <= 0).all()
    )
    assert result.pick(weights=[0, 1])["gain"] == result.f[:, 1].max()


def test_a_result_with_nothing_feasible_says_so() -> None:
    with pytest.warns(moeadsl.RunWarning, match="no feasible point") as caught:
        result = small(lambda x: (slope(x), 1 + x[0]), constraints=1)
    assert caught[0].filename.endswith("models.py") and not result.feasible
    assert np.array_equal(result.to_pandas()["violation"], 1 + result.x[:, 0])


KINDS = {
    "kernel": Choice(["rbf", None, abs]),
    "degree": Int(2, 5, when={"kernel": [None]}),
    "rate": Real(1e-5, 1, log=True, when={"degree": [2, 3]}),
    "wall": Real(1, 6, step=0.5, size=2),
    "ohms": Choice([22, 10, 0.5]),
    "take": Bool(size=4),
    "order": Permutation(5),
}


def mixed(point: dict[str, Any]) -> tuple[float, float]:
    return point["wall"].sum() + point["order"][0] + point["take"].sum(), point["ohms"] - point["wall"].sum()


def test_every_kind_of_variable_arrives_as_it_was_written() -> None:
    seen: list[dict[str, Any]] = []

    def model(point: dict[str, Any]) -> tuple[float, float]:
        seen.append(point)
        return mixed(point)

    result = moeadsl.minimize(model, variables=KINDS, objectives=2, population=20, evaluations=3000)
    assert {point["kernel"] for point in seen} == {"rbf", None, abs}
    assert {repr(point["ohms"]) for point in seen} == {"0.5", "10", "22"}
    for point in seen:
        assert ("degree" in point) == (point["kernel"] is None) and ("rate" in point) == (point.get("degree") in (2, 3))
        assert type(point.get("degree", 0)) is int and point["take"].dtype == bool and (point["wall"] % 0.5 == 0).all()
        assert sorted(point["order"]) == [0, 1, 2, 3, 4]
    design, frame = result.pick(), result.to_pandas()
    assert mixed(design.point) == tuple(design.f) and design["order[1]"] == design.point["order"][0] == 0
    assert frame["take[1]"].dtype == bool and frame["degree"].isna().equals(frame["kernel"].notna())

    again = {"variables": KINDS, "objectives": 2, "recipe": "nsga2", "population": len(result), "generations": 0}
    for start in (result, result.x, [it.point for it in result.pick(count=len(result))]):
        assert np.array_equal(moeadsl.minimize(mixed, start=start, **again).f, result.f)  # type: ignore[arg-type]


def test_a_batch_of_named_variables_is_a_dictionary_of_arrays() -> None:
    def many(points: dict[str, Any]) -> Any:
        wall = points["wall"].sum(axis=1)
        return wall + points["order"][:, 0] + points["take"].sum(axis=1), points["ohms"] - wall

    assert_same(small(many, bounds=None, variables=KINDS, batch=True), small(mixed, bounds=None, variables=KINDS))


def test_earlier_evaluations_are_neither_paid_for_nor_counted() -> None:
    paid = []

    def model(point: dict[str, int]) -> tuple[int, int]:
        paid.append((point["a"], point["b"]))
        return point["a"] + point["b"], point["b"] - point["a"]

    grid: dict[str, Any] = {"bounds": None, "variables": {"a": Int(0, 5), "b": Int(0, 5)}, "costly": True}
    small(model, generations=0, out="first", **grid)
    known = pandas.DataFrame([{"a": 0, "b": 0, "f1": 0, "f2": 0}])
    result = small(model, generations=50, reuse=["first", known], **grid)
    assert len(paid) == len(set(paid)) == 12 + result.evaluations and len({*paid, (0, 0)}) == 36 and len(result) == 6


def test_a_noisy_front_has_its_standard_errors() -> None:
    rng = np.random.default_rng(1)
    frame = small(lambda x: slope(x) + rng.normal(0, 0.05, 2), noisy=True, generations=100).to_pandas()
    errors = frame.iloc[:, 5].mul(np.sqrt(frame["repeats"]))
    assert (frame["repeats"] > 1).all() and 0.03 < errors.mean() < 0.07


def test_a_problem_files_words_and_shown_values_are_columns() -> None:
    text = 'choice m in ["mean", "=x"]; int k in 0 .. 3; let d = 2 * k; show d; minimize a = k; maximize b = k;'
    Path("p.mop").write_text(text + ' require some: k >= 1; require word: (if m == "mean" then 1 else 0) >= 1;')
    result = moeadsl.run("nsga2", "p.mop", generations=3)
    assert result.to_pandas()[["m", "k", "d", "some"]].to_numpy().tolist()[0] == ["mean", 1, 2, 0]
    assert result.pick(weights=[1, 0]).point == {"m": "mean", "k": 1}


def test_a_front_of_ones_own_is_scored_against() -> None:
    line = np.column_stack([np.linspace(0, 1, 50), np.linspace(1, 0, 50)])
    result = small(front=line, track="igd")
    igd = np.linalg.norm(line[:, None] - result.f, axis=2).min(axis=1).mean()
    assert (
        result.metrics["igd"] == result.history()["igd"].iloc[-1] == moeadsl.score(result)["igd"] == pytest.approx(igd)
    )
    assert small(reference=line).metrics["igd"] == moeadsl.score(result.f, reference=line)["igd"] == pytest.approx(igd)
    assert moeadsl.score([[1, 1], [2, 2]], "hv", point=[4, 0], maximize=1) == {"hv": 5}
