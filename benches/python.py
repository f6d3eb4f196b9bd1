"""The Python package beside the command line. `scripts/bench python` builds the wheel for it."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import biotope

ROUNDS = 5
EPIDEMIC = Path(__file__).parents[1] / "tests/fixtures/experiments/sir.py"


def seconds(work: Callable[[], object]) -> float:
    """How long a call takes."""
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def repeated(work: Callable[[int], None], times: int) -> float:
    """The seconds that so many calls take, each with its number."""
    began = time.perf_counter()
    for number in range(times):
        work(number)
    return time.perf_counter() - began


def report(title: str, measure: Callable[[], float]) -> None:
    """Prints the median of some rounds."""
    print(f"{title}: {statistics.median(measure() for _ in range(ROUNDS)):.3g}", flush=True)


def against_command_line(scene: str, name: str, count: int) -> float:
    """The time of `step(1000)`, over the time that the command line spends stepping."""
    words = ["run", scene, f"--set={name}={count}", "--steps=1000", "--json"]
    theirs = json.loads(subprocess.check_output([sys.executable, "-m", "biotope.command", *words]))
    run = biotope.load(scene, params={name: count})
    ours = seconds(lambda: run.step(1000))
    assert run.digest == theirs["digest"]
    return ours / float(theirs["seconds"])


def call_overhead() -> float:
    """The microseconds that a step takes longer if it is a call of its own."""
    together, apart = (biotope.load("vicsek", count=10) for _ in range(2))
    single = repeated(lambda _: apart.step(1), 20_000)
    return (single - seconds(lambda: together.step(20_000))) / 20_000 * 1e6


def table_milliseconds(scene: str, name: str) -> float:
    """The time of `table()` for a million agents, just after a step."""
    run = biotope.load(scene, params={name: 1_000_000}, width=40_000, height=40_000)
    run.step()
    return seconds(run.table) * 1e3


def short_runs() -> None:
    """10,000 runs of 20 steps, as a sweep and as a loop, of a model that is compiled afresh."""
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "sir.py")
        model.write_text(EPIDEMIC.read_text())
        print(
            f"ms to compile and start the model: {seconds(lambda: biotope.load(model)) * 1e3:.3g}"
        )
        busy = time.process_time()
        wall = seconds(lambda: biotope.sweep(model, repeats=10_000, steps=20))
        print(f"seconds for a sweep of 10,000 runs: {wall:.3g}")
        print(f"cores that it keeps busy: {(time.process_time() - busy) / wall:.3g}")
        loop = repeated(lambda seed: biotope.load(model, seed=seed).step(20), 1000)
        print(f"ms for each load and its steps, in a loop: {loop:.3g}")


def main() -> None:
    """Prints every figure."""
    biotope.options.progress = False
    biotope.scenes()
    report(
        "flocking, times the command's time",
        lambda: against_command_line("flocking", "count", 5000),
    )
    report("fireflies, the same", lambda: against_command_line("fireflies", "firefly_count", 1500))
    report("µs more for step(1)", call_overhead)
    report("ms for a table of a million boids", lambda: table_milliseconds("flocking", "count"))
    report("ms for a model's million", lambda: table_milliseconds("fireflies", "firefly_count"))
    short_runs()


if __name__ == "__main__":
    main()
