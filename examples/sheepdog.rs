//! A small game: the dog runs to the pointer. Get every sheep into the pen within a minute, and the
//! next flock is larger.

use std::f32::consts::TAU;

use bevy::prelude::*;
use biotope_flocking::prelude::*;

const FIELD: Vec2 = Vec2::new(1280.0, 720.0);
const PEN: Vec2 = Vec2::new(1040.0, 360.0);
const PEN_RADIUS: f32 = 130.0;
/// The distance within which sheep flee the dog, in world units.
const FEAR_RADIUS: f32 = 170.0;

#[derive(States, Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Phase {
    #[default]
    Herding,
    Won,
    Lost,
}

#[derive(Resource)]
struct Round {
    sheep: usize,
    time: Timer,
}

/// The mesh and the material that all sheep share.
#[derive(Resource)]
struct Fleece(Mesh2d, MeshMaterial2d<ColorMaterial>);

#[derive(Component)]
struct Sheep;

fn main() {
    App::new()
        .insert_resource(ClearColor(Color::srgb(0.2, 0.42, 0.22)))
        .insert_resource(Arena::open(FIELD.x, FIELD.y))
        .insert_resource(Round { sheep: 12, time: Timer::from_seconds(60.0, TimerMode::Once) })
        .add_plugins((DefaultPlugins, GamePlugin, FlockingPlugin))
        .init_state::<Phase>()
        .add_systems(Startup, (build_farm, release_flock).chain())
        .add_systems(Step, (startle, settle).in_set(Stage::Interact))
        .add_systems(Update, (call_dog, keep_score.run_if(in_state(Phase::Herding)), show_score))
        .add_systems(Update, (next_round, release_flock).chain().run_if(wants_next_round))
        .run();
}

fn build_farm(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut colours: ResMut<Assets<ColorMaterial>>,
    mut sight: ResMut<Sight>,
) {
    (sight.radius, sight.separation_radius) = (110.0, 28.0);
    let mut oval = |size: Vec2, colour: Color| {
        (Mesh2d(meshes.add(Ellipse::from_size(size))), MeshMaterial2d(colours.add(colour)))
    };
    commands.spawn((Camera2d, Transform::from_translation((FIELD / 2.0).extend(0.0))));
    let straw = oval(Vec2::splat(2.0 * PEN_RADIUS), Color::srgb(0.62, 0.55, 0.3));
    commands.spawn((straw, Transform::from_translation(PEN.extend(-1.0))));

    // The posts overlap, and leave a gate on the left.
    let post = oval(Vec2::splat(16.0), Color::srgb(0.35, 0.22, 0.12));
    for number in -23..=23 {
        let place = PEN + Vec2::from_angle(number as f32 / 56.0 * TAU) * PEN_RADIUS;
        commands.spawn((post.clone(), Position(place), Obstacle::new(15.0)));
    }
    let dog =
        (Steering::new(7.0, 0.6), Arrive::new(1.0, 80.0), Threat, Position(vec2(80.0, 360.0)));
    commands.spawn((oval(vec2(34.0, 15.0), Color::srgb(0.08, 0.07, 0.07)), dog));
    let (mesh, wool) = oval(vec2(26.0, 18.0), Color::srgb(0.96, 0.95, 0.9));
    commands.insert_resource(Fleece(mesh, wool));
}

fn release_flock(mut commands: Commands, round: Res<Round>, fleece: Res<Fleece>, random: Random) {
    let mut stream = random.stream("flock", Id(0));
    let mut avoid = Avoid::new(0.5);
    (avoid.look_ahead, avoid.clearance) = (10.0, 2.0);
    for _ in 0..round.sheep {
        let start = Position(stream.point_in(Rect::new(280.0, 130.0, 700.0, 590.0)));
        let flocking = (Steering::new(0.3, 0.08), Boid::new(1.6, 0.3, 0.6), Wander::new(0.4));
        let caution = (Flee::new(2.5, FEAR_RADIUS), Contain::new(4.0, 70.0), avoid);
        commands.spawn((Sheep, fleece.0.clone(), fleece.1.clone(), start, flocking, caution));
    }
}

/// Makes the pointer the dog's destination.
fn call_dog(
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    mut dog: Single<&mut Arrive, With<Threat>>,
) {
    let in_world = |pixel: Vec2| camera.0.viewport_to_world_2d(camera.1, pixel).ok();
    dog.point = window.cursor_position().and_then(in_world).or(dog.point);
}

/// Raises a sheep's top speed as the dog comes near, and lets it decay slowly afterwards.
fn startle(
    mut sheep: Query<(&Position, &mut Steering), With<Flee>>,
    dog: Single<&Position, With<Threat>>,
) {
    for (position, mut steering) in &mut sheep {
        let fright = (1.0 - position.distance(dog.0) / FEAR_RADIUS).max(0.0);
        steering.max_speed = (steering.max_speed * 0.985).max(0.3 + 6.0 * fright).min(3.5);
    }
}

/// Stops each sheep that is in the pen from fleeing, and makes it stay there.
fn settle(mut commands: Commands, sheep: Query<(Entity, &Position), With<Flee>>) {
    for (sheep, _) in sheep.iter().filter(|(_, at)| at.distance(PEN) < PEN_RADIUS - 18.0) {
        let at_ease = (Steering::new(0.8, 0.03), Seek::point(0.5, PEN + Vec2::X * 30.0));
        commands.entity(sheep).remove::<Flee>().insert(at_ease);
    }
}

/// Ends the round when every sheep is penned, or when the time is up.
fn keep_score(
    loose: Query<(), With<Flee>>,
    time: Res<Time>,
    mut round: ResMut<Round>,
    mut phase: ResMut<NextState<Phase>>,
) {
    if loose.is_empty() {
        phase.set(Phase::Won);
    } else if round.time.tick(time.delta()).is_finished() {
        phase.set(Phase::Lost);
    }
}

fn show_score(
    loose: Query<(), With<Flee>>,
    round: Res<Round>,
    phase: Res<State<Phase>>,
    mut gizmos: Gizmos,
) {
    let (penned, seconds) =
        (round.sheep.saturating_sub(loose.count()), round.time.remaining_secs());
    let text = match phase.get() {
        Phase::Herding => format!("{penned} of {} sheep in the pen. {seconds:.0} s", round.sheep),
        Phase::Won => format!("All in, with {seconds:.0} s to spare! Click for more sheep."),
        Phase::Lost => "Time is up. Click to try again.".to_owned(),
    };
    gizmos.text_2d(vec2(FIELD.x / 2.0, FIELD.y - 35.0), &text, 22.0, Vec2::ZERO, Color::WHITE);
}

fn wants_next_round(phase: Res<State<Phase>>, buttons: Res<ButtonInput<MouseButton>>) -> bool {
    *phase != Phase::Herding && buttons.just_pressed(MouseButton::Left)
}

fn next_round(
    mut commands: Commands,
    sheep: Query<Entity, With<Sheep>>,
    phase: Res<State<Phase>>,
    mut round: ResMut<Round>,
) {
    sheep.iter().for_each(|sheep| commands.entity(sheep).despawn());
    round.sheep += if *phase == Phase::Won { 8 } else { 0 };
    round.time.reset();
    commands.set_state(Phase::Herding);
}
