//! The built-in behaviours.

mod arrive;
mod seek;

pub use arrive::Arrive;
use biotope_engine::prelude::*;
pub use seek::{Flee, Seek};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{AddBehaviour, Behaviour};

pub(crate) fn plugin(app: &mut App) {
    add::<Seek>(app);
    add::<Flee>(app);
    add::<Arrive>(app);
}

pub(crate) fn add<B: Behaviour + Serialize + DeserializeOwned>(app: &mut App) {
    app.add_behaviour::<B>().save_component::<B>(B::NAME);
}
