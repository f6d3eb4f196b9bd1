//! The lab's engine: scenes, runs, commands, saves and files.
//!
//! A [`Scene`] combines the topics' plugins with parameters, metrics and drawing. A [`Setup`] adds a
//! seed and parameter values, and a [`Run`] simulates it in its own ECS world, with or without a
//! window. The types that the plugins share are re-exported from [`biotope_core`]. A game needs only
//! that crate, and not this one.
//!
//! ```
//! use biotope_engine::prelude::*;
//! use biotope_engine::{Run, Setup};
//!
//! let scene = Scene::new("fall", "Fall", "A stone drops.")
//!     .spawn(|mut commands: Commands| _ = commands.spawn(Position(Vec2::ZERO)))
//!     .step(Stage::Move, |mut stone: Single<&mut Position>| stone.0.y -= 2.0)
//!     .metric("height", "How high it is.", |stone: Single<&Position>| f64::from(stone.y));
//!
//! let mut run = Run::new(Setup::new(scene), &Workers::default())?;
//! run.advance(10)?;
//! assert_eq!(run.metric("height")?, -20.0);
//! # Ok::<(), biotope_engine::Error>(())
//! ```

mod command;
pub mod files;
mod history;
mod limits;
mod look;
mod metric;
mod outcome;
mod panel;
#[doc(hidden)]
pub mod panics;
pub mod params;
mod perlin;
mod pickable;
mod plugin;
mod population;
mod run;
mod scene;
mod state;
mod table;
mod trail;

pub use biotope_core::{
    Arena, Clock, CowStr, Diagnostic, Error, Force, GamePlugin, GameSystems, Halt, I64Vec2, Id,
    Inspection, Interrupt, KeepRotation, Location, Plane, Position, Position3d, Random,
    RequirePlugin, Result, SaveState, Seed, SimdLevel, Stage, Step, Stream, Trail, UserPointer,
    Velocity, Velocity3d, Workers, canvas, find_by_name, i64vec2, listed, math, misspelling_of,
    quoted, refuse, spatial,
};
pub use command::{Command, Gesture, Logged, Pasted};
pub use history::{History, thin_out};
pub use limits::MAX_AGENTS;
pub use look::Look;
pub use metric::{Condition, Reading};
pub use outcome::{Outcome, restored};
pub use panel::{Chart, Panel, PanelRow};
pub use perlin::Perlin;
pub use pickable::{Draggable, Removable, Selectable};
pub use plugin::EnginePlugin;
pub use population::{Population, Starts};
pub use run::{Handle, Notes, Run, Selected, Snapshot, Timeline, Undo};
pub use scene::{
    Attachable, Attachments, Catalog, DataFiles, Description, Entry, FileRole, Item, Language,
    Lesson, Listing, Playback, Preset, Scene, Sequel, Setup, Skip, ThumbnailSource, Topic,
};
#[doc(hidden)]
pub use scene::{PortableSetup, Reports, Roster};
pub use state::Digest;
pub use table::{Column, Table, moving_agents, moving_agents_3d};
pub use trail::Trails;

/// The items that a topic or a scene usually needs.
pub mod prelude {
    pub use bevy_app::{App, Plugin};
    pub use bevy_ecs::prelude::*;
    pub use bevy_math::{Rect, Vec2, Vec3, vec2, vec3};
    pub use biotope_macros::{Choice, Params};

    pub use crate::canvas::{Canvas, Colour};
    pub use crate::spatial::{
        IndexKind, SpatialHash, SpatialHash3d, SpatialHash3dPlugin, SpatialHashPlugin,
    };
    pub use crate::{
        Arena, Clock, Draggable, EnginePlugin, GamePlugin, Gesture, Id, Inspection, Outcome,
        Population, Position, Position3d, Random, Removable, RequirePlugin, SaveState, Scene,
        Stage, Starts, Step, Topic, Trail, Trails, Velocity, Velocity3d, Workers,
    };
}
