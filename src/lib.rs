//! Biotope, a laboratory for artificial life. This crate is the program; the simulation is in
//! `biotope-engine` and the topic crates. To build the same program with scenes of your own, give
//! [`launch`] a catalog of them:
//!
//! ```no_run
//! use biotope_engine::{Catalog, Scene, Topic};
//!
//! fn main() -> std::process::ExitCode {
//!     let scene = Scene::new("void", "Void", "Nothing yet.");
//!     let own = Topic::new("own", "My scenes", "").scene(scene);
//!     biotope::launch(Catalog::new([own, biotope_flocking::topic()]))
//! }
//! ```

#[cfg(not(target_family = "wasm"))]
mod cli;

use biotope_engine::{Catalog, ThumbnailSource};
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use cli::embedding;
#[cfg(not(target_family = "wasm"))]
pub use cli::launch;

/// Starts the page, or one of its Web Workers, with the scenes of `catalog`.
#[cfg(all(target_family = "wasm", feature = "window"))]
pub fn launch(catalog: Catalog) -> std::process::ExitCode {
    biotope_window::open_in_browser(catalog.with_language(biotope_language::LANGUAGE));
    std::process::ExitCode::SUCCESS
}

/// Returns the catalog of every built-in topic, with the featured scenes and the lessons.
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
        biotope_language::topic(),
    ])
    .with_language(biotope_language::LANGUAGE)
    .featuring(&["flocking", "murmuration", "lenia", "ecosystem", "mandelbrot", "physarum"])
    .with_thumbnails(thumbnails())
    .lesson("seek", "One agent, one wish")
    .lesson("wander", "Chance, made smooth")
    .lesson("crowd", "Many wishes, weighed")
    .lesson("flocking", "Neighbours make a whole")
    .lesson("life", "Cells that count neighbours")
    .lesson("l-system", "Growth by rewriting")
    .lesson("phrase", "Selection finds an answer")
    .lesson("perceptron", "A neuron learns")
    .lesson("neat", "A network grows itself")
    .lesson("creature-evolution", "A body learns to move")
    .lesson("zoo", "The best of every kind")
    .lesson("ecosystem", "All of it at once")
}

/// The menu's pictures, from the `thumbnails` folder. The page downloads each when it is needed.
fn thumbnails() -> ThumbnailSource {
    std::cfg_select! {
        target_family = "wasm" => ThumbnailSource::Served,
        feature = "window" => ThumbnailSource::Embedded(include!(concat!(env!("OUT_DIR"), "/thumbnails.rs"))),
        _ => ThumbnailSource::Drawn,
    }
}

/// Compiles the manual's snippets.
#[cfg(doctest)]
#[doc = include_str!("../docs/games.md")]
struct GamesPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/models-in-games.md")]
struct ModelsInGamesPage;
