//! The `murmuration` scene: a 3D flock of starlings over their roost, attacked by falcons.

mod falcons;
mod pieces;
mod roost;
mod sky;

use biotope_engine::canvas::{Focus, Orbit};
use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use biotope_steering::{Limits, Steering3d};
use roost::Roost;

use super::crowd::NEIGHBOURS;
use super::crowd_3d;
use super::flocking::rules::Weights;
use crate::space::NeighbourSums3d;
use crate::sums::Cone;
use crate::{Boid3d, Flocking3dPlugin, NeighbourRule, Sight3d};

/// A starling's length on the canvas, in world units.
const LENGTH: f32 = 11.0;

pub(crate) fn scene() -> Scene {
    let sight = Sight3d { neighbourhood: NeighbourRule::Topological, ..Sight3d::default() };
    Scene::new(
        "murmuration",
        "Murmuration",
        "Tens of thousands of starlings at dusk, and a falcon.",
    )
    .look_for(
        "Each starling heeds only its seven nearest, however far away they are. A turn passes \
             from bird to bird, so the whole flock folds and ripples away from the falcon. Drag to \
             go round it, and zoom in to see single birds.",
    )
    .try_this(
        "Switch the neighbourhood to metric. A bird that is driven out of sight now loses the \
             flock, and the count of pieces climbs.",
    )
    .rule(&[
        "for its neighbours, by the rule {neighbourhood}:",
        "  align: steer the way that they go",
        "  cohere: steer toward their middle",
        "  separate: steer away from those within {separation_radius}",
        "velocity += {separation} × separate + {alignment} × align + {cohesion} × cohere",
        "  + {fear} × away from a falcon + {roost} × back to the roost",
    ])
    .keywords("boids birds starlings flock falcon topological 3d three dimensions")
    .credit("Craig Reynolds (1987), with the neighbours of Michele Ballerini and others (2008).")
    .plugin(Flocking3dPlugin)
    .params(Weights { separation: 1.8, alignment: 1.5, cohesion: 1.2 })
    .params(sight)
    .only_when("neighbourhood", &["metric"], &["radius"])
    .only_when("neighbourhood", &["topological"], &["nearest"])
    .params(Limits::new(4.0, 0.4))
    .slider("max_force", 0.0..=1.0)
    .params(Population::of(20_000))
    .slider("count", 10.0..=200_000.0)
    .with(roost::part)
    .spawn(spawn)
    .tune(tune)
    .orbits(Orbit::new(0.0, -9.0), focus)
    .draw(sky::draw)
    .draw(draw)
    .inspect(inspect)
    .with(falcons::part)
    .with(crowd_3d::measured::<Boid3d>)
    .metric("neighbours", NEIGHBOURS, |sums: Res<NeighbourSums3d>| {
        mean(sums.all().map(|seen| seen.count))
    })
    .counter("pieces", pieces::DOC, pieces::count)
    .show(&["pieces"])
    .preset(
        "metric",
        "Each heeds all within a radius, and the falcon cuts the flock up.",
        "neighbourhood=metric",
    )
    .preset("calm", "No falcon.", "predators=0")
    .preset("small", "Few enough to follow single birds.", "count=1200")
    .preset(
        "hundred-thousand",
        "A hundred thousand starlings, and three falcons.",
        "count=100000 predators=3",
    )
    .reusable()
    .thumbnail_at(300)
}

fn spawn(
    mut commands: Commands,
    mut starts: Starts,
    roost: Res<Roost>,
    population: Res<Population>,
    limits: Res<Limits>,
) {
    let (shape, speed) = (roost.start_shape(&population), limits.max_speed);
    let starts = starts.placed_3d(|stream| {
        let place = stream.point_in_ball();
        // Start the flock already turning about the vertical axis.
        let heading = vec3(0.4 - place.z, 0.0, place.x) + stream.direction_3d() * 0.3;
        (place * shape, heading.normalize_or_zero() * speed)
    });
    commands.spawn_batch(starts.into_iter().map(|start| (start, Boid3d::default())));
}

fn tune(
    mut birds: Query<(&mut Boid3d, &mut Steering3d)>,
    weights: Res<Weights>,
    limits: Res<Limits>,
) {
    for (mut boid, mut steering) in &mut birds {
        *boid = Boid3d::new(weights.separation, weights.alignment, weights.cohesion);
        *steering = Steering3d::new(limits.max_speed, limits.max_force);
    }
}

fn focus(world: &World) -> Focus {
    let radius = world.resource::<Roost>().flock_radius(world.resource());
    Focus::new(crowd_3d::centre::<Boid3d>(world), 2.4 * radius)
}

fn draw(InMut(canvas): InMut<Canvas>, hash: Res<SpatialHash3d<Boid3d>>) {
    let motions = hash.points().iter().map(|point| (point.position, point.velocity));
    canvas.crowd_3d(motions, LENGTH, sky::HAZE, |_| sky::SILHOUETTE);
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    birds: Query<(&Boid3d, &Steering3d)>,
    (hash, sums, sight): (Res<SpatialHash3d<Boid3d>>, Res<NeighbourSums3d>, Res<Sight3d>),
) {
    let Some((source, (boid, steering))) =
        hash.source(inspection.entity).zip(birds.get(inspection.entity).ok())
    else {
        return;
    };
    let (own, seen) = (hash.by_id()[source], sums.of(&hash, source));
    let forces = boid.forces(&seen, steering, own.velocity);
    for (name, force) in ["separation", "alignment", "cohesion"].into_iter().zip(forces) {
        inspection.force_3d(name, force);
    }
    // Under either rule, the boid's neighbours are the `count` nearest in its field of view.
    let cone = Cone::new(sight.field_of_view);
    let offsets = hash.points().iter().map(|other| other.position - own.position);
    let mut visible = Vec::from_iter(
        offsets.filter(|&offset| offset != Vec3::ZERO && cone.contains(own.velocity, offset)),
    );
    let count = seen.count as usize;
    if count < visible.len() {
        visible.select_nth_unstable_by(count, |a, b| {
            a.length_squared().total_cmp(&b.length_squared())
        });
    }
    visible.into_iter().take(count).for_each(|offset| inspection.neighbour_3d(offset));
    inspection.value("neighbours", count);
}
