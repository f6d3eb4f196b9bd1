//! A scene of your own, with the whole window and command line round it.
use biotope_engine::{Catalog, math::direction, prelude::*};
use serde::{Deserialize, Serialize};

#[derive(Resource, Params, Clone)]
struct Rules {
    /// How hard each firefly's clock is pulled toward the swarm's.
    #[param(default = 0.05, limits = 0.0..=1.0, slider = 0.0..=0.1, unit = "radians/step")]
    coupling: f32,
}

#[derive(Component, Serialize, Deserialize)]
struct Firefly {
    phase: f32,
    pace: f32,
}

pub(crate) fn scene() -> Scene {
    Scene::new("fireflies", "Fireflies", "Clocks that pull on one another flash as one.")
        .try_this("Lower the coupling until the swarm falls out of step.")
        .params(Rules::default())
        .params(Population::of(600))
        .params(Arena::open(1200.0, 700.0))
        .build(|app| _ = app.save_component::<Firefly>("firefly"))
        .spawn(spawn)
        .step(Stage::Move, tick)
        .draw(draw)
        .metric("order", "1 when all are in step.", |all: Query<&Firefly>| {
            f64::from(mean(all).length())
        })
}

fn spawn(mut commands: Commands, mut starts: Starts, random: Random) {
    for (id, position, _) in starts.scattered() {
        let mut dice = random.stream("clock", id);
        let firefly = Firefly { phase: dice.range(-3.1..3.1), pace: dice.range(0.06..0.09) };
        commands.spawn((id, position, firefly));
    }
}

fn mean(all: Query<&Firefly>) -> Vec2 {
    all.iter().map(|firefly| direction(firefly.phase)).sum::<Vec2>() / all.count().max(1) as f32
}

fn tick(mut all: Query<&mut Firefly>, rules: Res<Rules>) {
    let pull = mean(all.as_readonly()) * rules.coupling;
    all.iter_mut().for_each(|mut fly| fly.phase += fly.pace + direction(fly.phase).perp_dot(pull));
}

fn draw(InMut(canvas): InMut<Canvas>, all: Query<(&Position, &Firefly)>) {
    for (position, firefly) in all {
        let glow = firefly.phase.cos().max(0.0).powi(4);
        canvas.disc(position.0, 3.0 + 6.0 * glow, canvas.palette().yellow.faded(0.3 + 0.7 * glow));
    }
}

fn main() -> std::process::ExitCode {
    biotope::launch(Catalog::new([Topic::new("mine", "My scenes", "").scene(scene())]))
}
