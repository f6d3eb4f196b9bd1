import io
import math
import os

import numpy
import pandas
import pytest
from conftest import command, summary
from pandas.testing import assert_frame_equal
from SALib.analyze import sobol as analysis
from SALib.sample import sobol as sampling

import biotope

NAMES = ["x1", "x2", "x3"]
PROBLEM = {"num_vars": 3, "names": NAMES, "bounds": [[-math.pi, math.pi]] * 3}


def assert_is_table(frame, text):
    theirs = pandas.read_csv(io.StringIO(text), dtype={"digest": str})
    assert list(frame) == list(theirs)
    filled = theirs.dropna(axis="columns", how="all")
    assert_frame_equal(frame.dropna(axis="columns", how="all"), filled, check_dtype=False)


def test_a_sweep_is_the_command_lines_and_resumes_its_table(folder):
    flags = "--vary noise=1,2.5 --set count=30 --repeats 2 --steps 9 --until polarization>0.3"
    theirs = command(f"sweep vicsek {flags} --until polarization<0.1")
    (folder / "t.csv").write_text("".join(theirs.splitlines(keepends=True)[:3]))
    ours = biotope.sweep(
        "vicsek",
        vary={"noise": numpy.array([1, 2.5])},
        count=30,
        repeats=2,
        steps=9,
        until=["polarization>0.3", "polarization<0.1"],
        out=folder / "t.csv",
    )
    assert_is_table(ours, theirs)
    assert (folder / "t.csv").read_text() == theirs


def test_texts_keep_their_commas_and_quotes():
    phrases = ['to be, or "not"', "a:b"]
    assert biotope.sweep("phrase", vary={"target": phrases}, steps=0)["target"].tolist() == phrases


def test_series_are_each_runs_history():
    long = biotope.series("sir.py", "infected", every=5, repeats=2, steps=20)
    run = biotope.load("sir.py", seed=2)
    run.step(20)
    assert long[long["seed"] == 2]["infected"].tolist() == run.history["infected"][::5].tolist()


def test_salibs_points_are_run_exactly():
    points = sampling.sample(PROBLEM, 8, seed=1)
    runs = biotope.sweep("ishigami.py", points=pandas.DataFrame(points, columns=NAMES), steps=0)
    x1, x2, x3 = points.T
    assert (runs[NAMES].to_numpy() == points).all()
    exact = numpy.sin(x1) + 7 * numpy.sin(x2) ** 2 + 0.1 * x3**4 * numpy.sin(x1)
    assert runs["y"].to_numpy() == pytest.approx(exact, abs=1e-12)
    with pytest.raises(biotope.InputError, match="names"):
        biotope.sweep("ishigami.py", points=points)


def test_sobol_indices_are_salibs_on_the_same_rows():
    ranges = dict.fromkeys(NAMES, (-math.pi, math.pi))
    result = biotope.sensitivity("ishigami.py", ranges=ranges, samples=512, steps=0, measure="y")
    results = result.runs["y"].to_numpy()
    theirs = analysis.analyze(PROBLEM, results, calc_second_order=False, num_resamples=2000, seed=1)
    for ours, name in (("first_order", "S1"), ("total", "ST")):
        assert result.indices[ours].to_numpy() == pytest.approx(theirs[name], abs=1e-10)
        margins = result.indices[f"{ours}_high"] - result.indices[ours]
        assert margins.to_numpy() == pytest.approx(theirs[f"{name}_conf"], rel=0.15)


def test_a_calibration_is_the_command_lines(folder):
    observed = pandas.DataFrame({"step": [5, 10, 20], "infected": [0.06, None, 0.3]})
    observed.to_csv("o.csv")
    theirs = summary("calibrate sir.py --range infection_rate=0.1:1 --observed o.csv --trials 20")
    ranges = {"infection_rate": (0.1, 1)}
    ours = biotope.calibrate(
        "sir.py", ranges=ranges, observed=observed.set_index("step"), trials=20
    )
    assert (ours.params, ours.error, ours.validation_error) == tuple(theirs.values())
    assert (len(ours.trials), ours.fit["step"].tolist()) == (20, [5, 20])


def test_messages_name_keywords_and_not_flags():
    with pytest.raises(biotope.InputError, match="^ranges: .*infection_rate"):
        biotope.sensitivity("sir.py", ranges={"infection": (0, 1)})
    with pytest.raises(biotope.InputError, match="^[^-]*repeats[^-]*$"):
        biotope.sweep("sir.py", repeats=0)


def test_a_model_and_points_in_memory_go_to_a_cluster(folder, monkeypatch):
    sbatch = folder / "bin" / "sbatch"
    sbatch.parent.mkdir()
    sbatch.write_text(
        "#!/bin/sh\nwhile [ $# -gt 2 ]; do shift; done\n"
        'for task in 1 2; do SLURM_ARRAY_TASK_ID=$task sh "$1" "$2" >&2; done; echo 1\n'
    )
    sbatch.chmod(0o755)
    monkeypatch.setenv("PATH", f"{sbatch.parent}{os.pathsep}{os.environ['PATH']}")
    model = biotope.Model((folder / "sir.py").read_text(), "outbreak")
    plan = {"points": {"infection_rate": [0.1, 0.7, 0.9]}, "steps": 5}
    biotope.sweep(model, **plan, out="t.csv", slurm=2)
    assert_is_table(biotope.sweep(model, **plan), (folder / "t.csv").read_text())
