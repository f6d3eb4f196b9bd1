//! Biotope, a laboratory for artificial life. This crate is the program; the simulation is in
//! `biotope-engine` and the topic crates. To have the same program round scenes of your own, give
//! [`launch`] a catalog of them.

mod cli;

use biotope_engine::Catalog;
pub use cli::launch;

/// Every topic that the program offers.
pub fn catalog() -> Catalog {
    Catalog::new([
        biotope_flocking::topic(),
        biotope_steering::topic(),
        biotope_automata::topic(),
        biotope_fractals::topic(),
        biotope_genetics::topic(),
        biotope_neural::topic(),
        biotope_creatures::topic(),
        biotope_ecosystem::topic(),
    ])
}
