//! The scenes.

pub(crate) mod arrive;
pub(crate) mod crowd;
pub(crate) mod flow_field;
pub(crate) mod path;
pub(crate) mod projection;
pub(crate) mod pursuit;
pub(crate) mod seek;
pub(crate) mod walls;
pub(crate) mod wander;

#[cfg(test)]
mod tests;

const REYNOLDS: &str = "Craig Reynolds (1999), as taught in Daniel Shiffman's The Nature of Code.";
