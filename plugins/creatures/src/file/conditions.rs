//! The `[conditions]` table of a creature's file: the goal, the course and the physics that it was bred for.

use std::io::{self, Write};

/// The table's keys. All but [`HILL_SEED`] are parameters of the creature scenes.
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

/// One line of the table.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Condition {
    /// One of [`KEYS`].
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
        // A TOML integer has 64 bits with a sign, so a larger seed is written as a string.
        let is_number = value.parse::<i64>().is_ok()
            || (*key != HILL_SEED && value.parse::<f64>().is_ok_and(f64::is_finite));
        match is_number {
            true => writeln!(out, "{key} = {value}")?,
            false => writeln!(out, "{key} = {value:?}")?,
        }
    }
    Ok(())
}
