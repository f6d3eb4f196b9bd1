//! States and pausing: the flock steps only while the game is playing. Press Space to pause or
//! resume.

use bevy::input::common_conditions::input_just_pressed;
use bevy::prelude::*;
use biotope_flocking::prelude::*;

const SKY: Vec2 = Vec2::new(1280.0, 720.0);

#[derive(States, Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Screen {
    #[default]
    Playing,
    Paused,
}

fn main() {
    App::new()
        .insert_resource(Arena::wrapping(SKY.x, SKY.y))
        .add_plugins((DefaultPlugins, GamePlugin, FlockingPlugin))
        .init_state::<Screen>()
        .configure_sets(FixedUpdate, GameSystems::Step.run_if(in_state(Screen::Playing)))
        .add_systems(Startup, spawn)
        .add_systems(Update, (switch.run_if(input_just_pressed(KeyCode::Space)), caption))
        .run();
}

fn spawn(mut commands: Commands, arena: Res<Arena>) {
    commands.spawn((Camera2d, Transform::from_translation((SKY / 2.0).extend(0.0))));
    let mut stream = Stream::seeded(1);
    for _ in 0..200 {
        let bird = Sprite::from_color(Color::srgb(0.34, 0.71, 0.91), vec2(14.0, 4.0));
        let start = (Position(stream.point_in(arena.bounds())), Velocity(stream.direction()));
        commands.spawn((bird, start, Boid::default()));
    }
}

fn switch(screen: Res<State<Screen>>, mut next: ResMut<NextState<Screen>>) {
    next.set(if *screen == Screen::Playing { Screen::Paused } else { Screen::Playing });
}

fn caption(screen: Res<State<Screen>>, clock: Res<Clock>, mut gizmos: Gizmos) {
    let text = format!("{:?} at step {}. Press Space.", screen.get(), clock.step);
    gizmos.text_2d(vec2(SKY.x / 2.0, SKY.y - 40.0), &text, 20.0, Vec2::ZERO, Color::WHITE);
}
