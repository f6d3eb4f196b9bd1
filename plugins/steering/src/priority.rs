//! Letting one behaviour overrule the others.

use std::any::TypeId;

use biotope_core::prelude::*;

/// Ranks an agent's behaviours, in two or three dimensions. Of those that want something in a step,
/// only the ones of the highest priority count, and they are added by weight as usual.
///
/// Whatever is not listed has priority 0, as do flocking and your own steering systems. One below 0
/// counts only while all of those together give no force.
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(SteeringPlugin);
/// app.world_mut().spawn((Threat, Position(vec2(10.0, 0.0))));
/// let greedy = (Seek::point(100.0, vec2(50.0, 0.0)), Flee::new(1.0, 20.0));
/// let mouse = app.world_mut().spawn((greedy, Priorities::default().with::<Flee>(1))).id();
/// app.world_mut().run_schedule(Step);
/// assert!(app.world().get::<Position>(mouse).unwrap().x < 0.0);
/// ```
#[derive(Component, Debug, Clone, Default)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Component, Default, Clone)
)]
pub struct Priorities {
    ranks: Vec<(TypeId, i8)>,
    /// The highest priority other than 0 that has wanted something in this step, and its force.
    leader: Option<(i8, Vec3)>,
}

impl Priorities {
    /// The same, with this priority for the behaviour `B`.
    #[must_use]
    pub fn with<B: Component>(mut self, priority: i8) -> Self {
        self.ranks.retain(|&(behaviour, _)| behaviour != TypeId::of::<B>());
        self.ranks.push((TypeId::of::<B>(), priority));
        self
    }

    /// The priority of the behaviour `B`.
    pub fn of<B: Component>(&self) -> i8 {
        let rank = self.ranks.iter().find(|&&(behaviour, _)| behaviour == TypeId::of::<B>());
        rank.map_or(0, |&(_, priority)| priority)
    }

    /// Keeps a force of `B` back for [`settle`](Self::settle), unless it has priority 0.
    pub(crate) fn takes<B: Component>(&mut self, force: Vec3) -> bool {
        let priority = self.of::<B>();
        match &mut self.leader {
            _ if priority == 0 => return false,
            Some((leading, sum)) if *leading == priority => *sum += force,
            Some((leading, _)) if *leading > priority => {}
            leader => *leader = Some((priority, force)),
        }
        true
    }

    /// The force that wins this step, given that of priority 0.
    pub(crate) fn settle(&mut self, usual: Vec3) -> Vec3 {
        let leader =
            self.leader.take().filter(|&(priority, _)| priority > 0 || usual == Vec3::ZERO);
        leader.map_or(usual, |(_, force)| force)
    }
}
