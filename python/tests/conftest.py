import json
import pathlib
import subprocess
import sys

import pytest

ROOT = pathlib.Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, which has the fixtures' models."""
    for model in (ROOT / "tests/fixtures/experiments").glob("*.py"):
        (tmp_path / model.name).write_bytes(model.read_bytes())
    monkeypatch.chdir(tmp_path)
    return tmp_path


def command(arguments):
    """What the `biotope` command prints."""
    words = [sys.executable, "-m", "biotope.command", *arguments.split()]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def summary(arguments):
    return json.loads(command(f"{arguments} --json"))
