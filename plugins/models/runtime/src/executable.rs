//! A compiled model together with its machine code.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use biotope_core::{Error, Location, Result};
use biotope_model_compiler::{Model, compile};

use crate::sandbox::Code;

/// Which checks the machine code has. Both kinds fail in the same steps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Checks {
    /// Only those that no later check implies.
    Needed,
    /// All, so that a fault is reported where it has arisen.
    All,
}

/// A compiled model. Its machine code is generated when it is first run, and all its runs share that.
pub struct Executable {
    model: Model,
    /// The fast code, and that with all checks, which is generated only after a fault.
    codes: [OnceLock<Result<Code>>; 2],
}

impl Executable {
    /// Compiles a model's source. An error is located in it.
    pub fn compile(source: &str) -> Result<Arc<Self>> {
        let model =
            compile(source).map_err(|mistake| locate(source, mistake.span, &mistake.message))?;
        Ok(Arc::new(Self { model, codes: Default::default() }))
    }

    /// What the model declares, and its passes.
    pub fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn code(&self, checks: Checks) -> Result<&Code> {
        let generate = || Code::new(&self.model.program, checks == Checks::All);
        self.codes[checks as usize].get_or_init(generate).as_ref().map_err(Error::clone)
    }
}

/// An error about some bytes of a model's source, with their line and column.
pub fn locate(source: &str, span: Range<usize>, message: &str) -> Error {
    let location = Location::new(source, span);
    let place = format!("line {}, column {}", location.line, location.column);
    // A name may hold anything, and a terminal acts on control characters.
    Error::input(message.replace(char::is_control, " ")).located(location).at(place)
}
