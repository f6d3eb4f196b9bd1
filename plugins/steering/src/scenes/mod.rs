//! The scenes, and the parts that they share.

pub(crate) mod arrive;
pub(crate) mod seek;
mod targets;
mod vehicles;

#[cfg(test)]
mod tests;
