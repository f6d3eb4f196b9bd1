//! Scene part: predators that scatter the flock. They never catch anything.

use biotope_engine::prelude::*;
use biotope_steering::{Equip, Evade, Limits, Separate, Steering, Wander, explained};

use crate::{Boid, Hunt};

#[derive(Resource, Params, Clone)]
#[params(group = "Predators")]
struct Predators {
    /// How many hunters chase the nearest boid.
    #[param(default = 0, limits = 0..=200, slider = 0..=12)]
    predators: u32,
    /// Their top speed, as a multiple of the boids'.
    #[param(default = 1.1, limits = 0.0..=10.0, slider = 0.3..=2.0)]
    predator_speed: f32,
    /// How strongly a boid evades the nearest of them.
    #[param(default = 5.0, limits = 0.0..=100.0, slider = 0.0..=10.0)]
    fear: f32,
    /// How near a hunter must be for that.
    #[param(default = 110.0, limits = 0.0..=1e6, slider = 0.0..=300.0, unit = "units")]
    fear_radius: f32,
}

pub(super) fn part(scene: Scene) -> Scene {
    scene
        .params(Predators::default())
        .tune(set_hunter_count)
        .tune(tune)
        .draw(draw)
        .with(explained::<Hunt>)
        .with(explained::<Evade>)
        .with(explained::<Wander>)
        .with(explained::<Separate>)
}

/// Spawns hunters, or despawns the newest, until their number matches the parameter.
fn set_hunter_count(
    mut commands: Commands,
    hunters: Query<(&Id, Entity), With<Hunt>>,
    wanted: Res<Predators>,
    arena: Res<Arena>,
    random: Random,
) {
    let mut present: Vec<(&Id, Entity)> = hunters.iter().collect();
    present.sort_unstable();
    for (_, entity) in present.iter().skip(wanted.predators as usize) {
        commands.entity(*entity).despawn();
    }
    for number in present.len() as u64..wanted.predators.into() {
        let mut stream = random.stream("hunter", Id(number));
        let body =
            (Position(arena.wrap(stream.point_in(arena.bounds()))), Velocity(stream.direction()));
        commands.spawn((
            body,
            Hunt::new(1.0, 400.0),
            Wander::new(0.3),
            Separate::new(1.0, 80.0),
            Draggable::within(20.0),
        ));
    }
}

fn tune(
    mut hunters: Query<&mut Steering, With<Hunt>>,
    mut evade: Equip<Evade, Boid>,
    predators: Res<Predators>,
    limits: Res<Limits>,
) {
    for mut steering in &mut hunters {
        *steering = Steering::new(limits.max_speed * predators.predator_speed, limits.max_force);
    }
    let fear = if hunters.is_empty() { 0.0 } else { predators.fear };
    evade.all(Evade::new(fear, predators.fear_radius, 10.0));
}

fn draw(InMut(canvas): InMut<Canvas>, hunters: Query<(&Position, &Velocity), With<Hunt>>) {
    let (palette, length) = (canvas.palette(), 34.0_f32.max(14.0 * canvas.point()));
    for (position, velocity) in &hunters {
        canvas.disc(position.0, length * 0.7, palette.red.faded(0.16));
        canvas.dart(position.0, velocity.0, length, palette.red);
    }
}
