//! Runs Biotope's models in a Bevy game.
//!
//! A model is a `.py` file in Biotope's subset of Python, as it is written and tuned in the lab.
//! Load it as an asset, and spawn a [`Model`]. Each of its agents then becomes an entity with a
//! [`ModelAgent`] and a `Transform`, and the model's own entity gets a [`RunningModel`], through
//! which the game reads and changes it. With the same seed, it gives the same results as in the
//! lab, bit for bit.
//!
//! ```
//! use bevy_app::{TaskPoolPlugin, Update};
//! use bevy_asset::{AssetPlugin, Assets};
//! use biotope_models::prelude::*;
//!
//! let mut app = App::new();
//! app.add_plugins((TaskPoolPlugin::default(), AssetPlugin::default()));
//! app.add_plugins((GamePlugin::in_schedule(Update), ModelsPlugin));
//!
//! // A game would call `asset_server.load("counters.py")`.
//! let asset = app.world_mut().resource_mut::<Assets<ModelAsset>>().add(ModelAsset::compile("
//! from biotope import *
//!
//! class Counter(Agent, count=1):
//!     total: int
//!
//!     def step(self):
//!         self.total += 2
//! ")?);
//! let model = app.world_mut().spawn(Model::new(asset)).id();
//! (0..3).for_each(|_| app.update());
//!
//! let world = app.world_mut();
//! let counter = world.query::<&ModelAgent>().single(world)?;
//! let total: i64 = world.get::<RunningModel>(model).unwrap().field(counter, "total")?;
//! assert_eq!((counter.class(), total), ("Counter", 6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod access;
mod agents;
mod asset;
mod conversion;
mod error;
mod loading;
mod member;
mod plugin;
mod poses;
mod running;
mod scenery;

pub use agents::ModelAgent;
pub use asset::ModelAsset;
// For the derive macros, in a game that depends on this crate alone.
#[doc(hidden)]
pub use biotope_core::params;
pub use conversion::{FromModel, IntoModel};
pub use error::{ModelError, NameKind};
pub use loading::{Model, ModelMistake};
pub use member::ModelMember;
pub use plugin::ModelsPlugin;
pub use running::RunningModel;

/// What a game usually needs, with [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{
        Model, ModelAgent, ModelAsset, ModelError, ModelMember, ModelMistake, ModelsPlugin,
        RunningModel,
    };
}
