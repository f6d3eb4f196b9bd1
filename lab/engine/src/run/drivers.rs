//! Keeping driven parameters moving.

use super::Run;
use crate::params::Value;
use crate::{Error, Result};

impl Run {
    /// Each parameter's value in the coming step, drivers included, in the order of
    /// [`Scene::specs`](crate::Scene::specs).
    pub fn values(&self) -> Vec<Value> {
        let indices = 0..self.current.values().len();
        indices.map(|index| self.value(index)).collect()
    }

    fn value(&self, index: usize) -> Value {
        match &self.current.drivers()[index] {
            Some(driver) => {
                driver.value(&self.scene().specs()[index], self.current.seed, self.steps())
            }
            None => self.current.values()[index].clone(),
        }
    }

    /// Hands one parameter's present value to the world.
    pub(super) fn write_param(&mut self, index: usize) {
        let value = self.value(index);
        self.current.scene().writers[index](&mut self.world, &value);
    }

    /// Moves the driven parameters on to the present step. Returns whether there are any.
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

    pub(super) fn drive(&mut self) -> Result<()> {
        if self.write_driven_params() { self.tune() } else { Ok(()) }
    }

    /// Tunes a state that has been taken up. It may be from a step at which a driver's value was
    /// refused, and is then sound if the values that the drivers hide are.
    pub(super) fn tune_resumed(&mut self) -> Result<()> {
        let is_driven = self.write_driven_params();
        match self.tune() {
            Err(Error::Input(_)) if is_driven => {}
            outcome => return outcome,
        }
        for (write, value) in self.current.scene().writers.iter().zip(self.current.values()) {
            write(&mut self.world, value);
        }
        self.tune().map(|()| _ = self.write_driven_params())
    }

    /// Steps on to `goal` as the run once did. A driver's value is refused only after its step, and
    /// the run went on from there.
    pub(super) fn retrace_to(&mut self, goal: u64) -> Result<()> {
        while self.steps() < goal {
            let before = self.steps();
            match self.step() {
                Err(Error::Input(_)) if self.steps() > before => self.follow_script()?,
                outcome => outcome?,
            }
        }
        Ok(())
    }
}
