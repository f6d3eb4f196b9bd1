//! Creatures made of nodes, muscles and bones.
//!
//! A [`Body`] is a plan. [`Body::spawn`] makes entities of it, which [`CreaturesPlugin`] moves by
//! one beat in each step. A [`Trial`] scores many bodies at once, one in each SIMD lane. Both go
//! through the same code, so they agree to the last bit.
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
//! A body may have a [`Brain`], which the scene `creature-evolution` breeds and its file carries. Such a
//! creature senses its [`CreatureTarget`].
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

// For the derive macros, in a game that depends on this crate alone.
pub use biotope_assets::animals;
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

/// What a game usually needs, with [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{
        Body, Bone, Brain, Chase, Creature, CreatureTarget, CreaturesPlugin, Join, Link, Muscle,
        MuscleNode, PartOf, Parts, Physics, Terrain, Trial, animals,
    };
}
