//! The methods that a compiler writes a scene with. They may change in any release.

use bevy_ecs::prelude::*;
use bevy_math::Vec2;

use super::builder::entry;
use super::{MetricSystem, Preset, Scene};
use crate::params::{Spec, Value};
use crate::{Id, Inspection, Outcome, Reading, Result};

/// The way to agents that are rows of a resource, and not entities.
#[derive(Clone, Copy)]
pub struct Roster {
    /// Those that move, by id.
    pub places: fn(&World) -> Vec<(Id, Vec2)>,
    /// Puts one of those somewhere else.
    pub place: fn(&mut World, Id, Vec2),
    /// What a click selects when no such agent is near: a cell.
    pub under: fn(&World, Vec2) -> Option<Id>,
    /// The account of either kind, if it exists.
    pub inspect: fn(&World, Id) -> Option<Inspection>,
}

impl Scene {
    /// Adds a parameter, whose values `write` hands to the world.
    #[doc(hidden)]
    pub fn param(
        mut self,
        spec: Spec,
        write: impl Fn(&mut World, &Value) + Send + Sync + 'static,
    ) -> Self {
        self.specs.push(spec);
        self.writers.push(Box::new(write));
        self
    }

    /// Adds a resource that is there before any parameter is written.
    #[doc(hidden)]
    pub fn resource(mut self, resource: impl Resource + Clone) -> Self {
        self.resources.push(Box::new(move |world| world.insert_resource(resource.clone())));
        self
    }

    /// Adds a preset of values that have been checked.
    #[doc(hidden)]
    pub fn preset_of(
        mut self,
        name: &'static str,
        doc: &'static str,
        values: Vec<(&'static str, Value)>,
    ) -> Self {
        self.presets.push(Preset { name, doc, values, hidden: &[] });
        self
    }

    /// Adds a metric that can be refused.
    #[doc(hidden)]
    pub fn reading(
        mut self,
        name: &'static str,
        doc: &'static str,
        read: impl Fn(&World) -> Result<Reading> + Copy + Send + Sync + 'static,
    ) -> Self {
        let system = move |world: &World| -> Outcome<Option<Reading>> { Ok(Some(read(world)?)) };
        let make = move || MetricSystem::Any(Box::new(IntoSystem::into_system(system)));
        self.metrics.push((entry(name, doc), Box::new(make)));
        self
    }

    /// Has selecting, inspecting and nudging go through a roster.
    #[doc(hidden)]
    pub fn roster(self, roster: Roster) -> Self {
        Self { roster: Some(roster), ..self }
    }

    /// Says whether a [`UserPointer`](crate::UserPointer) is kept up to date, whatever the parameters.
    #[doc(hidden)]
    pub fn senses_pointer(self, senses_pointer: bool) -> Self {
        Self { senses_pointer, ..self }
    }
}
