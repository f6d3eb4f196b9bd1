//! Neural networks: pulses run through layers of neurons. Hold the pointer over a neuron to
//! stimulate it.

use bevy::prelude::*;
use biotope_neural::prelude::*;

const RADIUS: f32 = 26.0;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, GamePlugin, NeuralPlugin))
        .add_systems(Startup, wire)
        .add_systems(Step, feed.in_set(Stage::Decide))
        .add_systems(Update, draw)
        .run();
}

/// Marks the neurons of the first layer, which receive random input.
#[derive(Component)]
struct Input;

/// Spawns four layers of four neurons, and connects each layer fully to the one before it.
fn wire(mut commands: Commands) {
    commands.spawn(Camera2d);
    let id = |layer: u64, row: u64| Id(10 * layer + row);
    let (layers, rows) = (0..4, 0..4);
    for (layer, row) in layers.flat_map(|layer| rows.clone().map(move |row| (layer, row))) {
        let place = (vec2(layer as f32, row as f32) - 1.5) * vec2(320.0, 160.0);
        commands
            .spawn((id(layer, row), Neuron::default(), Position(place)))
            .insert_if(Input, || layer == 0);
        for from in rows.clone().filter(|_| layer > 0) {
            let link =
                Connection::new(id(layer - 1, from), id(layer, row), 0.2 + 0.05 * from as f32);
            commands.spawn((Id(100 + 100 * layer + 10 * row + from), link));
        }
    }
}

/// Adds input to the neuron under the pointer, and noise to the first layer.
fn feed(
    mut neurons: Query<(&Id, &Position, &mut Neuron, Has<Input>)>,
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    random: Random,
) {
    let in_world = |pixel: Vec2| camera.0.viewport_to_world_2d(camera.1, pixel).ok();
    let pointer = window.cursor_position().and_then(in_world);
    for (&id, position, mut neuron, is_input) in &mut neurons {
        if pointer.is_some_and(|pointer| position.distance(pointer) < RADIUS) {
            neuron.sum += 0.1;
        } else if is_input {
            neuron.sum += random.stream("noise", id).range(-0.08..0.1);
        }
    }
}

fn draw(
    neurons: Query<(&Id, &Position, &Neuron)>,
    connections: Query<&Connection>,
    mut gizmos: Gizmos,
) {
    let place = |wanted: Id| neurons.iter().find(|(id, ..)| **id == wanted).map(|(_, at, _)| at.0);
    for connection in &connections {
        if let Some((from, to)) = place(connection.from).zip(place(connection.to)) {
            gizmos.line_2d(from, to, Color::srgb(0.3, 0.33, 0.38));
            for pulse in &connection.pulses {
                gizmos.circle_2d(to.lerp(from, pulse.remaining), 4.0, Color::srgb(1.0, 0.8, 0.2));
            }
        }
    }
    for (_, position, neuron) in &neurons {
        let colour = Color::hsl(200.0, 0.8, 0.5 + 0.5 * neuron.glow);
        gizmos.circle_2d(position.0, RADIUS + 8.0 * neuron.glow, colour);
        gizmos.circle_2d(position.0, RADIUS * neuron.sum.clamp(0.0, 1.0), colour);
    }
}
