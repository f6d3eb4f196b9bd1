//! Keeping driven parameters moving.

use super::Run;
use crate::Result;
use crate::params::Value;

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
        self.start.scene().writers[index](&mut self.world, &value);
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
}
