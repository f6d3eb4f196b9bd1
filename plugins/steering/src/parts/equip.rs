//! [`Equip`], the system parameter with which scenes add, update and remove their agents'
//! behaviours.

use bevy_ecs::component::Mutable;
use bevy_ecs::system::SystemParam;
use biotope_engine::prelude::*;

use crate::Behaviour;

/// A system parameter for tuning systems that sets the behaviour `B` on every agent with a `T`. An
/// unused behaviour is removed, so that it costs nothing.
#[derive(SystemParam)]
pub struct Equip<'w, 's, B: Component<Mutability = Mutable>, T: Component> {
    commands: Commands<'w, 's>,
    equipped: Query<'w, 's, (Entity, &'static Id, &'static mut B), With<T>>,
    unequipped: Query<'w, 's, (Entity, &'static Id), (With<T>, Without<B>)>,
}

impl<B: Behaviour + Component<Mutability = Mutable> + Clone, T: Component> Equip<'_, '_, B, T> {
    /// Gives every agent a clone of `behaviour`, or removes `B` from them all if the weight is
    /// zero.
    pub fn all(&mut self, behaviour: B) {
        self.each(behaviour.weight() != 0.0, |_, _| behaviour.clone());
    }
}

impl<B: Component<Mutability = Mutable>, T: Component> Equip<'_, '_, B, T> {
    /// If `wanted`, sets each agent's behaviour to `make(id, current)`. Otherwise removes `B` from
    /// every agent.
    pub fn each(&mut self, wanted: bool, make: impl Fn(Id, Option<&B>) -> B) {
        for (entity, id, mut behaviour) in &mut self.equipped {
            if wanted {
                *behaviour = make(*id, Some(&behaviour));
            } else {
                self.commands.entity(entity).remove::<B>();
            }
        }
        if wanted {
            let new = self.unequipped.iter().map(|(entity, id)| (entity, make(*id, None)));
            self.commands.insert_batch(new.collect::<Vec<(Entity, B)>>());
        }
    }
}
