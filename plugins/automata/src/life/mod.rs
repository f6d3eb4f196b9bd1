//! Life and related automata on a very large board, with two interchangeable engines.
//!
//! - `board` is the public interface, and chooses the engine.
//! - `tiles` is the bit-sliced engine, which suits chaotic patterns.
//! - `tree` is the HashLife engine, which suits regular patterns and long steps.
//! - `rule` and `automaton` parse rules, and `kernel` compiles them for both engines.
//! - `planes` defines the cell encoding that the engines and the readers in `files` share.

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

/// The most generations in one step.
const MAX_STEP: u64 = 1 << 52;

/// Advances the [`Board`] resource, if there is one, as the [`Pace`] specifies. A step that fails
/// is reported in [`Halt`].
///
/// ```
/// use biotope_automata::prelude::*;
///
/// let blinker = Board::read(b"3o!")?;
/// let mut app = App::new();
/// app.add_plugins((GamePlugin, LifePlugin)).insert_resource(blinker);
/// app.world_mut().run_schedule(Step);
///
/// // The row of three cells has become a column.
/// let board = app.world().resource::<Board>();
/// assert_eq!([board.get(1, -1), board.get(1, 0), board.get(1, 1)], [1, 1, 1]);
/// assert_eq!(board.population(), 3);
/// # Ok::<(), biotope_core::Error>(())
/// ```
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

/// The step size, engine and memory limit with which a [`Board`] is advanced.
///
/// ```
/// use biotope_automata::{Algorithm, Board, Pace};
/// use biotope_core::Workers;
///
/// let mut pace = Pace::of(4_000_000);
/// pace.algorithm = Algorithm::Hashlife;
/// let mut glider = Board::read(b"bo$2bo$3o!")?;
/// glider.advance(&pace, &Workers::default())?;
///
/// // A glider moves one cell diagonally in four generations.
/// assert_eq!(glider.get(1_000_001, 1_000_000), 1);
/// # Ok::<(), biotope_core::Error>(())
/// ```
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
    /// Creates a pace of `step_size` generations per step, from 1 to 2⁵², with the default engine
    /// and memory limit.
    pub fn of(step_size: u64) -> Self {
        Self { step_size, ..Self::default() }
    }
}

/// The engine that advances a [`Board`].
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
    // A game keeps running after a failed step. Retrying could take seconds in every frame, so the
    // error is reused until the board or the pace changes.
    let outcome = match refusal.take().filter(|_| !board.is_changed() && !pace.is_changed()) {
        Some(same) => Err(same),
        None => board.advance(&pace, &workers),
    };
    *refusal = outcome.clone().err().filter(|error| *error != Error::Interrupted);
    halt.report(outcome);
}
