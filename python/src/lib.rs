//! The native part of the Python package `biotope`. `biotope/lab` has the interface that users see.

mod errors;
mod experiments;
mod history;
mod run;
mod tables;
mod targets;
mod waiting;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `biotope` command, and returns its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>, program: Vec<String>) -> u8 {
    py.detach(|| biotope::embedding::run_command(arguments, program, biotope::catalog()))
}

/// Each scene's id, topic, title and summary.
#[pyfunction]
fn scenes() -> Vec<[String; 4]> {
    let scenes = targets::CATALOG.listings();
    scenes
        .map(|scene| {
            [scene.id(), &scene.description.topic, scene.title(), &scene.description.summary]
                .map(String::from)
        })
        .collect()
}

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<run::NativeRun>()?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(scenes, module)?)?;
    module.add_function(wrap_pyfunction!(targets::describe, module)?)?;
    module.add_function(wrap_pyfunction!(experiments::experiment, module)?)
}
