//! What all of Biotope's plugins share: the [`Step`] schedule and its [`Stage`]s, [`Position`] and
//! [`Velocity`] and their 3D counterparts, the [`Arena`], keyed [`Random`] streams, the thread pool
//! [`Workers`] and the [`spatial`] hash.
//!
//! A game adds [`GamePlugin`] and the topics that it wants. Each topic's `prelude` includes this
//! crate's. Systems of your own can join the step:
//!
//! ```
//! use biotope_core::prelude::*;
//!
//! fn drift(mut motes: Query<(&Id, &mut Position)>, random: Random) {
//!     for (&id, mut position) in &mut motes {
//!         position.0 += random.stream("drift", id).direction();
//!     }
//! }
//!
//! let mut app = App::new();
//! app.add_plugins(GamePlugin).add_systems(Step, drift.in_set(Stage::Move));
//! let mote = app.world_mut().spawn(Position(Vec2::ZERO)).id();
//!
//! // In a running game, `GamePlugin` does this in each `FixedUpdate`.
//! app.world_mut().run_schedule(Step);
//! assert!(app.world().get::<Position>(mote).unwrap().is_normalized());
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `reflect` | `Reflect` for public components and resources |
//! | `files`, `pictures`, `tables`, `toml` | decoding of users' files, for the topics that read them |
//! | `saves` | the encoding behind [`SaveState`], for the lab |

// The derive macros name this crate by its public path.
extern crate self as biotope_core;

mod agent;
mod arena;
mod cache;
pub mod canvas;
mod columns;
mod debug;
mod error;
pub mod files;
mod game;
mod inspection;
#[doc(hidden)]
pub mod lanes;
mod location;
pub mod math;
mod names;
pub mod params;
mod plugin;
mod pointer;
mod random;
mod reflect;
pub mod spatial;
mod state;
mod step;
mod workers;

pub use agent::{Id, Position, Position3d, Velocity, Velocity3d};
pub use arena::Arena;
pub use bevy_math::{I64Vec2, i64vec2};
pub use canvas::Trail;
pub use debug::DebugViews;
pub use error::{Diagnostic, Error, Result};
pub use game::{GamePlugin, GameSystems, KeepRotation, Plane};
pub use inspection::{Force, Inspection};
pub use location::Location;
pub use names::{find_by_name, listed, misspelling_of, quoted};
pub use plugin::{CorePlugin, RequirePlugin};
pub use pointer::UserPointer;
pub use random::{Random, Seed, Stream};
pub use state::SaveState;
pub use step::{Clock, Halt, Stage, Step};
pub use workers::{Interrupt, SimdLevel, Workers};

/// A name or a description: borrowed if it is written in Rust, and owned if it comes from a user's
/// model or from another process.
pub type CowStr = std::borrow::Cow<'static, str>;

/// The items that a game or a plugin usually needs. They do not clash with Bevy's prelude.
pub mod prelude {
    pub use bevy_app::{App, Plugin};
    pub use bevy_ecs::prelude::*;
    pub use bevy_math::{Rect, Vec2, Vec3, vec2, vec3};
    #[cfg(feature = "reflect")]
    pub use bevy_reflect::prelude::{ReflectDefault, ReflectDeserialize, ReflectSerialize};
    pub use biotope_macros::{Choice, Params, Tunable};

    pub use crate::canvas::{Canvas, Colour};
    pub use crate::params::{AddSliders, Tunable};
    pub use crate::spatial::{
        IndexKind, SpatialHash, SpatialHash3d, SpatialHash3dPlugin, SpatialHashPlugin,
    };
    pub use crate::{
        Arena, Clock, CorePlugin, GamePlugin, GameSystems, Halt, Id, Inspection, KeepRotation,
        Plane, Position, Position3d, Random, RequirePlugin, SaveState, Seed, Stage, Step, Stream,
        UserPointer, Velocity, Velocity3d, Workers,
    };
}

/// Unstable items for `biotope-engine`, which drives the step and saves its state, and for the
/// topics' kernels. They may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::agent::NextId;
    pub use crate::cache::{CACHE_LINE, prefetch, prefetch_all};
    pub use crate::columns::SharedColumn;
    #[cfg(feature = "files")]
    pub use crate::files::{input::SAVE_SIGNATURE, text::INVISIBLE};
    pub use crate::game::Interpolates;
    pub use crate::names::{canonical, nearest};
    pub use crate::spatial::bands::PARCEL;
    #[cfg(feature = "saves")]
    pub use crate::state::registry::{Codec, Column, Registry};
    pub use crate::step::Pass;
}
