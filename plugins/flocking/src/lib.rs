//! Flocking after Craig Reynolds, on SIMD and threads.
//!
//! Add [`FlockingPlugin`] and spawn entities with a [`Boid`]. Flocking combines with the behaviours
//! of [`biotope_steering`], and the [`Sight`] resource sets how far boids see. In three dimensions,
//! use [`Flocking3dPlugin`], [`Boid3d`] and [`Sight3d`] instead.
//!
//! ```
//! use biotope_flocking::prelude::*;
//!
//! let mut app = App::new();
//! app.insert_resource(Arena::wrapping(200.0, 200.0)).add_plugins((GamePlugin, FlockingPlugin));
//! let mut stream = Stream::seeded(1);
//! for _ in 0..60 {
//!     let place = stream.point_in(Rect::new(0.0, 0.0, 200.0, 200.0));
//!     app.world_mut().spawn((Boid::default(), Position(place), Velocity(stream.direction())));
//! }
//!
//! // In a running game, `GamePlugin` steps in each `FixedUpdate` and moves each `Transform`.
//! (0..600).for_each(|_| app.world_mut().run_schedule(Step));
//! let mut boids = app.world_mut().query::<&Velocity>();
//! let heading: Vec2 = boids.iter(app.world()).map(|velocity| velocity.normalize()).sum();
//! assert!(heading.length() > 45.0, "most fly the same way");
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

mod boid;
mod flock;
mod hunt;
mod perception;
mod plugin;
#[cfg(feature = "scenes")]
mod scenes;
mod sight;
mod space;
mod steer;
mod sums;
mod view;

// For the derive macros, in a game that depends on this crate alone.
#[doc(hidden)]
pub use biotope_core::params;
pub use boid::{Boid, Flocks};
pub use flock::{FlockPlugin, Neighbours, SightOf};
pub use hunt::Hunt;
pub use plugin::FlockingPlugin;
#[cfg(feature = "scenes")]
pub use scenes::{flocking::rules::boid_rules, topic};
pub use sight::Sight;
pub use space::{Boid3d, Flocking3dPlugin, NeighbourRule, Sight3d};

/// What a game usually needs, with [`biotope_steering::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_steering::prelude::*;

    pub use crate::{
        Boid, Boid3d, FlockPlugin, Flocking3dPlugin, FlockingPlugin, Flocks, Hunt, NeighbourRule,
        Neighbours, Sight, Sight3d, SightOf,
    };
}
