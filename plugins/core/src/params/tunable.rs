//! Exposes the fields of components and resources as sliders in a game's inspector.
//!
//! Plugins register their [`Tunable`] types through [`AddSliders`]. The inspector reads and writes
//! them through the type-erased [`Tuner`]s in [`Tunables`], so it depends on none of those plugins.

use std::any::TypeId;

use bevy_app::App;
use bevy_ecs::component::Mutable;
use bevy_ecs::prelude::*;

use super::{Params, Spec, Value};
use crate::{Result, find_by_name};

/// A component or resource whose fields can be edited in an inspector.
///
/// Use `#[derive(Tunable)]` for a component. Every [`Params`] resource implements this trait
/// automatically.
///
/// ```
/// use biotope_core::prelude::*;
///
/// #[derive(Component, Tunable)]
/// struct Hunger {
///     /// How fast it grows.
///     #[param(limits = 0.0..=1.0, unit = "per step")]
///     rate: f32,
///     level: f32,
/// }
///
/// App::new().add_sliders::<Hunger>();
/// assert_eq!(Hunger { rate: 0.25, level: 0.0 }.specs()[0].default, 0.25.into());
/// ```
pub trait Tunable: Component<Mutability = Mutable> {
    /// Returns a spec for each parameter, with the current value as its [`default`](Spec::default).
    fn specs(&self) -> Vec<Spec>;

    /// Sets the parameter called `name`. The value must have been validated by [`Spec::accept`].
    fn set_param(&mut self, name: &str, value: &Value);
}

impl<P: Params> Tunable for P {
    fn specs(&self) -> Vec<Spec> {
        self.fields().into_iter().map(|field| field.spec).collect()
    }

    fn set_param(&mut self, name: &str, value: &Value) {
        if let Some(field) = self.fields().into_iter().find(|field| field.spec.name == name) {
            (field.write)(self, value);
        }
    }
}

/// Extension trait for registering [`Tunable`] types with the inspector. Registration has no
/// per-frame cost in a game without an inspector.
pub trait AddSliders {
    /// Makes the inspector show sliders for the instances of `T` in the world. Registering a type
    /// again has no effect.
    fn add_sliders<T: Tunable>(&mut self) -> &mut Self;
}

impl AddSliders for App {
    fn add_sliders<T: Tunable>(&mut self) -> &mut Self {
        let tuner = Tuner {
            type_id: TypeId::of::<T>(),
            type_name: std::any::type_name::<T>(),
            read: |world, entity| world.get::<T>(entity).map_or_else(Vec::new, T::specs),
            write: |world, entity, name, value| {
                if let Some(mut tuned) = world.get_mut::<T>(entity) {
                    tuned.set_param(name, value);
                }
            },
        };
        self.world_mut().get_resource_or_init::<Tunables>().add(tuner);
        self
    }
}

/// Registry of the types that an inspector can edit, filled through [`AddSliders`].
#[derive(Resource, Debug, Clone, Default)]
pub struct Tunables(Vec<Tuner>);

impl Tunables {
    /// Iterates over the registered types, in order of registration.
    pub fn iter(&self) -> impl Iterator<Item = &Tuner> {
        self.0.iter()
    }

    fn add(&mut self, tuner: Tuner) {
        if self.0.iter().all(|other| other.type_id != tuner.type_id) {
            self.0.push(tuner);
        }
    }
}

/// Type-erased access to the parameters of a [`Tunable`] type.
///
/// Bevy stores each resource on an entity, so resources and components are both addressed by
/// `Entity`.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Tuner {
    /// The `TypeId` of the tunable type.
    pub type_id: TypeId,
    /// The Rust name of the tunable type, including its module path.
    pub type_name: &'static str,
    read: fn(&World, Entity) -> Vec<Spec>,
    write: fn(&mut World, Entity, &str, &Value),
}

impl Tuner {
    /// Returns the [`specs`](Tunable::specs) of this type on `entity`, or an empty list if the
    /// entity does not have the type.
    pub fn specs(&self, world: &World, entity: Entity) -> Vec<Spec> {
        (self.read)(world, entity)
    }

    /// Sets the parameter called `name` on all of `entities`.
    ///
    /// The name and value are validated against the first entity's specs. On an error, no entity is
    /// changed.
    pub fn set(
        &self,
        world: &mut World,
        entities: &[Entity],
        name: &str,
        value: &Value,
    ) -> Result<()> {
        let specs = entities.first().map_or_else(Vec::new, |&first| self.specs(world, first));
        let spec = &specs[find_by_name("parameter", name, specs.iter().map(|spec| &*spec.name))?];
        let value = spec.accept(value)?;
        entities.iter().for_each(|&entity| (self.write)(world, entity, &spec.name, &value));
        Ok(())
    }
}
