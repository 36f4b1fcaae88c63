"""Exceptions, callbacks, Ctrl-C, threads and forks."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from models import SQUARE, Array, assert_same, picky, slope, slopes, small

import moeadsl


@pytest.mark.parametrize("kind", [ValueError, KeyboardInterrupt])
@pytest.mark.parametrize(("batch", "fatal"), [(False, 30), (True, 3)])
def test_an_exception_reaches_the_caller_and_nothing_is_paid_for_twice(batch: bool, fatal: int, kind: Any) -> None:
    paid: list[Array] = []
    calls, exception = [], kind("the licence ran out")

    def model(x: Array) -> Any:
        calls.append(x)
        if len(calls) == fatal:
            raise exception
        paid.extend(np.atleast_2d(x))
        return slopes(x) if batch else slope(x)

    with pytest.raises(kind) as raised:
        small(model, batch=batch, out="run")
    assert raised.value is exception and traceback.extract_tb(raised.tb)[-1].name == "model"
    assert_same(moeadsl.resume("run", lambda x: model(x), batch=batch, **SQUARE), small())
    assert len(paid) == 72


def test_a_model_that_never_worked_leaves_no_folder() -> None:
    with pytest.raises(IndexError):
        small(lambda x: x[9], out="run")
    assert not Path("run").exists()


def test_a_folder_refuses_another_problem() -> None:
    small(out="run")
    with pytest.raises(moeadsl.Error, match="has changed"):
        moeadsl.resume("run", slope, bounds=[(0, 2)] * 3, objectives=2, generations=9)


def test_a_caught_exception_is_a_failed_evaluation() -> None:
    with pytest.warns(moeadsl.RunWarning):
        caught, marked = small(picky, catch=ArithmeticError), small(lambda x: slope(x) if x[0] <= 0.8 else (np.nan, 0))
    assert_same(caught, marked)
    assert caught.failed == marked.failed > 0 and "ZeroDivisionError: too far" in caught.warnings[-1]
    with pytest.raises(ZeroDivisionError):
        small(picky, catch=KeyError)


def test_an_exception_stops_a_study_which_then_resumes() -> None:
    sizes: dict[str, Any] = {"runs": 3, "population": 8, "generations": 2}
    with pytest.raises(ZeroDivisionError):
        moeadsl.study("nsga2", moeadsl.Problem(picky, name="slope", **SQUARE), out="study", **sizes)
    problem = moeadsl.Problem(slope, **SQUARE)
    assert (
        moeadsl.resume("study", problem)
        .to_pandas()["igd"]
        .equals(moeadsl.study("nsga2", problem, **sizes).to_pandas()["igd"])
    )
    with pytest.raises(ZeroDivisionError):
        moeadsl.tune("nsga2", moeadsl.Problem(picky, **SQUARE), population=8, generations=2, budget=60)


@pytest.mark.parametrize("problem", ["zdt1", moeadsl.Problem(slope, **SQUARE)])
def test_a_callback_sees_each_generation_and_can_stop(problem: Any) -> None:
    seen = []

    def callback(now: moeadsl.Progress) -> bool:
        seen.append((now, threading.get_ident()))
        return now.generation == 3

    result = moeadsl.run("nsga2", problem, population=12, generations=9, callback=callback, out="run")
    assert [(now.evaluations, thread) for now, thread in seen] == [(n, threading.get_ident()) for n in (12, 24, 36, 48)]
    assert not result.finished and np.array_equal(seen[-1][0].f, result.f)
    assert_same(moeadsl.resume("run", problem), moeadsl.run("nsga2", problem, population=12, generations=9))
    with pytest.raises(ZeroDivisionError):
        moeadsl.run("nsga2", problem, callback=lambda now: 1 / 0)


def test_a_run_that_stalls_ends() -> None:
    assert small(lambda x: (1, 1), generations=1000, stall=60).evaluations < 500


def test_a_callback_stops_a_study() -> None:
    study = moeadsl.study("nsga2", "zdt1", runs=50, generations=2, threads=1, callback=lambda runs: runs.done >= 3)
    assert not study.finished and 2 <= len(study.to_pandas()) <= 3


def test_the_bar_is_drawn_on_request_and_cleared(capsys: pytest.CaptureFixture[str]) -> None:
    small(progress=True, callback=lambda now: time.sleep(0.05))
    drawn = capsys.readouterr().err
    assert "%  generation" in drawn and drawn.endswith(" \r")
    small()
    assert capsys.readouterr().err == ""


ENDLESS = {
    "built-in": 'moeadsl.run("nsga2", "zdt1", generations=10**9)',
    "long generation": 'moeadsl.run("sms-emoa", "dtlz2(m=6)", population=3000)',
    "study": 'moeadsl.study("nsga2", "zdt1", generations=10**9)',
    "C function": "moeadsl.minimize(abs, [(0, 1)] * 2, objectives=2, recipe='nsga2', generations=10**9)",
    "study of one": "moeadsl.study('nsga2', moeadsl.Problem(abs, [(0, 1)] * 2, objectives=2), generations=10**9)",
    "sleeping model": "moeadsl.minimize(lambda x: time.sleep(999), [(0, 1)])",
    "executor": "moeadsl.minimize(id, [(0, 1)], executor=Silent())",
}


@pytest.mark.parametrize("work", ENDLESS.values(), ids=ENDLESS)
def test_ctrl_c_ends_endless_work_and_the_next_call_works(work: str) -> None:
    script = f"""
import concurrent.futures, os, signal, threading, time, moeadsl
class Silent(concurrent.futures.Executor):
    def submit(self, call):
        future = concurrent.futures.Future()
        future.set_running_or_notify_cancel()
        return future
signal.signal(signal.SIGINT, signal.default_int_handler)
moeadsl.check("nsga2")
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {work}
except KeyboardInterrupt:
    print(moeadsl.run("nsga2", generations=1).evaluations)
"""
    done = subprocess.run(
        [sys.executable, "-Wignore", "-c", script], capture_output=True, text=True, timeout=120, check=False
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "200\n", "")


def test_the_command_saves_at_ctrl_c() -> None:
    words = [sys.executable, "-m", "moeadsl", "run", "nsga2", "--generations", "1e9", "--out", "run"]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not Path("run/checkpoint.bin").exists():
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130 and Path("run/front.csv").exists()


def test_other_threads_go_on_while_the_engine_works() -> None:
    """With no forced switch, this thread can wake only where the engine lets go of the GIL."""
    calls: list[float] = []
    woken, interval = threading.Event(), sys.getswitchinterval()

    def model(x: Array) -> Any:
        calls.append(x[0])
        woken.set()
        return slope(x)

    sys.setswitchinterval(1000)
    try:
        with ThreadPoolExecutor() as pool:
            pool.submit(small, model, population=2000, generations=10)
            woken.wait()
            assert len(calls) < 22_000
    finally:
        sys.setswitchinterval(interval)


def test_runs_in_threads_and_within_a_model_leave_each_other_alone() -> None:
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda seed: small(seed=seed, generations=30), [1, 2, 1, 2]))
    for result, seed in zip(results, [1, 2, 1, 2], strict=True):
        assert_same(result, small(seed=seed, generations=30))
    assert_same(small(lambda x: (small(generations=0), slope(x))[1], generations=1), small(generations=1))


def threaded_study() -> list[float]:
    return list(
        moeadsl.study("nsga2", "zdt1", runs=4, generations=2, threads=2, out=str(os.getpid())).to_pandas()["igd"]
    )


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_can_use_threads_too() -> None:
    expected = threaded_study()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(threaded_study).get(120) == expected
