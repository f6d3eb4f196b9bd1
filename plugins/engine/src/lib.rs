//! Biotope's engine: the step schedule, parameters, runs, snapshots, the canvas and the spatial hash.
//!
//! A topic is a Bevy plugin whose systems run in the [`Step`] schedule. A [`Scene`] assembles such
//! plugins with parameters, metrics and drawing. A [`Run`] is one scene in a world of its own.
//! In a game, [`GamePlugin`] steps the same plugins with no scene or run at all.

// The derive macros name this crate by its public path.
extern crate self as biotope_engine;

mod agent;
mod arena;
pub mod canvas;
mod command;
mod diagnostic;
mod error;
pub mod files;
mod game;
mod history;
mod inspection;
pub mod math;
mod metric;
mod panel;
pub mod params;
mod perlin;
mod population;
mod random;
mod run;
mod scene;
pub mod spatial;
mod state;
mod step;
mod table;
mod trail;
mod workers;

pub use agent::{Draggable, Id, Position, Removable, Selectable, Velocity};
pub use arena::Arena;
pub use bevy_math::{I64Vec2, i64vec2};
pub use command::{Command, Gesture, Logged, Pasted, UserPointer};
pub use diagnostic::{Diagnostic, Location};
pub use error::{Error, Outcome, Result, find_by_name, listed, quoted};
pub use game::{GamePlugin, GameSystems, KeepRotation, Plane};
pub use history::History;
pub use inspection::{Force, Inspection};
pub use metric::{Condition, Reading};
pub use panel::{Panel, PanelRow};
pub use perlin::Perlin;
pub use population::{MAX_AGENTS, Population, Starts};
pub use random::{Random, Seed, Stream};
pub use run::{Handle, Look, Notes, Run, Selected, Snapshot, Timeline, Undo};
pub use scene::{Catalog, Entry, Item, Playback, Preset, Scene, Sequel, Setup, Skip, Topic};
pub use state::{Digest, SaveState};
pub use step::{Clock, EnginePlugin, Halt, RequirePlugin, Stage, Step};
pub use table::{Column, Table, moving_agents};
pub use trail::{Trail, Trails};
pub use workers::{Interrupt, SimdLevel, Workers};

/// What a topic or a scene usually needs.
pub mod prelude {
    pub use bevy_app::{App, Plugin};
    pub use bevy_ecs::prelude::*;
    pub use bevy_math::{Rect, Vec2, vec2};
    pub use biotope_macros::{Choice, Params};

    pub use crate::canvas::{Canvas, Colour};
    pub use crate::spatial::{IndexKind, SpatialHash, SpatialHashPlugin};
    pub use crate::{
        Arena, Clock, Draggable, EnginePlugin, GamePlugin, Gesture, Id, Inspection, Outcome,
        Population, Position, Random, Removable, RequirePlugin, SaveState, Scene, Stage, Starts,
        Step, Topic, Trail, Trails, Velocity, Workers,
    };
}
