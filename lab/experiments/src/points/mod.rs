//! [`Points`]: explicit sets of parameter values, as an alternative to a full grid.

#[cfg(not(target_family = "wasm"))]
mod reading;

use crate::Axis;

/// A list of points in parameter space, from the rows of a table or from a sample.
#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    /// The parameters, each with a value for every point.
    pub(crate) axes: Vec<Axis>,
    /// Each point's first seed. Empty if the points use the set-up's seed.
    pub(crate) seeds: Vec<u64>,
    /// The command-line flag that gave the points, for error messages.
    pub(crate) flag: &'static str,
}

impl Points {
    /// The number of points.
    pub fn count(&self) -> u64 {
        self.axes.first().map_or(self.seeds.len(), |axis| axis.values.len()) as u64
    }
}
