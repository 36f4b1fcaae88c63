"""Stages that are written in Python."""

from itertools import pairwise
from typing import Any

import numpy as np
import pytest
from models import Array, assert_same, halfway, slopes, small

import moeadsl


def test_a_maker_sees_the_population_and_its_children_are_evaluated() -> None:
    broods, sizes, batches = [], [], []

    @moeadsl.maker
    def shrink(brood: moeadsl.Brood, size: float = 0.5) -> Array:
        broods.append(brood)
        sizes.append(size)
        return np.asfortranarray(brood.x * size)

    def model(x: Array) -> Array:
        batches.append(x)
        return slopes(x)

    small(model, batch=True, pipeline="crossover(shrink, size=linear(1, 0.5)) |> select(nsga2)", population=100)
    assert sizes == [1, 0.875, 0.75, 0.625, 0.5]
    for brood, size, batch in zip(broods, sizes, batches[1:], strict=True):
        assert np.array_equal(batch, brood.x * size) and np.array_equal(brood.f, slopes(brood.members))
        assert {tuple(row) for row in [*brood.x, *brood.mates]} <= {tuple(row) for row in brood.members}


def test_the_seed_fixes_a_stages_draws_across_a_resume() -> None:
    moeadsl.maker(halfway)
    given: dict[str, Any] = {"pipeline": "crossover(halfway) |> select(nsga2)", "population": 10}
    moeadsl.run(generations=3, out="run", **given)
    assert_same(moeadsl.resume("run", generations=6), moeadsl.run(generations=6, **given))
    assert not np.array_equal(moeadsl.run(generations=6, seed=2, **given).f, moeadsl.run(generations=6, **given).f)


def test_those_that_a_selector_rates_lowest_survive() -> None:
    seen = []

    @moeadsl.selector
    def least(rivals: moeadsl.Rivals, which: int = 0) -> Array:
        seen.append(rivals.f[:, 1].copy())
        return rivals.f[:, int(which)]

    small(pipeline="de(rand1) |> select(least)", set={"select.which": 1})
    assert [len(values) for values in seen] == [12] + [24] * 5
    for before, after in pairwise(seen):
        assert sorted(after[:12]) == sorted(before)[:12]


def test_a_stages_exception_reaches_the_caller(capfd: pytest.CaptureFixture[str]) -> None:
    moeadsl.mutation(lambda brood: {"other": brood}["key"], name="broken")
    moeadsl.selector(lambda rivals: [1, 2], name="short")
    with pytest.raises(KeyError):
        small(pipeline="mutate(broken) |> select(nsga2)")
    with pytest.raises(KeyError):
        moeadsl.study(pipelines="mutate(broken) |> select(nsga2)", runs=4)
    with pytest.raises(moeadsl.Error, match=r"select\(short\)`: expected an array of shape \(12,\), found list"):
        small(pipeline="de(rand1) |> select(short)")
    assert "panic" not in capfd.readouterr().err


def test_a_stage_is_checked_when_it_is_registered() -> None:
    with pytest.raises(moeadsl.Error, match="cannot spell `<lambda>`"):
        moeadsl.maker(lambda brood: brood.x)
    with pytest.raises(moeadsl.Error, match="needs a number as its default"):
        moeadsl.maker(lambda brood, size: brood.x, name="bare")
    moeadsl.maker(lambda brood, size=0.5: brood.x, name="bounded", ranges={"size": (0, 1)})
    with pytest.raises(moeadsl.Error, match=r"\[0, 1\], found 2"):
        moeadsl.check(pipeline="crossover(bounded, size=2) |> select(nsga2)")
