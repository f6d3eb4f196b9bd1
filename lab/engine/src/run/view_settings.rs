//! View settings: parameters that affect only the picture, such as a line's colour.
//!
//! Any value of a view setting gives the same states, so a run can be given one retroactively, as if
//! it had always had that value. Such a change adds nothing to the log, and therefore leaves the
//! timeline and the undo history valid, at whichever step it is made.

use super::Run;
use crate::params::Value;
use crate::{Command, Logged, Result, Setup};

impl Run {
    /// Gives the view setting `name` this value at every step, past and future, without logging a
    /// command. Returns `false`, and changes nothing, if the parameter is no view setting or a driver
    /// is involved. Use [`apply`](Self::apply) in that case.
    pub fn set_view(&mut self, name: &str, value: &Value) -> Result<bool> {
        let index = self.scene().find_param(name)?;
        let spec = self.scene().specs()[index].clone();
        let is_plain = spec.is_view_setting && self.current.drivers[index].is_none();
        let Some(value) = spec.accept(value).ok().filter(|_| is_plain) else {
            return Ok(false);
        };
        self.guarded(|run| run.change_param(name, |setup| setup.set(name, value.clone())))?;
        for Logged { command, .. } in self.log.iter_mut().chain(&mut self.ahead) {
            if let Command::Set { name, value: logged } = command
                && *name == spec.name
            {
                logged.clone_from(&value);
            }
        }
        self.start.values[index] = value;
        Ok(true)
    }
}

/// Updates the view settings of a captured set-up to the values that `start` and `log` give, as they
/// may have been changed since the capture.
pub(super) fn refresh(captured: &mut Setup, start: &Setup, log: &[Logged]) {
    let specs = start.scene().specs().iter().enumerate();
    for (index, spec) in specs.filter(|(_, spec)| spec.is_view_setting) {
        let logged = log.iter().rev().find_map(|logged| match &logged.command {
            Command::Set { name, value } if *name == spec.name => Some(value),
            _ => None,
        });
        captured.values[index] = logged.unwrap_or(&start.values[index]).clone();
    }
}
