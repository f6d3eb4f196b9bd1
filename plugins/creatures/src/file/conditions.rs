//! The `[conditions]` table of a creature's file, which records the goal, the course and the
//! physics that the creature was bred for.

use std::io::{self, Write};

/// The table's keys. All but [`HILL_SEED`] are parameters of the creature scenes. The first two
/// must match the order of `Task`'s fields.
pub(crate) const KEYS: [&str; 13] = [
    "goal",
    "controller",
    "course",
    "obstacle_height",
    "hill_height",
    "spacing",
    HILL_SEED,
    "gravity",
    "damping",
    "slip",
    "stiffness",
    "noise",
    "radius",
];

/// The key of the seed that shapes the hills, in place of the run's seed.
pub(crate) const HILL_SEED: &str = "hill_seed";

/// A key–value pair of the `[conditions]` table.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Condition {
    /// The condition's name, from [`KEYS`].
    pub key: &'static str,
    /// The value, as `--set` takes it.
    pub value: String,
}

/// Writes the table, unless it is empty.
pub(super) fn write(conditions: &[Condition], out: &mut dyn Write) -> io::Result<()> {
    if !conditions.is_empty() {
        writeln!(out, "\n[conditions]")?;
    }
    for Condition { key, value } in conditions {
        // TOML integers are signed 64-bit, so a larger seed is written as a string.
        let is_number = value.parse::<i64>().is_ok()
            || (*key != HILL_SEED && value.parse::<f64>().is_ok_and(f64::is_finite));
        match is_number {
            true => writeln!(out, "{key} = {value}")?,
            false => writeln!(out, "{key} = {value:?}")?,
        }
    }
    Ok(())
}
