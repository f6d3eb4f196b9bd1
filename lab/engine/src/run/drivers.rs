//! Evaluating parameter drivers and writing their values into the world.
//!
//! A driver makes a parameter's value a function of the step number. The set-up keeps the
//! parameter's *base value* (the one last set), which applies again when the driver stops.

use super::Run;
use crate::params::Value;
use crate::{Error, Result};

impl Run {
    /// Each parameter's effective value for the next step, with drivers applied, in the order of
    /// [`Scene::specs`](crate::Scene::specs).
    pub fn values(&self) -> Vec<Value> {
        let indices = 0..self.current.values().len();
        indices.map(|index| self.value(index)).collect()
    }

    /// The effective value of the parameter at `index`: its driver's output, or else its base
    /// value.
    fn value(&self, index: usize) -> Value {
        match &self.current.drivers()[index] {
            Some(driver) => {
                driver.value(&self.scene().specs()[index], self.current.seed, self.steps())
            }
            None => self.current.values()[index].clone(),
        }
    }

    /// Writes the effective value of the parameter at `index` into the world.
    pub(super) fn write_param(&mut self, index: usize) {
        let value = self.value(index);
        self.current.scene().parameters.setters[index](&mut self.world, &value);
    }

    /// Writes each driven parameter's value for the current step. Returns whether any is driven.
    pub(super) fn write_driven_params(&mut self) -> bool {
        let mut any = false;
        for index in 0..self.current.drivers().len() {
            if self.current.drivers()[index].is_some() {
                self.write_param(index);
                any = true;
            }
        }
        any
    }

    /// Updates the driven parameters after a step and, if there are any, runs the tuning systems.
    pub(super) fn drive(&mut self) -> Result<()> {
        if self.write_driven_params() { self.tune() } else { Ok(()) }
    }

    /// Runs the tuning systems on a state that has just been restored.
    ///
    /// The state may have been captured at a step where the scene refused a driven value. It is
    /// then accepted if tuning succeeds with the base values instead.
    pub(super) fn tune_restored(&mut self) -> Result<()> {
        let is_driven = self.write_driven_params();
        match self.tune() {
            Err(Error::Input(_)) if is_driven => {}
            outcome => return outcome,
        }
        for (write, value) in
            self.current.scene().parameters.setters.iter().zip(self.current.values())
        {
            write(&mut self.world, value);
        }
        self.tune().map(|()| _ = self.write_driven_params())
    }

    /// Steps forward to step `goal`, as part of a replay.
    ///
    /// A driven value is refused only after its step has completed, and the original run continued
    /// from there, so such refusals are ignored.
    pub(crate) fn replay_to(&mut self, goal: u64) -> Result<()> {
        while self.steps() < goal {
            let before = self.steps();
            match self.step() {
                Err(Error::Input(_)) if self.steps() > before => self.apply_due_commands()?,
                outcome => outcome?,
            }
        }
        Ok(())
    }
}
