//! Groups a world's tunable components and resources into the sections of the inspector's panel.

use bevy_ecs::archetype::Archetype;
use bevy_ecs::entity_disabling::Disabled;
use bevy_ecs::prelude::*;
use bevy_ecs::resource::IsResource;
use biotope_core::params::{Tunables, Tuner};

/// A collapsible section of the panel: either a resource, or all entities that have the same
/// tunable components and the same `Name`.
pub(crate) struct Section {
    pub is_resource: bool,
    pub name: Option<Name>,
    pub tuners: Vec<Tuner>,
    /// The entities that the section's sliders edit. Never empty.
    pub entities: Vec<Entity>,
}

impl Section {
    /// Returns an identity for the section that stays the same as agents spawn and despawn.
    pub fn key(&self) -> (Option<&Name>, Vec<&'static str>) {
        (self.name.as_ref(), self.tuners.iter().map(|tuner| tuner.type_name).collect())
    }
}

/// Collects a world's sections, with agents before resources. Disabled entities are skipped.
pub(crate) fn sections(world: &World) -> Vec<Section> {
    let offered = world.get_resource::<Tunables>().into_iter().flat_map(Tunables::iter);
    let known = Vec::from_iter(
        offered.filter_map(|tuner| Some((world.components().get_valid_id(tuner.type_id)?, *tuner))),
    );
    let mut sections: Vec<Section> = Vec::new();
    for archetype in
        world.archetypes().iter().filter(|archetype| !has::<Disabled>(world, archetype))
    {
        let present = known.iter().filter(|(component, _)| archetype.contains(*component));
        let tuners = Vec::from_iter(present.map(|(_, tuner)| *tuner));
        if tuners.is_empty() || archetype.is_empty() {
            continue;
        }
        let entities = Vec::from_iter(archetype.entities().iter().map(|entity| entity.id()));
        for (name, entities) in group_by_name(world, entities) {
            let new = Section {
                is_resource: has::<IsResource>(world, archetype),
                name,
                tuners: tuners.clone(),
                entities,
            };
            // Archetypes that differ only in components that are not tunable share a section.
            match sections.iter_mut().find(|section| section.key() == new.key()) {
                Some(section) => section.entities.extend(new.entities),
                None => sections.push(new),
            }
        }
    }
    sections.sort_by_key(|section| section.is_resource);
    sections
}

/// The most distinct names that an archetype is split by. Beyond this, the names are assumed to
/// identify individuals rather than kinds.
const MAX_NAMES: usize = 8;

/// Groups entities by `Name`. Returns one unnamed group if there are more than `MAX_NAMES` names.
fn group_by_name(world: &World, entities: Vec<Entity>) -> Vec<(Option<Name>, Vec<Entity>)> {
    let mut kinds: Vec<(Option<Name>, Vec<Entity>)> = Vec::new();
    for &entity in &entities {
        let name = world.get::<Name>(entity);
        match kinds.iter().position(|(known, _)| known.as_ref() == name) {
            Some(kind) => kinds[kind].1.push(entity),
            None if kinds.len() == MAX_NAMES => return vec![(None, entities)],
            None => kinds.push((name.cloned(), vec![entity])),
        }
    }
    kinds
}

/// Returns whether an archetype contains the component `T`.
fn has<T: Component>(world: &World, archetype: &Archetype) -> bool {
    world.component_id::<T>().is_some_and(|component| archetype.contains(component))
}
