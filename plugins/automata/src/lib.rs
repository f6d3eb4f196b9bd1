//! Cellular automata: Life and its kin, Lenia, and a meadow that can be grazed.
//!
//! | for | add | and |
//! |---|---|---|
//! | cells that are entities | [`CellsPlugin`] | spawn a [`Cell`] on each [`Site`] of the [`Lattice`] |
//! | Life at any size | [`LifePlugin`] | insert a [`Board`] |
//! | Lenia | [`LeniaPlugin`] | insert a [`Field`] |
//! | plants | [`MeadowPlugin`] | insert a [`Meadow`] |
//!
//! ```
//! use biotope_automata::prelude::*;
//!
//! let lattice = Lattice::new(Tiling::Square, 5, 5);
//! let mut app = App::new();
//! app.add_plugins((GamePlugin, CellsPlugin)).insert_resource(lattice.clone());
//! for site in lattice.sites() {
//!     app.world_mut().spawn((site, Cell::new(site.row == 2 && (1..4).contains(&site.column))));
//! }
//!
//! // In a running game, `GamePlugin` does this in each `FixedUpdate`.
//! app.world_mut().run_schedule(Step);
//! for (site, cell) in app.world_mut().query::<(&Site, &Cell)>().iter(app.world()) {
//!     assert_eq!(cell.alive, site.column == 2 && (1..4).contains(&site.row), "a blinker turns");
//! }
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

mod cells;
mod lenia;
mod life;
mod meadow;
#[cfg(feature = "scenes")]
mod scenes;

// For the derive macros, in a game that depends on this crate alone.
#[doc(hidden)]
pub use biotope_core::params;
pub use cells::{Cell, CellRules, CellsPlugin, Lattice, Site, Tiling};
pub use lenia::{Field, GrowthShape, KernelShape, LeniaPlugin, Species};
pub use life::{Algorithm, Board, LifePlugin, Pace};
pub use meadow::{Meadow, MeadowPlugin, Regrowth};
#[cfg(feature = "scenes")]
pub use scenes::topic;

/// The items that a game usually needs, including those of [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{
        Board, Cell, CellRules, CellsPlugin, Field, Lattice, LeniaPlugin, LifePlugin, Meadow,
        MeadowPlugin, Pace, Regrowth, Site, Species as LeniaSpecies, Tiling,
    };
}
