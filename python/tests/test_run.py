import _thread
import io
import math
import multiprocessing
import pickle
import subprocess
import sys
import threading

import joblib
import numpy
import pandas
import pytest
from conftest import ROOT, command, summary
from pandas.testing import assert_frame_equal

import biotope

PAIRS = """from biotope import *
limit = slider(3, 0, 9)
class Dancer(Agent, count=2):
    partner: "Dancer | None"
    score: float | None = None
    mood: str = "=calm"
    def setup(self):
        if self.id == 1:
            self.partner, self.score = Dancer[0], 0.5
def step():
    print("step", step_number, 6 // (limit - step_number))
"""


def read(text):
    return pandas.read_csv(io.StringIO(text))


def test_every_scene_is_listed():
    lines = (ROOT / "tests/fixtures/digests.txt").read_text().splitlines()
    pinned = {line.split()[0] for line in lines if " default " in line}
    assert set(biotope.scenes()["id"]) == pinned


@pytest.mark.parametrize("target", ["wolf-sheep", "vicsek", "life", "phrase", "sir.py"])
def test_a_run_is_the_command_lines(target):
    run = biotope.load(target, seed=3)
    run.step(7)
    run.step()
    theirs = summary(f"run {target} --seed 3 --steps 8")
    assert (run.digest, run.metrics, run.params) == tuple(
        theirs[name] for name in ("digest", "metrics", "params")
    )
    history = read(command(f"run {target} --seed 3 --steps 8 --metrics -"))
    assert_frame_equal(run.history, history, check_dtype=False, check_exact=True)


def test_tables_hold_numbers_as_numbers(monkeypatch):
    run = biotope.load("wolf-sheep", regrowth=numpy.int64(10))
    run.step(5)
    theirs = read(command("run wolf-sheep --set regrowth=10 --steps 5 --class Wolf --table -"))
    assert_frame_equal(run.table("Wolf"), theirs, check_dtype=False, check_exact=True)
    pairs = biotope.load(biotope.Model(PAIRS))
    table = pairs.table()
    assert table.iloc[1][["partner", "score", "mood"]].tolist() == [0, 0.5, "=calm"]
    assert math.isnan(table["partner"][0]) and math.isnan(table["score"][0])
    table.loc[0, "x"] = -1.0
    assert pairs.table()["x"][0] != -1 and biotope.load("vicsek", count=0).table().empty
    monkeypatch.setattr(biotope.options, "frames", "polars")
    assert pairs.table()["score"].to_list() == [None, 0.5]


def test_the_history_is_the_same_whenever_it_is_first_used():
    def play(run, look):
        run.step(3)
        look(run)
        run.set(noise=0.5, speed="sine:0.01:0.05:7")
        run.step(4)
        return run

    early = play(biotope.load("vicsek"), lambda run: run.history)
    late = play(biotope.load("vicsek"), lambda run: None)
    assert_frame_equal(early.history, late.history, check_exact=True)
    late.save("a.biotope")
    resumed = pickle.loads(pickle.dumps(play(biotope.load("a.biotope", noise=3), lambda run: None)))
    early.set(noise=3)
    whole = play(early, lambda run: None).history
    assert_frame_equal(resumed.history, whole[7:].reset_index(drop=True), check_exact=True)


def test_forks_saves_and_pickles_go_on_alike():
    run = biotope.load("sir.py", seed=5)
    run.step(4)
    run.set(recovery_rate=0.05)
    run.save("a.biotope")
    copies = [run.fork(), pickle.loads(pickle.dumps(run)), biotope.load("a.biotope")]
    for own in [*copies, run]:
        own.step(6)
    assert {own.digest for own in copies} == {run.digest}
    assert summary("run a.biotope --steps 6")["digest"] == run.digest
    assert_frame_equal(copies[1].history, run.history)
    with pytest.raises(biotope.InputError, match="sir.py"):
        run.save("sir.py")


def test_a_pickle_of_format_version_1_opens_whole():
    run = pickle.loads((ROOT / "tests/fixtures/experiments/run-v1.pickle").read_bytes())
    assert (run.digest, run.params["noise"]) == ("a90cf411af027b11", 2)
    assert run.history["step"].tolist() == [3, 4, 5]


def advance(run):
    run.step(3)
    return run


def digest_in_child(run, results):
    results.put(advance(run).digest)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_runs_go_on_in_other_processes():
    run = advance(biotope.load("flocking", count=30_000, threads=2))
    expected = advance(run.fork()).digest
    assert (
        joblib.Parallel(2)([joblib.delayed(lambda own: own.step(3) or own)(run)])[0].digest
        == expected
    )
    if "fork" in multiprocessing.get_all_start_methods():
        context = multiprocessing.get_context("fork")
        results = context.Queue()
        context.Process(target=digest_in_child, args=(run, results), daemon=True).start()
        assert results.get(timeout=120) == expected


def test_mistakes_have_the_models_line(folder, capsys):
    (folder / "bad.py").write_text(PAIRS.replace("self.id", "self.di"))
    with pytest.raises(biotope.ModelError, match="bad.py: line 8") as caught:
        biotope.load("bad.py")
    assert pickle.loads(pickle.dumps(caught.value)).line == 8
    run = biotope.load(biotope.Model(PAIRS))
    with pytest.raises(biotope.ModelError, match="zero") as caught:
        run.step(9)
    assert (caught.value.line, run.steps) == (11, 3)
    run.set(limit=9)
    run.step()
    assert capsys.readouterr().out == "step 0 2\nstep 1 3\nstep 2 6\nstep 3 1\n"


def test_an_edited_file_is_compiled_again(folder):
    assert biotope.load("sir.py").params["person_count"] == 1000
    (folder / "sir.py").write_text((folder / "sir.py").read_text().replace("1000", "2000"))
    assert biotope.load("sir.py").params["person_count"] == 2000


def test_a_refused_setting_changes_nothing():
    run = biotope.load("vicsek")
    before = run.params
    for wrong, word in [({"nois": 1}, "noise"), ({"speed": -5}, "range"), ({"count": 5}, "count")]:
        with pytest.raises(ValueError, match=word):
            run.set(noise=0.25, **wrong)
    assert run.params == before


def test_stepping_ends_at_a_condition_or_a_stop():
    run = biotope.load("sir.py")
    run.step(10**6, until=["infected>=0.1", "recovered>=0.9"])
    assert run.steps == summary("run sir.py --until infected>=0.1")["step"]
    run.step(10**6)
    assert run.has_stopped and run.metrics["infected"] == 0


def test_ctrl_c_stops_long_calls_and_leaves_the_run_usable():
    """The timer's thread can only run if the call has released the global interpreter lock."""
    run = biotope.load("fireflies", firefly_count=50)
    for call in (lambda: run.step(10**15), lambda: biotope.sweep("vicsek", steps=10**15)):
        threading.Timer(0.5, _thread.interrupt_main).start()
        with pytest.raises(KeyboardInterrupt):
            call()
    run.step(2)
    theirs = summary(f"run fireflies --set firefly_count=50 --steps {run.steps}")
    assert run.digest == theirs["digest"]


def test_a_star_import_gives_only_the_language_and_loads_nothing_heavy():
    code = "from biotope import *; import sys; print('load' in dir(), 'pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False False\n"
    assert sorted(biotope._LAB_NAMES) == sorted(biotope.lab.__all__)


def test_the_command_has_the_programs_exit_codes():
    with pytest.raises(subprocess.CalledProcessError) as caught:
        command("run vicsek --set nois=1")
    assert caught.value.returncode == 2 and "noise" in caught.value.stderr
