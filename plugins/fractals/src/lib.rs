//! L-systems for Bevy, and Biotope's scenes about fractals.
//!
//! An [`LSystem`] is a grammar with the settings of the turtle that traces it into a [`Drawing`].
//! [`FractalsPlugin`] keeps a drawing up to date on each entity that has an L-system.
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

/// The items that a game usually needs, including [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{Drawing, FractalsPlugin, LSystem};
}
