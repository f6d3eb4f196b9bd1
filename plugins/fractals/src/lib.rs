//! Shapes that contain themselves.
//!
//! An [`LSystem`] is a grammar and a turtle, and it traces a [`Drawing`]. With [`FractalsPlugin`],
//! an entity that has the one is given the other.
//!
//! ```
//! use biotope_fractals::prelude::*;
//!
//! let mut app = App::new();
//! app.add_plugins((GamePlugin, FractalsPlugin));
//! let koch = app.world_mut().spawn(LSystem::new("F", "F=F+F--F+F", 60.0, 3)).id();
//!
//! // In a running game, `GamePlugin` does this in each `FixedUpdate`.
//! app.world_mut().run_schedule(Step);
//! assert_eq!(app.world().get::<Drawing>(koch).unwrap().segments().count(), 4 * 4 * 4);
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `scenes`, by default | the lab's scenes, as `topic()`. A game can leave it out |
//! | `reflect` | `Reflect` for public components and resources |

#![cfg_attr(
    not(feature = "scenes"),
    allow(dead_code, reason = "some helpers serve only the scenes")
)]

mod angles;
mod drawing;
mod limits;
mod lsystem;
mod plugin;
#[cfg(feature = "scenes")]
mod scenes;

// For the derive macros, in a game that depends on this crate alone.
#[doc(hidden)]
pub use biotope_core::params;
pub use drawing::Drawing;
pub use lsystem::{Dialect, LSystem};
pub use plugin::FractalsPlugin;
#[cfg(feature = "scenes")]
pub use scenes::topic;

/// What a game usually needs, with [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{Drawing, FractalsPlugin, LSystem};
}
