//! The `couzin` scene: the zonal model of Couzin et al. (2002), in which zones of repulsion,
//! orientation and attraction produce a swarm, a torus or a parallel school.

use biotope_engine::Stream;
use biotope_engine::canvas::{Focus, Orbit};
use biotope_engine::math::{cube_root, direction, heading_3d, perpendicular};
use biotope_engine::prelude::*;
use biotope_engine::spatial::{Point3d, Reach};
use serde::{Deserialize, Serialize};

use super::crowd_3d;
use crate::sums::Cone;

/// The length of a step, in seconds.
const STEP: f32 = 0.1;

/// The radius of the ball in which `DEFAULT_COUNT` fish start, in world units. A larger school
/// starts in a larger ball.
const START_RADIUS: f32 = 5.0;
const DEFAULT_COUNT: u32 = 100;

/// A fish's length on the canvas, in world units.
const LENGTH: f32 = 1.3;

pub(crate) fn scene() -> Scene {
    Scene::new("couzin", "Fish school", "One width decides: a swarm, a mill or a parallel school.")
        .look_for(
            "Each fish turns away from the closest, swims with those a little farther off, and heads \
             for those beyond. With a narrow zone of orientation, the school circles round an empty \
             core. Colour shows heading; drag to look from another side.",
        )
        .try_this(
            "Set orientation to 0, and then to 10. Memory drives it up and down: on the way up a \
             torus forms, and on the way down it mostly does not.",
        )
        .rule(&[
            "if any fish is within {repulsion}:",
            "  desired = away from those",
            "else, of those in its {field_of_view}:",
            "  desired = the heading of those in the next {orientation}",
            "  + the way to those in the further {attraction}",
            "err by {noise}, turn by up to {turning_rate}, swim at {speed}",
        ])
        .keywords("fish shoal school swarm torus mill hysteresis zones 3d three dimensions")
        .credit("Iain Couzin, Jens Krause, Richard James, Graeme Ruxton and Nigel Franks (2002).")
        .params(Zones::default())
        .params(Swimming::default())
        .params(Population::of(DEFAULT_COUNT))
        .limits("count", 0.0..=5_000.0)
        .slider("count", 2.0..=1_000.0)
        .build(|app| {
            let configure_index = configure_index.in_set(Stage::Index).before(SpatialHash3d::<Fish>::rebuild);
            app.add_plugins(SpatialHash3dPlugin::<Fish>::default())
                .save_component::<Fish>("fish")
                .add_systems(Step, configure_index);
        })
        .spawn(spawn)
        .step(Stage::Move, swim)
        .orbits(Orbit::new(25.0, 20.0), focus)
        .overlay("frame", "A floor that slides by under the school, and an upright to its centre.", draw_frame)
        .draw(draw)
        .inspect(inspect)
        .with(crowd_3d::measured::<Fish>)
        .metric("rotation", "The length of the mean of (unit offset from the centre × heading): near 1 in a torus.", rotation)
        .plot_together(&["polarization", "rotation"])
        .show(&["frame", "rotation"])
        .preset("swarm", "With no zone of orientation, they mill about.", "orientation=0 attraction=14")
        .preset("parallel", "With a wide one, all swim one way.", "orientation=10 attraction=4")
        .preset("memory", "Orientation goes slowly up and down, and the school lags behind.", "orientation=sine:0:4:12000 attraction=12")
        .reusable()
        .thumbnail_at(1_200)
}

#[derive(Component, Clone, Copy, Serialize, Deserialize)]
struct Fish;

#[derive(Resource, Params, Clone)]
#[params(group = "Zones")]
struct Zones {
    /// The width of the second zone: a fish swims the way that those in it do.
    #[param(default = 1.5, limits = 0.0..=1e4, slider = 0.0..=15.0, unit = "units")]
    orientation: f32,
    /// The width of the third: it heads for those in it.
    #[param(default = 12.5, limits = 0.0..=1e4, slider = 0.0..=15.0, unit = "units")]
    attraction: f32,
    /// The radius of the first: it turns away from any in it, and heeds no others meanwhile.
    #[param(default = 1.0, limits = 0.0..=1e4, slider = 0.0..=3.0, unit = "units")]
    repulsion: f32,
    /// The angle of the cone in which it sees the outer two, from edge to edge.
    #[param(default = 270.0, limits = 0.0..=360.0, unit = "degrees")]
    field_of_view: f32,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Motion")]
struct Swimming {
    /// How fast every fish swims. A step is a tenth of a second.
    #[param(default = 3.0, limits = 1e-3..=1000.0, slider = 0.5..=8.0, unit = "units/s")]
    speed: f32,
    /// The fastest that it turns.
    #[param(default = 40.0, limits = 0.0..=1800.0, slider = 10.0..=120.0, unit = "degrees/s")]
    turning_rate: f32,
    /// The standard deviation of the angle by which it misjudges where it wants to go.
    #[param(default = 0.05, limits = 0.0..=10.0, slider = 0.0..=0.5, unit = "radians")]
    noise: f32,
}

/// A fish's response to its neighbours in each zone, as sums of unit vectors.
#[derive(Default)]
struct ZoneSums {
    /// The direction away from the fish in the zone of repulsion, or `None` if that zone is empty.
    repulsion: Option<Vec3>,
    orientation: Vec3,
    attraction: Vec3,
}

impl Zones {
    fn reach(&self) -> f32 {
        self.repulsion + self.orientation + self.attraction
    }

    /// Sums over the neighbours of `own`. Calls `on_neighbour` with the offset of each fish that
    /// contributes to repulsion or orientation.
    fn zone_sums(
        &self,
        own: Point3d,
        school: &SpatialHash3d<Fish>,
        mut on_neighbour: impl FnMut(Vec3),
    ) -> ZoneSums {
        let (cone, ahead) = (Cone::new(self.field_of_view), heading_3d(own.velocity));
        let mut zone_sums = ZoneSums { orientation: ahead, ..ZoneSums::default() };
        school.within(own.position, self.reach()).for_each(|(slot, offset)| {
            let distance = offset.length();
            if distance == 0.0 || (distance >= self.repulsion && !cone.contains(ahead, offset)) {
                return;
            }
            if distance < self.repulsion {
                *zone_sums.repulsion.get_or_insert_default() -= offset / distance;
                on_neighbour(offset);
            } else if distance < self.repulsion + self.orientation {
                zone_sums.orientation += heading_3d(school.points()[slot].velocity);
                on_neighbour(offset);
            } else {
                zone_sums.attraction += offset / distance;
            }
        });
        zone_sums
    }
}

impl ZoneSums {
    /// The unit vectors of repulsion, orientation and attraction, or zero for those that do not
    /// apply. Repulsion overrides the other two.
    fn parts(&self) -> [Vec3; 3] {
        let parts = match self.repulsion {
            Some(away) => [away, Vec3::ZERO, Vec3::ZERO],
            None => [Vec3::ZERO, self.orientation, self.attraction],
        };
        parts.map(Vec3::normalize_or_zero)
    }

    /// The unit vector along which a fish that is heading `ahead` wants to swim.
    ///
    /// With the others exactly behind it, orientation and attraction cancel. The slightest
    /// deviation would make their sum point sideways, so it does here too, to the same side for
    /// both of a pair.
    fn desired(&self, ahead: Vec3) -> Vec3 {
        let parts @ [_, _, attraction] = self.parts();
        match parts.iter().sum::<Vec3>() {
            sum if sum.length() < 1e-5 && attraction != Vec3::ZERO => {
                perpendicular(attraction, if attraction.z.abs() < 0.9 { Vec3::Z } else { Vec3::X })
            }
            sum => sum.normalize_or(ahead),
        }
    }
}

impl Swimming {
    /// Perturbs `desired` by noise, and turns `ahead` toward it by at most the turning rate. The
    /// arguments and the result are unit vectors.
    fn turn(&self, ahead: Vec3, desired: Vec3, stream: &mut Stream) -> Vec3 {
        let turned = |from: Vec3, toward: Vec3, angle: Vec2| {
            from * angle.x + perpendicular(from, toward) * angle.y
        };
        let desired =
            turned(desired, stream.direction_3d(), direction(stream.normal() * self.noise));
        let max_turn = direction((self.turning_rate * STEP).to_radians());
        heading_3d(if ahead.dot(desired) >= max_turn.x {
            desired
        } else {
            turned(ahead, desired, max_turn)
        })
    }
}

/// The school's linear size relative to one of `DEFAULT_COUNT` fish at the same density; at least
/// 1.
fn scale(population: &Population) -> f32 {
    cube_root(population.count.max(DEFAULT_COUNT) as f32 / DEFAULT_COUNT as f32)
}

fn spawn(
    mut commands: Commands,
    mut starts: Starts,
    population: Res<Population>,
    swimming: Res<Swimming>,
) {
    let (radius, stride) = (START_RADIUS * scale(&population), swimming.speed * STEP);
    let starts = starts
        .placed_3d(|stream| (stream.point_in_ball() * radius, stream.direction_3d() * stride));
    commands.spawn_batch(starts.into_iter().map(|start| (start, Fish)));
}

fn configure_index(mut hash: ResMut<SpatialHash3d<Fish>>, zones: Res<Zones>) {
    hash.reach = Reach::Radius(zones.reach());
}

fn swim(
    mut fish: Query<(&Id, &mut Position3d, &mut Velocity3d), With<Fish>>,
    (school, zones, swimming): (Res<SpatialHash3d<Fish>>, Res<Zones>, Res<Swimming>),
    (random, workers): (Random, Res<Workers>),
) {
    for (ids, mut positions, mut velocities) in fish.contiguous_iter_mut().into_iter().flatten() {
        let each = ids.iter().zip(positions.iter_mut().zip(velocities.iter_mut()));
        workers.for_each(ids.len() * ids.len() * 4, each, |(&id, (position, velocity))| {
            let own = Point3d { position: position.0, velocity: velocity.0 };
            let ahead = heading_3d(own.velocity);
            let desired = zones.zone_sums(own, &school, drop).desired(ahead);
            velocity.0 = swimming.turn(ahead, desired, &mut random.stream("noise", id))
                * swimming.speed
                * STEP;
            position.0 += velocity.0;
        });
    }
}

fn rotation(school: Res<SpatialHash3d<Fish>>) -> f64 {
    let fish = school.by_id();
    let first = fish.first().map_or(Vec3::ZERO, |own| own.position);
    // Work relative to one fish, to keep precision when the school is far from the origin.
    let centre = fish.iter().map(|own| own.position - first).sum::<Vec3>() / fish.len() as f32;
    let turning = |own: &Point3d| {
        (own.position - first - centre).normalize_or_zero().cross(own.velocity.normalize_or_zero())
    };
    crowd_3d::mean_length(fish.iter().map(turning))
}

fn focus(world: &World) -> Focus {
    Focus::new(crowd_3d::centre::<Fish>(world), 17.0 * scale(world.resource()))
}

/// Draws a floor grid under the school. The grid is fixed in space, so that it shows the school's
/// motion.
fn draw_frame(InMut(canvas): InMut<Canvas>) {
    let (Focus { centre, radius, .. }, colour) =
        (canvas.projection().focus(), canvas.palette().muted);
    let (floor, spacing) = (centre - Vec3::Y * 0.6 * radius, radius / 4.0);
    for (along, across) in [(Vec3::X, Vec3::Z), (Vec3::Z, Vec3::X)] {
        for line in -4..=4 {
            let aside = line as f32 * spacing - floor.dot(across).rem_euclid(spacing);
            let half = (radius * radius - aside * aside).max(0.0).sqrt();
            let middle = floor + across * aside;
            canvas.line_3d(
                middle - along * half,
                middle + along * half,
                1.0,
                colour.faded(0.35 * half / radius),
            );
        }
    }
    canvas.line_3d(floor, centre, 1.0, colour.faded(0.35));
}

fn draw(InMut(canvas): InMut<Canvas>, school: Res<SpatialHash3d<Fish>>) {
    let (palette, projection) = (canvas.palette(), canvas.projection());
    let motions = school.points().iter().map(|point| (point.position, point.velocity));
    canvas.crowd_3d(motions, LENGTH, palette.background, |velocity| {
        palette.compass(projection.flatten(velocity))
    });
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    school: Res<SpatialHash3d<Fish>>,
    zones: Res<Zones>,
) {
    if let Some(source) = school.source(inspection.entity) {
        let zone_sums = zones
            .zone_sums(school.by_id()[source], &school, |offset| inspection.neighbour_3d(offset));
        for (name, part) in
            ["repulsion", "orientation", "attraction"].into_iter().zip(zone_sums.parts())
        {
            inspection.force_3d(name, part);
        }
    }
}
