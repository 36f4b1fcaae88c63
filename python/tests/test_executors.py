"""Evaluations and runs on executors."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from distributed import Client, LocalCluster
from models import SQUARE, Array, assert_same, fatal, halfway, picky, slope, slopes, slow, small

import moeadsl


@pytest.fixture(scope="module")
def pool() -> Iterator[ProcessPoolExecutor]:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


def study(model: Any = slope, **options: Any) -> Any:
    moeadsl.maker(halfway)
    moeadsl.maker(lambda brood: brood.x, name="unpicklable")
    problems = ["zdt1", moeadsl.Problem(model, name="slope", **SQUARE)]
    found = moeadsl.study(
        "nsga2",
        problems,
        pipelines="crossover(halfway) |> select(spea2)",
        runs=3,
        population=6,
        generations=2,
        **options,
    )
    return found.to_pandas().drop(columns="seconds")


def test_a_process_pool_gives_the_serial_result(pool: ProcessPoolExecutor) -> None:
    assert_same(small(executor=pool), small())
    assert_same(small(slopes, batch=True, executor=pool, out="run"), small())
    assert study(executor=pool).equals(study())


def test_a_workers_exception_reaches_the_caller_or_is_caught(pool: ProcessPoolExecutor) -> None:
    with pytest.raises(ZeroDivisionError) as raised:
        small(picky, executor=pool, out="run", seed=2)
    assert "in picky" in str(raised.value.__cause__)
    assert_same(moeadsl.resume("run", slope, executor=pool, **SQUARE), small(seed=2))
    assert_same(small(picky, catch=Exception, executor=pool), small(picky, catch=Exception))
    with pytest.raises(ZeroDivisionError):
        study(picky, executor=pool)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_broken_pool_is_never_a_failed_evaluation() -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool, pytest.raises(BrokenExecutor):
        small(fatal, executor=pool, catch=Exception)


def test_a_whole_batch_is_in_flight_at_once() -> None:
    everyone = threading.Barrier(12, timeout=60)
    with ThreadPoolExecutor(12) as pool:
        assert_same(small(lambda x: (everyone.wait(), slope(x))[1], executor=pool), small())


def test_with_workers_a_slow_point_holds_up_no_other() -> None:
    first, others_done, calls = threading.Lock(), threading.Event(), []

    def model(x: Array) -> Any:
        calls.append(x)
        if first.acquire(blocking=False):
            assert others_done.wait(60)
        elif len(calls) >= 50:
            others_done.set()
        return slope(x)

    with ThreadPoolExecutor(3) as pool:
        result = small(model, executor=pool, workers=3)
    assert result.evaluations == len(calls) == 72 and np.array_equal(result.f, slopes(result.x))


def test_a_dask_cluster_outlives_a_killed_worker(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    calls = tmp_path / "calls"
    calls.mkdir()
    monkeypatch.setenv("CALLS", str(calls))
    killed: list[int] = []

    def kill_one() -> None:
        while not (busy := os.listdir(calls)):
            threading.Event().wait(0.01)
        killed.append(int(busy[0]))
        os.kill(killed[0], signal.SIGKILL)

    place: dict[str, Any] = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    place["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **place) as cluster, Client(cluster) as client:
        threading.Thread(target=kill_one, daemon=True).start()
        assert_same(small(slow, executor=client.get_executor()), small())
        assert killed and len(os.listdir(calls)) >= 2
        assert study(executor=client).equals(study())
        result = small(slow, executor=client, workers=4)
        assert result.evaluations == 72 and np.array_equal(result.f, slopes(result.x))
