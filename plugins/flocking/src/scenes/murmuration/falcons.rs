//! Scene part: falcons that dive through the flock. They never catch anything.

use biotope_engine::math::heading;
use biotope_engine::prelude::*;
use biotope_steering::{Equip, Evade3d, Limits, Seek3d, Steering3d, Threat3d, explained_3d};

use super::roost::Roost;
use super::{LENGTH, sky};
use crate::Boid3d;

/// A falcon picks another starling after this many steps.
const ATTACK_STEPS: u64 = 90;

#[derive(Resource, Params, Clone)]
#[params(group = "Falcons")]
struct Falcons {
    /// How many falcons there are. Each goes for one starling after another, picked at random.
    #[param(default = 1, limits = 0..=200, slider = 0..=8)]
    predators: u32,
    /// Their top speed, as a multiple of the starlings'.
    #[param(default = 1.8, limits = 0.0..=10.0, slider = 0.5..=3.0)]
    predator_speed: f32,
    /// How strongly a starling evades the nearest of them.
    #[param(default = 6.0, limits = 0.0..=100.0, slider = 0.0..=15.0)]
    fear: f32,
    /// How near a falcon must be for that.
    #[param(default = 200.0, limits = 0.0..=1e6, slider = 0.0..=500.0, unit = "units")]
    fear_radius: f32,
}

pub(super) fn part(scene: Scene) -> Scene {
    scene
        .params(Falcons::default())
        .tune(set_falcon_count)
        .tune(tune)
        .step(Stage::Breed, aim)
        .draw(draw)
        .with(explained_3d::<Evade3d>)
        .inspect(|InMut(inspection): InMut<Inspection>, falcons: Query<(), With<Threat3d>>| {
            if falcons.contains(inspection.entity) {
                inspection.name = Some("Falcon".to_owned());
            }
        })
}

/// Spawns falcons, or despawns the newest, until their number matches the parameter.
fn set_falcon_count(
    mut commands: Commands,
    falcons: Query<(&Id, Entity), With<Threat3d>>,
    (wanted, roost, population): (Res<Falcons>, Res<Roost>, Res<Population>),
    random: Random,
) {
    let mut present = Vec::from_iter(&falcons);
    present.sort_unstable();
    for (_, entity) in present.iter().skip(wanted.predators as usize) {
        commands.entity(*entity).despawn();
    }
    for number in present.len() as u64..wanted.predators.into() {
        let Vec2 { x, y } = random.stream("falcon", Id(number)).direction();
        let place = vec3(1.5 * x, 1.0, 1.5 * y) * roost.flock_radius(&population);
        commands.spawn((Threat3d, Position3d(place), Seek3d::point(1.0, Vec3::ZERO)));
    }
}

fn tune(
    mut steerings: Query<&mut Steering3d, With<Threat3d>>,
    mut evade: Equip<Evade3d, Boid3d>,
    (falcons, limits): (Res<Falcons>, Res<Limits>),
) {
    let pace = falcons.predator_speed;
    steerings.iter_mut().for_each(|mut own| {
        *own = Steering3d::new(limits.max_speed * pace, limits.max_force * pace)
    });
    let is_afraid = falcons.predators > 0 && falcons.fear != 0.0;
    evade.each(is_afraid, |_, _| Evade3d::new(falcons.fear, falcons.fear_radius, 10.0));
}

fn aim(
    mut falcons: Query<(&Id, &mut Seek3d)>,
    starlings: Res<SpatialHash3d<Boid3d>>,
    clock: Res<Clock>,
    random: Random,
) {
    let all = starlings.by_id();
    for (&id, mut seek) in &mut falcons {
        let attack = (clock.step + id.0 * 37) / ATTACK_STEPS;
        let quarry = all.get(random.fixed_stream("quarry", id).after(attack).below(all.len()));
        seek.point = quarry.map(|own| own.position + own.velocity * 20.0).or(seek.point);
    }
}

/// A falcon is drawn large, with swept wings and a pale rim, so that it shows against its prey.
fn draw(InMut(canvas): InMut<Canvas>, falcons: Query<(&Position3d, &Velocity3d), With<Threat3d>>) {
    let projection = canvas.projection();
    for (position, velocity) in &falcons {
        let Some(seen) = projection.project(position.0) else {
            continue;
        };
        let size = (2.5 * LENGTH).max(10.0 * canvas.point()) * seen.scale;
        let ahead = heading(projection.flatten(velocity.0)) * size;
        let at = |along: f32, aside: f32| seen.position + ahead * along + ahead.perp() * aside;
        for (rim, colour) in [(0.2, sky::SUN), (0.0, sky::SILHOUETTE)] {
            canvas.band(at(0.5, 0.0), at(-0.7, 0.0), size * (0.26 + rim), colour);
            for side in [-1.0, 1.0] {
                canvas.band(at(0.1, 0.0), at(0.25, 0.55 * side), size * (0.26 + rim), colour);
                canvas.band(
                    at(0.25, 0.55 * side),
                    at(-0.35, 1.1 * side),
                    size * (0.15 + rim),
                    colour,
                );
            }
        }
    }
}
