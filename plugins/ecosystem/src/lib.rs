//! All of Biotope's topics together: one plugin group, one prelude, and the scenes that join them.
//!
//! ```
//! use biotope_ecosystem::prelude::*;
//!
//! fn graze(sheep: Query<&Position, With<Boid>>, mut meadow: ResMut<Meadow>) {
//!     sheep.iter().for_each(|position| *meadow.at_mut(position.0) /= 2);
//! }
//!
//! let (arena, mut app) = (Arena::wrapping(400.0, 300.0), App::new());
//! let meadow = Meadow::new(arena.size(), 10.0, 1.0, |_| 1.0);
//! let untouched = meadow.total();
//! app.add_plugins(BiotopePlugins)
//!     .insert_resource(arena)
//!     .insert_resource(meadow)
//!     .add_systems(Step, graze.in_set(Stage::Interact));
//! app.world_mut().spawn_batch([(Boid::default(), Wander::new(1.0)); 20]);
//!
//! // In a running game, the group steps in each `FixedUpdate`.
//! (0..100).for_each(|_| app.world_mut().run_schedule(Step));
//! assert!(app.world().resource::<Meadow>().total() < untouched);
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `scenes`, by default | the lab's scenes, as `topic()`. A game can leave it out |
//! | `reflect` | `Reflect` for public components and resources |

mod group;
#[cfg(feature = "scenes")]
mod scenes;

// For the derive macros, in a game that depends on this crate alone.
#[doc(hidden)]
pub use biotope_core::params;
pub use group::BiotopePlugins;
#[cfg(feature = "scenes")]
pub use scenes::topic;

/// The preludes of all the topic crates, and [`BiotopePlugins`].
pub mod prelude {
    #[doc(no_inline)]
    pub use {
        biotope_automata::prelude::*, biotope_creatures::prelude::*, biotope_flocking::prelude::*,
        biotope_fractals::prelude::*, biotope_genetics::prelude::*, biotope_neural::prelude::*,
    };

    pub use crate::BiotopePlugins;
}
