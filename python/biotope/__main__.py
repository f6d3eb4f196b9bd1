"""Runs models, and prints a line of JSON for each."""

import argparse
import json
from pathlib import Path
from typing import Any

from .running import Run


def setting(text: str) -> tuple[str, Any]:
    """KEY=VALUE, where the value is a number, true, false or a word."""
    name, value = text.split("=", 1)
    try:
        return name, json.loads(value)
    except json.JSONDecodeError:
        return name, value


def main() -> None:
    """The command."""
    parser = argparse.ArgumentParser(prog="python -m biotope", description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--steps", type=int, default=10)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--set", type=setting, action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--table", action="store_true", help="list the first class too")
    options = parser.parse_args()
    for path in options.models:
        run = Run(path, options.seed, dict(options.set))
        for _ in range(options.steps):
            if not run.has_ended():
                run.step()
        report = {"step": run.steps, "metrics": run.metrics(), "shapes": len(run.draw())}
        report |= {"console": run.console} if run.console else {}
        print(json.dumps(report | ({"table": run.table()} if options.table else {})))


if __name__ == "__main__":
    main()
