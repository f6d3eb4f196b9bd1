//! Two-dimensional creatures made of point masses (nodes), springs (muscles) and rigid rods
//! (bones).
//!
//! A [`Body`] describes a creature. [`Body::spawn`] turns it into entities, which
//! [`CreaturesPlugin`] advances by one physics time step, called a *beat*, in each step. A
//! [`Trial`] scores many bodies at once without entities, one in each SIMD lane. Both use the same
//! physics code, so their results are bit-identical.
//!
//! ```
//! use biotope_creatures::prelude::*;
//!
//! let mut app = App::new();
//! app.add_plugins((GamePlugin, CreaturesPlugin));
//! let hound = Body::from_toml(animals::HOUND)?.spawn(app.world_mut(), 1);
//!
//! // In a running game, `GamePlugin` steps in each `FixedUpdate`.
//! (0..600).for_each(|_| app.world_mut().run_schedule(Step));
//! assert!(app.world().get::<Creature>(hound).unwrap().score.distance > 100.0);
//!
//! app.world_mut().despawn(hound);
//! assert_eq!(app.world_mut().query::<&MuscleNode>().iter(app.world()).count(), 0);
//! # Ok::<(), biotope_core::Error>(())
//! ```
//!
//! A body may have a [`Brain`], a neural network that controls its muscles and can steer towards a
//! [`CreatureTarget`]. The scene `creature-evolution` evolves brains, and exports them as part of
//! the body's file.
//!
//! | feature | adds |
//! |---|---|
//! | `scenes`, by default | the lab's scenes, as `topic()`. A game can leave it out |
//! | `reflect` | `Reflect` for public components and resources |

#![cfg_attr(
    not(feature = "scenes"),
    allow(dead_code, reason = "some helpers serve only the scenes")
)]

mod body;
mod brain;
mod chase;
mod entities;
mod file;
mod physics;
mod posture;
#[cfg(feature = "scenes")]
mod scenes;
mod trial;

pub use biotope_assets::animals;
// For the derive macros, in a game that depends on this crate alone.
#[doc(hidden)]
pub use biotope_core::params;
pub use body::{Body, Join, Muscle};
pub use brain::{Brain, Thoughts};
pub use chase::{Chase, CreatureTarget};
pub use entities::{Bone, Creature, CreaturesPlugin, Link, MuscleClock, MuscleNode, PartOf, Parts};
pub use physics::{Physics, Score, Terrain};
#[cfg(feature = "scenes")]
pub use scenes::topic;
pub use trial::Trial;

/// The types that a game usually needs, together with [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{
        Body, Bone, Brain, Chase, Creature, CreatureTarget, CreaturesPlugin, Join, Link, Muscle,
        MuscleNode, PartOf, Parts, Physics, Terrain, Trial, animals,
    };
}
