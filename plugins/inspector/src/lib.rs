//! Parameter sliders and debug diagrams for a Bevy game that uses Biotope's plugins.
//!
//! [`InspectorPlugin`] opens a window of sliders for whichever topics the game has.
//! [`DebugGizmosPlugin`] draws forces, sight and the spatial hash with Bevy's gizmos.
//!
//! ```no_run
//! use biotope_core::prelude::*;
//! use biotope_inspector::prelude::*;
//!
//! # let mut app = App::new();
//! // After Bevy's `DefaultPlugins`:
//! app.add_plugins((InspectorPlugin, DebugGizmosPlugin));
//! ```
//!
//! For sliders of your own, derive [`Tunable`](params::Tunable) on a component or
//! [`Params`](params::Params) on a resource, and call
//! [`add_sliders`](params::AddSliders::add_sliders).

mod gizmos;
mod outline;
mod panel;
mod sections;

pub use biotope_core::params;
pub use gizmos::{BiotopeGizmos, DebugGizmos, DebugGizmosPlugin, ShowGizmos};
pub use panel::{InspectorPlugin, sliders};

/// The plugins and types that a game usually needs.
pub mod prelude {
    pub use crate::{DebugGizmos, DebugGizmosPlugin, InspectorPlugin, ShowGizmos};
}
