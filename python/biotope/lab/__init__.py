"""Runs and experiments. The module `biotope` has all these names too."""

from .catalog import describe, scenes
from .errors import Error, InputError, ModelError
from .experiments import Calibration, Sensitivity, calibrate, sensitivity, series, sweep
from .magic import load_ipython_extension
from .model import Model
from .run import Run, load
from .settings import options

__all__ = [
    "Calibration", "Error", "InputError", "Model", "ModelError", "Run", "Sensitivity", "calibrate",
    "describe", "load", "load_ipython_extension", "options", "scenes", "sensitivity", "series",
    "sweep",
]  # fmt: skip
