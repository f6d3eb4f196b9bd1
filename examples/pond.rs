//! A small game whose fish are a model: `examples/assets/pond.py`. You are an otter, and have a
//! minute to catch as many as you can. Save a change to the model while you play, and the fish
//! behave differently.

use bevy::prelude::*;
use biotope_inspector::prelude::*;
use biotope_models::prelude::*;

const POND: Vec2 = Vec2::new(1280.0, 720.0);
const ROUND_SECONDS: f32 = 60.0;

/// The otter's speeds while swimming and while lurking, in world units a second, and the reach of
/// its jaws.
const SWIMMING_SPEED: f32 = 260.0;
const LURKING_SPEED: f32 = 90.0;
const REACH: f32 = 22.0;

const CALM: Srgba = Srgba::rgb(0.55, 0.8, 0.95);
const FRIGHTENED: Srgba = Srgba::rgb(1.0, 0.6, 0.15);

#[derive(Component)]
struct Otter;

#[derive(Resource)]
struct Round {
    time: Timer,
    caught: u32,
}

impl Default for Round {
    fn default() -> Self {
        Self { time: Timer::from_seconds(ROUND_SECONDS, TimerMode::Once), caught: 0 }
    }
}

fn main() {
    let assets = AssetPlugin { file_path: "examples/assets".into(), ..default() };
    let is_playing = |round: Res<Round>| !round.time.is_finished();
    App::new()
        .insert_resource(ClearColor(Color::srgb(0.04, 0.17, 0.22)))
        .init_resource::<Round>()
        .add_plugins((DefaultPlugins.set(assets), GamePlugin, ModelsPlugin, InspectorPlugin))
        .configure_sets(FixedUpdate, GameSystems::Step.run_if(is_playing))
        .add_observer(give_sprite)
        .add_systems(Startup, fill_pond)
        .add_systems(Update, (swim, catch).chain().run_if(is_playing))
        .add_systems(Update, (show_fear, show_score, next_round.run_if(not(is_playing))))
        .run();
}

fn fill_pond(
    mut commands: Commands,
    assets: Res<AssetServer>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut colours: ResMut<Assets<ColorMaterial>>,
) {
    commands.spawn(Model::new(assets.load("pond.py")));
    commands.spawn((Camera2d, Transform::from_translation((POND / 2.0).extend(0.0))));
    let mut oval = |size: Vec2, colour: Color, x: f32| {
        let shape = Mesh2d(meshes.add(Ellipse::from_size(size)));
        (shape, MeshMaterial2d(colours.add(colour)), Transform::from_xyz(x, 0.0, 0.1))
    };
    let (fur, face) = (Color::srgb(0.5, 0.33, 0.2), Color::srgb(0.78, 0.62, 0.45));
    commands.spawn((
        Otter,
        Transform::from_translation((POND / 2.0).extend(1.0)),
        Visibility::default(),
        children![
            oval(vec2(44.0, 8.0), fur, -50.0),
            oval(vec2(46.0, 20.0), fur, -20.0),
            oval(vec2(20.0, 17.0), face, 4.0),
        ],
    ));
}

/// Gives each agent a sprite when the model spawns its entity.
fn give_sprite(born: On<Add, ModelAgent>, mut commands: Commands) {
    commands.entity(born.entity).insert(Sprite::from_color(CALM, vec2(13.0, 4.0)));
}

/// Moves the otter, and passes its position to the model as the `pointer`.
fn swim(
    mut otter: Single<&mut Transform, With<Otter>>,
    mut pond: Single<&mut RunningModel>,
    (keys, time): (Res<ButtonInput<KeyCode>>, Res<Time>),
) {
    let axis = |less, more| f32::from(keys.pressed(more)) - f32::from(keys.pressed(less));
    let way = vec2(
        axis(KeyCode::ArrowLeft, KeyCode::ArrowRight),
        axis(KeyCode::ArrowDown, KeyCode::ArrowUp),
    );
    let is_lurking = keys.any_pressed([KeyCode::ShiftLeft, KeyCode::ShiftRight]);
    let stride = if is_lurking { LURKING_SPEED } else { SWIMMING_SPEED } * time.delta_secs();
    let position =
        (otter.translation.xy() + way.normalize_or_zero() * stride).clamp(Vec2::ZERO, POND);
    otter.translation = position.extend(1.0);
    if way != Vec2::ZERO {
        otter.rotation = otter.rotation.slerp(Quat::from_rotation_z(way.to_angle()), 0.3);
    }

    pond.set_pointer(Some(position));
    // An edit may rename what the game asks for, and that should not end the game.
    let lurking = pond.set_variable("otter_is_lurking", is_lurking);
    let splash =
        if keys.just_pressed(KeyCode::Space) { pond.use_tool("splash", position) } else { Ok(()) };
    if let Err(error) = lurking.and(splash) {
        warn_once!("{error}");
    }
}

/// Catches the minnows within reach. Despawning a minnow's entity removes it from the model, and a
/// replacement is spawned far from the otter.
fn catch(
    mut commands: Commands,
    minnows: Query<(Entity, &Transform, &ModelAgent)>,
    (otter, mut pond): (Single<&Transform, With<Otter>>, Single<&mut RunningModel>),
    (mut round, time): (ResMut<Round>, Res<Time>),
) {
    round.time.tick(time.delta());
    let jaws = otter.translation.xy();
    for (entity, _, minnow) in
        minnows.iter().filter(|(_, at, _)| at.translation.xy().distance(jaws) < REACH)
    {
        commands.entity(entity).despawn();
        round.caught += 1;
        if let Err(error) = pond.spawn(minnow.class(), (jaws + POND / 2.0) % POND) {
            warn_once!("{error}");
        }
    }
}

/// Colours each minnow by its `fear` field in the model.
fn show_fear(mut minnows: Query<(&ModelAgent, &mut Sprite)>, pond: Single<&RunningModel>) {
    for (minnow, mut sprite) in &mut minnows {
        let fear: f32 = pond.field(minnow, "fear").unwrap_or(0.0);
        sprite.color = CALM.mix(&FRIGHTENED, fear.clamp(0.0, 1.0)).into();
    }
}

fn next_round(mut round: ResMut<Round>, keys: Res<ButtonInput<KeyCode>>) {
    if keys.just_pressed(KeyCode::Enter) {
        *round = Round::default();
    }
}

fn show_score(round: Res<Round>, mistake: Option<Single<&ModelMistake>>, mut gizmos: Gizmos) {
    let mut write = |text: &str, y: f32, size: f32, colour: Color| {
        gizmos.text_2d(vec2(POND.x / 2.0, y), text, size, Vec2::ZERO, colour);
    };
    let score = match round.time.is_finished() {
        true => format!("You caught {}. Enter plays again.", round.caught),
        false => format!("Caught {}    {:.0} s", round.caught, round.time.remaining_secs().ceil()),
    };
    write(&score, POND.y - 36.0, 20.0, Color::WHITE);
    write(
        "Arrows swim, Shift lurks, Space splashes. Edit pond.py as you play.",
        24.0,
        13.0,
        Color::WHITE,
    );
    if let Some(mistake) = mistake {
        write(
            mistake.0.to_string().lines().next().unwrap_or_default(),
            56.0,
            13.0,
            FRIGHTENED.into(),
        );
    }
}
