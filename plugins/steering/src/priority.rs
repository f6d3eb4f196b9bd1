//! Prioritised steering, in which one behaviour overrides the others instead of adding to them.

use std::any::TypeId;

use biotope_core::prelude::*;

/// Ranks an agent's behaviours, in two or three dimensions. Among the behaviours that are active in
/// a step, only those with the highest priority apply, and their weighted forces are summed as
/// usual.
///
/// An unlisted behaviour has priority 0, as do flocking and custom steering systems. A behaviour
/// with a negative priority applies only while the forces of priority 0 sum to zero.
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
    /// The highest non-zero priority that has been active in this step, and the sum of its forces.
    leader: Option<(i8, Vec3)>,
}

impl Priorities {
    /// Sets the priority of the behaviour `B`.
    #[must_use]
    pub fn with<B: Component>(mut self, priority: i8) -> Self {
        self.ranks.retain(|&(behaviour, _)| behaviour != TypeId::of::<B>());
        self.ranks.push((TypeId::of::<B>(), priority));
        self
    }

    /// The priority of the behaviour `B`, which is 0 unless it has been set.
    pub fn of<B: Component>(&self) -> i8 {
        let rank = self.ranks.iter().find(|&&(behaviour, _)| behaviour == TypeId::of::<B>());
        rank.map_or(0, |&(_, priority)| priority)
    }

    /// Defers a force of `B` until [`resolve`](Self::resolve). Returns `false` if `B` has priority
    /// 0, in which case the caller must add the force itself.
    pub(crate) fn try_defer<B: Component>(&mut self, force: Vec3) -> bool {
        let priority = self.of::<B>();
        match &mut self.leader {
            _ if priority == 0 => return false,
            Some((leading, sum)) if *leading == priority => *sum += force,
            Some((leading, _)) if *leading > priority => {}
            leader => *leader = Some((priority, force)),
        }
        true
    }

    /// Returns the winning force, given the total force of priority 0, and resets for the next
    /// step.
    pub(crate) fn resolve(&mut self, default_force: Vec3) -> Vec3 {
        let leader =
            self.leader.take().filter(|&(priority, _)| priority > 0 || default_force == Vec3::ZERO);
        leader.map_or(default_force, |(_, force)| force)
    }
}
