//! Handing a behaviour out to a scene's agents.

use bevy_ecs::component::Mutable;
use bevy_ecs::system::SystemParam;
use biotope_engine::prelude::*;

use crate::Behaviour;

/// For tuning systems: gives the behaviour `B` to every agent with a `T`. One whose weight is zero
/// is taken away, so that it costs nothing.
#[derive(SystemParam)]
pub struct Equip<'w, 's, B: Component<Mutability = Mutable>, T: Component> {
    commands: Commands<'w, 's>,
    equipped: Query<'w, 's, (Entity, &'static Id, &'static mut B), With<T>>,
    bare: Query<'w, 's, (Entity, &'static Id), (With<T>, Without<B>)>,
}

impl<B: Behaviour + Component<Mutability = Mutable> + Clone, T: Component> Equip<'_, '_, B, T> {
    /// Gives them all the same behaviour.
    pub fn all(&mut self, behaviour: B) {
        self.each(behaviour.weight() != 0.0, |_, _| behaviour.clone());
    }
}

impl<B: Component<Mutability = Mutable>, T: Component> Equip<'_, '_, B, T> {
    /// If `wanted`, gives each its own, made from its id and the behaviour that it has now.
    pub fn each(&mut self, wanted: bool, make: impl Fn(Id, Option<&B>) -> B) {
        for (entity, id, mut behaviour) in &mut self.equipped {
            if wanted {
                *behaviour = make(*id, Some(&behaviour));
            } else {
                self.commands.entity(entity).remove::<B>();
            }
        }
        if wanted {
            let new = self.bare.iter().map(|(entity, id)| (entity, make(*id, None)));
            self.commands.insert_batch(new.collect::<Vec<(Entity, B)>>());
        }
    }
}
