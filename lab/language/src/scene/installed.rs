//! A model in a run's world.

use std::sync::Arc;

use biotope_engine::prelude::*;
use biotope_engine::{Result, Seed, UserPointer};

use crate::model::Model;
use crate::run::{Ran, Setting, space_of};

#[derive(Resource, Clone)]
pub(super) struct Installed(pub Arc<Model>);

/// Each parameter's word, in the model's own order.
#[derive(Resource, Clone)]
pub(super) struct Params(pub Vec<u32>);

/// Does some work with the world's model, and says where in its source that has failed.
pub(super) fn in_setting<T>(
    world: &World,
    work: impl FnOnce(&Model, &Setting) -> Ran<T>,
) -> Result<T> {
    let (model, params) = (&world.resource::<Installed>().0, &world.resource::<Params>().0);
    let setting = Setting {
        classes: &model.outline.classes,
        params,
        space: space_of(&model.outline, params),
        seed: world.resource::<Seed>().0,
        step: world.resource::<Clock>().step,
        pointer: world.get_resource::<UserPointer>().map(|pointer| pointer.0),
        is_light_theme: false,
        workers: world.resource::<Workers>(),
    };
    work(model, &setting).map_err(|failure| failure.into_error(&model.source))
}
