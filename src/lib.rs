//! Biotope, a laboratory for artificial life. This crate is the program; the simulation is in
//! `biotope-engine` and the topic crates. To have the same program round scenes of your own, give
//! [`launch`] a catalog of them:
//!
//! ```no_run
//! use biotope_engine::{Catalog, Scene, Topic};
//!
//! fn main() -> std::process::ExitCode {
//!     let own = Topic::new("own", "My scenes", "").scene(Scene::new("void", "Void", "Nothing yet."));
//!     biotope::launch(Catalog::new([own, biotope_flocking::topic()]))
//! }
//! ```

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

/// Compiles the manual's snippets.
#[cfg(doctest)]
#[doc = include_str!("../docs/games.md")]
struct GamesPage;
