//! The `seek` scene: seek and flee, compared with a ghost under plain attraction.

use biotope_engine::math::with_length;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use crate::marks::nearest;
use crate::parts::explain::draw_vectors;
use crate::parts::targets;
use crate::parts::vehicles::{self, Fleet, Vehicles};
use crate::{
    AddBehaviour, Behaviour, Flee, Limits, Seek, Steering, Target, Vehicle, apply_limits, explained,
};

pub(crate) fn scene() -> Scene {
    Scene::new("seek", "Seek", "Head for a target at full speed, overshoot, and turn back.")
        .look_for(
            "The vehicle desires full speed toward the target, and steers by the difference \
             between that and its velocity. It overshoots and returns. The ghost starts alike but \
             is only pulled toward the target, so it never loses its sideways speed, and orbits.",
        )
        .try_this("Drag the target. Lower max force for wider turns, or switch on flee.")
        .rule(&[
            "desired = toward the target, at {max_speed}",
            "  (away from it, with {flee})",
            "force = desired − velocity, at most {max_force}",
            "velocity += force, at most {max_speed}",
        ])
        .keywords("vehicle flee chase target attraction autonomous agent beginner")
        .credit(super::REYNOLDS)
        .params(Seeking::default())
        .with(
            Vehicles { count: 1, limits: Limits::new(4.0, 0.1), wraps: false, trails: 150 }
                .steered_by::<Seek>(),
        )
        .build(|app| _ = app.add_behaviour::<Ghost>().save_component::<Ghost>("attraction"))
        .spawn(spawn)
        .with(targets::hopping_every(0))
        .tune(choose_behaviour)
        .tune(apply_limits::<Ghost>)
        .step(Stage::Interact, bring_back_runaways)
        .with(explained::<Flee>)
        .with(explained::<Ghost>)
        .overlay("vectors", "", draw_vectors::<Flee>)
        .overlay("ghost", "A twin of the first vehicle that is only attracted.", draw_ghost)
        .show(&["vectors", "ghost", "distance", "speed"])
        .preset("flee", "Desire full speed away instead.", "flee=true count=60 trails=60")
        .preset("lazy", "A weak force makes great loops.", "max_force=0.035 trails=500")
        .preset(
            "moths",
            "A swarm round a lamp that will not keep still.",
            "count=300 hop_every=200 max_speed=6 trails=45",
        )
        .hide(&["vectors", "ghost"])
        .thumbnail_at(50)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Behaviour")]
struct Seeking {
    /// Desire full speed away from the target instead. Whatever leaves the world comes back at
    /// the opposite edge.
    #[param(default = false)]
    flee: bool,
}

/// A constant pull toward the target, whatever the velocity.
#[derive(Component, Serialize, Deserialize)]
#[require(Steering)]
struct Ghost {
    /// The direction of the pull: 1 attracts and -1 repels.
    sign: f32,
}

impl Behaviour for Ghost {
    const NAME: &'static str = "attraction";
    type Senses = SpatialHash<Target>;

    fn desire(&self, vehicle: &Vehicle, targets: &Self::Senses) -> Option<Vec2> {
        let pull = with_length(nearest(vehicle, targets)?.position, vehicle.steering.max_force);
        Some(vehicle.velocity + pull * self.sign)
    }
}

fn spawn(mut commands: Commands, mut starts: Starts, arena: Res<Arena>, limits: Res<Limits>) {
    // They start flying past the target, which is when steering and attraction differ most.
    let starts = starts.placed(|stream| {
        let outward = stream.direction();
        let distance = arena.size().min_element() * stream.range(0.3..0.45);
        (arena.size() / 2.0 + outward * distance, outward.perp() * limits.max_speed)
    });
    if let Some(&(_, position, velocity)) = starts.first() {
        commands.spawn((position, velocity, Ghost { sign: 1.0 }));
    }
    let parts = || (Seek::new(1.0), Flee::new(0.0, f32::MAX), Fleet);
    commands.spawn_batch(starts.into_iter().map(move |start| (start, parts())));
}

fn choose_behaviour(
    seeking: Res<Seeking>,
    mut vehicles: Query<(&mut Seek, &mut Flee)>,
    mut ghosts: Query<&mut Ghost>,
) {
    let fleeing = f32::from(u8::from(seeking.flee));
    for (mut seek, mut flee) in &mut vehicles {
        (seek.weight, flee.weight) = (1.0 - fleeing, fleeing);
    }
    for mut ghost in &mut ghosts {
        ghost.sign = 1.0 - 2.0 * fleeing;
    }
}

fn bring_back_runaways(
    mut vehicles: Query<&mut Position, With<Steering>>,
    seeking: Res<Seeking>,
    arena: Res<Arena>,
) {
    if seeking.flee {
        let wrapping = Arena::wrapping(arena.width, arena.height);
        vehicles.iter_mut().for_each(|mut position| position.0 = wrapping.wrap(position.0));
    }
}

fn draw_ghost(
    InMut(canvas): InMut<Canvas>,
    ghost: Single<(&Position, &Velocity, Option<&Trail>), With<Ghost>>,
    arena: Res<Arena>,
) {
    vehicles::draw_extra(canvas, &arena, *ghost, "ghost", canvas.palette().muted);
}
