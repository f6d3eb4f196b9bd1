//! The built-in courses and the platforms that the user adds, from which the `Terrain` is built.

use biotope_engine::files::Loaded;
use biotope_engine::params::{Spec, Tunable};
use biotope_engine::prelude::*;
use biotope_engine::{Notes, Perlin, Result, Seed, Stream};
use serde::{Deserialize, Serialize};

use crate::file::conditions::{Condition, HILL_SEED, KEYS};
use crate::physics::{MAX_PLATFORM_DISTANCE, MAX_PLATFORMS};
use crate::scenes::starting_bodies::InputCreature;
use crate::scenes::task::Task;
use crate::{Body, CreaturesPlugin, Physics, Terrain};

/// The x coordinate of the finish, in world units. The ground continues beyond it.
pub(crate) const LENGTH: f32 = 5_000.0;

pub(crate) const PLATFORM_TOOL: &str = "platform";
/// The x coordinate of the first step or hurdle, in world units. Hills start at half of it.
const RUN_UP: f32 = 250.0;

/// The minimum spacing of obstacles, in world units.
const MIN_SPACING: f32 = 40.0;

/// The width of a hurdle, and the minimum size of a drawn platform, in world units.
const MIN_THICKNESS: f32 = 8.0;

/// The distance between two of the random heights of rough ground, in world units.
const BUMP_WIDTH: f32 = 32.0;

/// The distance from the mountain's foot at which its height is `hill_height`, in world units.
const FOOTHILLS: f32 = 400.0;

/// Adds the physics, the course parameters and the platform tool to a scene.
pub(crate) fn course(scene: Scene) -> Scene {
    scene
        .plugin(CreaturesPlugin)
        .build(|app| {
            app.insert_resource(Arena::open(LENGTH, 500.0))
                .init_resource::<Course>()
                .init_resource::<Stroke>()
                .save_component::<Platform>("platform")
                .save_resource::<Stroke>("platform_stroke");
        })
        .params(Layout::default())
        .only_when("course", &["steps", "hurdles", "rough"], &["obstacle_height"])
        .only_when("course", &["hills", "mountain"], &["hill_height"])
        .only_when("course", &["steps", "hurdles", "hills"], &["spacing"])
        .params(Physics::default())
        .spawn(spawn_input_platforms)
        .spawn(update_terrain)
        .tune(update_terrain)
        .step(Stage::Index, update_terrain)
        .tool(PLATFORM_TOOL, "Drag to place a solid box on the course.", draw_platform)
}

/// The built-in types of course.
#[derive(Choice, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Plan {
    Flat,
    Steps,
    Hurdles,
    Hills,
    Rough,
    Water,
    Mountain,
}

/// The parameters of the built-in course.
#[derive(Resource, Params, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[params(group = "Course")]
struct Layout {
    /// What the ground is like. The Platform tool adds to it.
    #[param(default = Plan::Flat)]
    course: Plan,
    /// How high a step or a hurdle is. The bumps of rough ground are up to three times as high.
    #[param(default = 15.0, limits = 0.0..=1000.0, slider = 0.0..=80.0, unit = "units")]
    obstacle_height: f32,
    /// About how high the hills are, and how high the mountain is 400 units from its foot.
    #[param(default = 80.0, limits = 0.0..=1000.0, slider = 0.0..=250.0, unit = "units")]
    hill_height: f32,
    /// How far it is from one step, hurdle or slope to the next.
    #[param(default = 200.0, limits = MIN_SPACING..=5000.0, slider = 40.0..=600.0, unit = "units")]
    spacing: f32,
}

/// A solid box, centred on its entity's position.
#[derive(Component, Serialize, Deserialize)]
struct Platform {
    half_size: Vec2,
}

/// The point at which the platform being drawn was started. That platform has the highest id.
#[derive(Resource, Default, Serialize, Deserialize)]
struct Stroke(Option<Vec2>);

/// The inputs that determine a [`Terrain`]. The resource describes the current course, and each
/// champion keeps a copy of the one that it was scored on.
#[derive(Resource, Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Course {
    layout: Layout,
    seed: u64,
    pub platforms: Vec<Rect>,
}

/// The parameters of a course and its physics. Each spec's default is the parameter's value there.
fn condition_specs(layout: &Layout, physics: &Physics) -> Vec<Spec> {
    [layout.specs(), physics.specs()].concat()
}

/// Adds parameter settings to a loaded file: the conditions that it states, and then any that its
/// body implies.
pub(crate) fn with_conditions(
    mut loaded: Loaded,
    conditions: &[Condition],
    body: &Body,
) -> Result<Loaded> {
    let implied = Task::implied_by(body).conditions(&Body::default());
    let conditions = Vec::from_iter(conditions.iter().cloned().chain(implied));
    for spec in
        [Task::default().specs(), condition_specs(&Layout::default(), &Physics::default())].concat()
    {
        if let Some(Condition { value, .. }) = conditions.iter().find(|own| own.key == spec.name) {
            loaded = match spec.accept(&value.as_str().into())? {
                value if value == spec.default => loaded.stating_default(spec.name),
                value => loaded.setting(spec.name, value),
            };
        }
    }
    Ok(loaded)
}

impl Course {
    /// Returns this course and `physics` as conditions for a creature's file.
    pub fn conditions(&self, physics: &Physics) -> Vec<Condition> {
        let specs = condition_specs(&self.layout, physics);
        let value = |key: &str| match specs.iter().find(|spec| spec.name == key) {
            Some(spec) => Some(spec.default.to_string()),
            None => {
                let is_random = matches!(self.layout.course, Plan::Hills | Plan::Rough);
                (key == HILL_SEED && is_random).then(|| self.seed.to_string())
            }
        };
        KEYS.into_iter().filter_map(|key| Some(Condition { key, value: value(key)? })).collect()
    }

    /// Whether each trial has a terrain of its own.
    pub fn is_new_in_each_trial(&self) -> bool {
        self.layout.course == Plan::Rough
    }

    /// Returns the course for the trial with the seed `noise`. Only rough ground depends on the
    /// seed.
    pub fn of_trial(&self, noise: u64) -> Self {
        Self { seed: if self.is_new_in_each_trial() { noise } else { self.seed }, ..self.clone() }
    }

    /// Generates the terrain, including the user's platforms.
    pub fn terrain(&self) -> Terrain {
        let Layout { course, obstacle_height: height, hill_height, spacing } = self.layout;
        // A saved champion has its own layout, which has not been checked against the parameter
        // limits.
        let spacing = spacing.max(MIN_SPACING);
        let starts =
            (0..).map(|number| RUN_UP + spacing * number as f32).take_while(|&x| x < LENGTH);
        let places = (0..=(LENGTH / Terrain::SPACING) as u32).map(|n| n as f32 * Terrain::SPACING);
        let mut terrain = Terrain::default();
        match course {
            Plan::Flat => {}
            Plan::Water => terrain.is_water = true,
            Plan::Mountain => terrain.hills.extend(places.map(|x| {
                let inland = (x - RUN_UP / 2.0).max(0.0) / FOOTHILLS;
                hill_height * inland * inland
            })),
            Plan::Rough => {
                let track = Stream::seeded(!self.seed);
                let knot = |number: f32| match (RUN_UP / 2.0..LENGTH - BUMP_WIDTH)
                    .contains(&(number * BUMP_WIDTH))
                {
                    true => 3.0 * height * track.after(number as u64).unit(),
                    false => 0.0,
                };
                terrain.hills.extend(places.map(|x| {
                    let (before, share) = ((x / BUMP_WIDTH).floor(), (x / BUMP_WIDTH).fract());
                    knot(before) * (1.0 - share) + knot(before + 1.0) * share
                }));
            }
            // Each step overlaps the next slightly, so that there is no seam.
            Plan::Steps => terrain.boxes.extend((1..).zip(starts).map(|(number, x)| {
                Rect::new(x, 0.0, x + spacing + MIN_THICKNESS, height * number as f32)
            })),
            Plan::Hurdles => {
                terrain.boxes.extend(starts.map(|x| Rect::new(x, 0.0, x + MIN_THICKNESS, height)))
            }
            Plan::Hills => {
                let track = Stream::seeded(self.seed);
                terrain.hills.extend(places.map(|x| {
                    let inland =
                        ((x - RUN_UP / 2.0).min(LENGTH - x) / (2.0 * RUN_UP)).clamp(0.0, 1.0);
                    // Perlin noise, faded in and out at the ends of the course by a smoothstep.
                    let rise = 0.5 + 0.5 * Perlin::along(&track, f64::from(x / spacing)).x;
                    1.5 * hill_height * rise * inland * inland * (3.0 - 2.0 * inland)
                }));
            }
        }
        terrain.boxes.extend(&self.platforms);
        terrain
    }
}

fn platform(area: Rect) -> impl Bundle {
    let half_size = area.half_size();
    (
        Platform { half_size },
        Position(area.center()),
        Draggable::within(half_size.element_sum() / 2.0),
        Removable,
    )
}

/// Spawns the platforms of the input file.
fn spawn_input_platforms(mut commands: Commands, given: Option<Res<InputCreature>>) {
    for &area in given.iter().flat_map(|given| &given.contents.platforms) {
        commands.spawn(platform(area));
    }
}

/// Rebuilds the `Course` and the `Terrain` if the layout, the seed or any platform has changed.
fn update_terrain(
    mut course: ResMut<Course>,
    mut terrain: ResMut<Terrain>,
    platforms: Query<(&Id, &Position, &Platform)>,
    layout: Res<Layout>,
    seed: Res<Seed>,
    given: Option<Res<InputCreature>>,
    mut found: Local<Vec<(Id, Rect)>>,
) {
    let mut conditions = given.iter().flat_map(|given| &given.contents.conditions);
    let stated = conditions.find(|condition| condition.key == HILL_SEED);
    let seed = stated.and_then(|condition| condition.value.parse().ok()).unwrap_or(seed.0);
    let area = |(&id, at, platform): (&Id, &Position, &Platform)| {
        (id, Rect { min: at.0 - platform.half_size, max: at.0 + platform.half_size })
    };
    found.clear();
    found.extend(platforms.iter().map(area));
    found.sort_unstable_by_key(|&(id, _)| id);
    let areas = || found.iter().map(|&(_, area)| area);
    if (course.layout, course.seed) != (*layout, seed)
        || !areas().eq(course.platforms.iter().copied())
    {
        *course = Course { layout: *layout, seed, platforms: areas().collect() };
        *terrain = course.terrain();
    }
}

/// The platform tool: a press spawns a platform, and dragging resizes it.
fn draw_platform(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    platforms: Query<(&Id, Entity), With<Platform>>,
    mut stroke: ResMut<Stroke>,
    mut notes: ResMut<Notes>,
) {
    // Round to whole units, so that the corners convert exactly to a centre and a half size.
    let at = gesture
        .at
        .round()
        .clamp(Vec2::splat(-MAX_PLATFORM_DISTANCE / 2.0), Vec2::splat(MAX_PLATFORM_DISTANCE / 2.0));
    let between = |start: Vec2| {
        let area = Rect::from_corners(start, at);
        platform(Rect::from_center_size(area.center(), area.size().max(Vec2::splat(MIN_THICKNESS))))
    };
    if gesture.from.is_none() {
        stroke.0 = notes.has_room(platforms.count(), MAX_PLATFORMS, "platforms").then_some(at);
        stroke.0.into_iter().for_each(|start| _ = commands.spawn(between(start)));
    } else if let Some((start, (_, newest))) = stroke.0.zip(platforms.iter().max()) {
        commands.entity(newest).insert(between(start));
    }
}
