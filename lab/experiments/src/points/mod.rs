//! Parameters that change together, from run to run.

#[cfg(not(target_family = "wasm"))]
mod reading;

use crate::Axis;

/// Values of some parameters, for one run after another, as the rows of a table or a sample give them.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    /// Each has a value for every point.
    pub(crate) axes: Vec<Axis>,
    /// Each point's first seed, if they have their own.
    pub(crate) seeds: Vec<u64>,
    /// The flag that has asked for them, for messages.
    pub(crate) flag: &'static str,
}

impl Points {
    /// The number of points.
    pub fn count(&self) -> u64 {
        self.axes.first().map_or(self.seeds.len(), |axis| axis.values.len()) as u64
    }
}
