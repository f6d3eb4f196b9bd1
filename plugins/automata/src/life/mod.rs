//! Life and its kin, on two engines: bit-sliced tiles and HashLife.

pub(crate) mod area;
pub(crate) mod automaton;
pub(crate) mod board;
mod circuit;
#[cfg(test)]
mod family_tests;
pub(crate) mod files;
mod kernel;
pub(crate) mod marks;
mod neighbourhood;
pub(crate) mod planes;
pub(crate) mod rule;
pub(crate) mod sketch;
mod stencil;
pub(crate) mod store;
#[cfg(test)]
pub(crate) mod tests;
mod tiles;
pub(crate) mod tree;

use biotope_core::prelude::*;
use biotope_core::{Error, Halt};
pub use board::Board;

const MAX_STEP: u64 = 1 << 52;

/// Runs the [`Board`] resource, if there is one, at the [`Pace`]. A step that is refused is
/// reported in [`Halt`].
#[derive(Clone)]
pub struct LifePlugin;

impl Plugin for LifePlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(CorePlugin)
            .init_resource::<Pace>()
            .add_sliders::<Pace>()
            .save_resource::<Board>("life-board")
            .add_systems(Step, advance.in_set(Stage::Breed));
        biotope_core::register_types!(app, Board, Pace);
    }
}

/// How a [`Board`] is run.
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "Pace")]
#[non_exhaustive]
pub struct Pace {
    /// The generations in each step. HashLife is quickest with a large power of two.
    #[param(default = 1, limits = 1.0..=MAX_STEP as f64, slider = 1..=65_536, log, doubling, unit = "generations")]
    pub step_size: u64,
    /// Tiles suit chaos, and HashLife suits order and long steps. All give the same cells.
    #[param(default = Algorithm::Auto)]
    pub algorithm: Algorithm,
    /// The most that an engine may use. A step that needs more is refused. A browser gives up to 512.
    #[param(default = 1024, limits = 8..=32_768, slider = 64..=8_192, log, unit = "MiB")]
    pub memory: u32,
}

impl Pace {
    /// Steps of this many generations, from 1 to 2⁵².
    pub fn of(step_size: u64) -> Self {
        Self { step_size, ..Self::default() }
    }
}

/// An engine for Life.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Algorithm {
    /// Whichever proves quicker.
    Auto,
    /// Every cell that may change, hundreds at a time, on all threads.
    Tiles,
    /// Gosper's algorithm, which never works the same square out twice. Bounded grids, Larger
    /// than Life, and rules with B0 but not S8 run on tiles all the same.
    #[choice(label = "HashLife")]
    Hashlife,
}

fn advance(
    mut board: If<ResMut<Board>>,
    pace: Res<Pace>,
    workers: Res<Workers>,
    mut halt: ResMut<Halt>,
    mut refusal: Local<Option<Error>>,
) {
    // A game goes on after a refusal, and finding it out again could take seconds of every frame.
    let outcome = match refusal.take().filter(|_| !board.is_changed() && !pace.is_changed()) {
        Some(same) => Err(same),
        None => board.advance(&pace, &workers),
    };
    *refusal = outcome.clone().err().filter(|error| *error != Error::Interrupted);
    halt.report(outcome);
}
