//! Offering a plugin's numbers to a game's inspector.

use std::any::TypeId;

use bevy_app::App;
use bevy_ecs::component::Mutable;
use bevy_ecs::prelude::*;

use super::{Params, Spec, Value};
use crate::{Result, find_by_name};

/// A component or resource whose fields can be sliders. Derive it for a component; any [`Params`]
/// resource has it already.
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
    /// Its parameters, each with its present value as the [`default`](Spec::default).
    fn specs(&self) -> Vec<Spec>;

    /// Writes a value that the spec of this name [accepts](Spec::accept).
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

/// Offers types to the inspector. It costs nothing in a game that has none.
pub trait AddSliders {
    /// Has the inspector show sliders wherever the world has a `T`. A second call does nothing.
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

/// The types that have been [offered](AddSliders), for an inspector to show.
#[derive(Resource, Debug, Clone, Default)]
pub struct Tunables(Vec<Tuner>);

impl Tunables {
    /// In the order in which they were offered.
    pub fn iter(&self) -> impl Iterator<Item = &Tuner> {
        self.0.iter()
    }

    fn add(&mut self, tuner: Tuner) {
        if self.0.iter().all(|other| other.type_id != tuner.type_id) {
            self.0.push(tuner);
        }
    }
}

/// Reads and writes one [`Tunable`] type. A resource is reached through its entity, as a component is.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Tuner {
    /// The type.
    pub type_id: TypeId,
    /// Its name in Rust, with its path.
    pub type_name: &'static str,
    read: fn(&World, Entity) -> Vec<Spec>,
    write: fn(&mut World, Entity, &str, &Value),
}

impl Tuner {
    /// An entity's [`specs`](Tunable::specs); none if it lacks the type.
    pub fn specs(&self, world: &World, entity: Entity) -> Vec<Spec> {
        (self.read)(world, entity)
    }

    /// Sets one parameter on all these entities, or refuses the value and changes none.
    pub fn set(
        &self,
        world: &mut World,
        entities: &[Entity],
        name: &str,
        value: &Value,
    ) -> Result<()> {
        let specs = entities.first().map_or_else(Vec::new, |&first| self.specs(world, first));
        let spec = &specs[find_by_name("parameter", name, specs.iter().map(|spec| spec.name))?];
        let value = spec.accept(value)?;
        entities.iter().for_each(|&entity| (self.write)(world, entity, spec.name, &value));
        Ok(())
    }
}
