//! Biotope's errors as Python's exceptions.

use biotope_engine::Error;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

/// The exception for an error, from `biotope.lab.errors`.
pub fn exception(error: Error) -> PyErr {
    if error == Error::Interrupted {
        return PyKeyboardInterrupt::new_err(());
    }
    Python::attach(|py| {
        let place = error.location().map(|own| (own.line, own.column));
        let arguments = (error.to_string(), matches!(error, Error::Input(_)), error.file(), place);
        let made = py
            .import("biotope.lab.errors")
            .and_then(|module| module.call_method1("from_native", arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}
