//! The `network` scene: an editable network of integrate-and-fire neurons, with visible pulses.

mod layout;
mod picture;
mod tools;

use biotope_engine::math::direction_in_turns;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Result, Selectable, Table};
use serde::{Deserialize, Serialize};

use super::{BOARD, format_sizes, parse_layer_sizes};
use crate::{Connection, NeuralPlugin, Neuron, Signals};

/// A neuron's radius on the board.
const RADIUS: f32 = 17.0;

pub(crate) fn scene() -> Scene {
    Scene::new("network", "Pulses in a network", "Neurons fill up, fire, and pass it on.")
        .look_for(
            "The neurons with green rims are fed at random. Each neuron fills with what arrives, \
             and above 1 it fires its sum along every connection, times that one's weight. Thick \
             lines weigh more, and orange ones hold their receiver back.",
        )
        .try_this("Add neurons and join them. Join one back to an earlier one: can you make a loop that never stops?")
        .rule(&[
            "a neuron adds up the pulses that arrive",
            "if its sum is above {threshold}:",
            "  send sum × weight along each connection",
            "  sum = 0",
            "a pulse covers {easing} of its remaining way in each step",
        ])
        .keywords("spiking neurons brain synapses integrate and fire ai")
        .credit("Daniel Shiffman, The Nature of Code.")
        .board(BOARD)
        .plugin(NeuralPlugin)
        .build(|app| _ = app.save_component::<Input>("input"))
        .params(Signals::default())
        .params(Wiring::default())
        .checks("layers", |text| sizes(text).map(|sizes| format_sizes(&sizes)))
        .spawn(spawn)
        .tune(tidy)
        .step(Stage::Decide, feed)
        .with(tools::tools)
        .with(picture::picture)
        .inspect(inspect)
        .counter("pulses", "The number of pulses in flight.", pulses)
        .counter("firings", "How often the present neurons have fired, in all.", firings)
        .counter("neurons", "The number of neurons.", |all: Query<&Neuron>| all.count() as u64)
        .counter("connections", "The number of connections.", |all: Query<&Connection>| all.count() as u64)
        .table(table)
        .show(&["pulses"])
        .preset("simple", "Four neurons, slowly enough to follow each sum.", "layers=1,2,1 inhibition=0 strength=0.7 easing=0.06 feed_every=45")
        .preset("storm", "A deep, wide network, fed fast.", "layers=5,9,11,11,9,5 strength=0.3 feed_every=12")
        .preset("ring", "A loop that amplifies: one pulse runs for ever.", "layers=14 shape=ring strength=1.4 inhibition=0 feed_every=0 easing=0.2")
        .preset("blank", "Two neurons to build on.", "layers=1,1 inhibition=0")
        .thumbnail_at(262)
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Shape {
    Columns,
    Ring,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Wiring")]
struct Wiring {
    /// How often each input neuron is fed a random amount from 0 to 1; 0 never feeds them.
    #[param(default = 15, limits = 0..=1_000_000, slider = 0..=120, unit = "steps")]
    feed_every: u32,
    /// The number of neurons in each layer at the start. The first layer's are the inputs.
    #[param(default = "3,5,6,5,2".to_owned(), restart)]
    layers: String,
    /// Layers from left to right, or all the neurons in one ring with the first about to fire.
    #[param(default = Shape::Columns, restart)]
    shape: Shape,
    /// The mean size of a starting weight.
    #[param(default = 0.4, limits = 0.0..=3.0, slider = 0.0..=2.0, restart)]
    strength: f32,
    /// The share of the starting weights that are negative.
    #[param(default = 0.15, limits = 0.0..=1.0, restart)]
    inhibition: f32,
}

/// Marks an input neuron, which receives random stimuli.
#[derive(Component, Serialize, Deserialize)]
struct Input;

fn sizes(text: &str) -> Result<Vec<usize>> {
    parse_layer_sizes(text, 12, 16)
}

fn neuron(at: Vec2) -> impl Bundle {
    (Neuron::default(), Position(at), Draggable::within(RADIUS), Removable)
}

fn spawn(mut commands: Commands, wiring: Res<Wiring>, random: Random) -> Outcome {
    let sizes = sizes(&wiring.layers)?;
    let layers = match wiring.shape {
        Shape::Columns => columns(&sizes),
        Shape::Ring => ring(sizes.iter().sum()),
    };
    let mut ids: Vec<Vec<Id>> = Vec::new();
    let mut next = 0;
    for places in &layers {
        let members: Vec<Id> = (next..).take(places.len()).map(Id).collect();
        for (&id, &place) in members.iter().zip(places) {
            let mut entity = commands.spawn((id, neuron(place)));
            entity.insert_if(Input, || ids.is_empty());
            let charged = Neuron { sum: 1.1, ..Neuron::default() };
            entity.insert_if(charged, || ids.is_empty() && wiring.shape == Shape::Ring);
        }
        next += places.len() as u64;
        ids.push(members);
    }
    if wiring.shape == Shape::Ring && ids.len() > 1 {
        ids.push(ids[0].clone());
    }
    let mut stream = random.stream("weights", Id(0));
    let spread = if wiring.shape == Shape::Ring { 0.0 } else { 0.9 };
    for pair in ids.windows(2) {
        for (&from, &to) in pair[0].iter().flat_map(|from| pair[1].iter().map(move |to| (from, to)))
        {
            let size = wiring.strength * (1.0 + stream.range(-spread..spread));
            let weight = if stream.chance(wiring.inhibition) { -size } else { size };
            commands.spawn(Connection::new(from, to, weight));
        }
    }
    Ok(())
}

/// Returns the neurons' positions by layer, with the layers as columns from left to right.
fn columns(sizes: &[usize]) -> Vec<Vec<Vec2>> {
    let from_middle = |number: usize, of: usize| number as f32 - (of - 1) as f32 / 2.0;
    let across = (820.0 / (sizes.len().max(2) - 1) as f32).min(300.0);
    let column = |(layer, &size): (usize, &usize)| {
        let gap = vec2(across, -(440.0 / size as f32).min(120.0));
        let offset =
            |neuron: usize| vec2(from_middle(layer, sizes.len()), from_middle(neuron, size));
        (0..size).map(|neuron| vec2(480.0, 240.0) + offset(neuron) * gap).collect()
    };
    sizes.iter().enumerate().map(column).collect()
}

/// Returns the positions of `count` neurons on an ellipse, each as a layer of its own.
fn ring(count: usize) -> Vec<Vec<Vec2>> {
    let outward = |number: usize| direction_in_turns(0.5 - number as f32 / count as f32);
    (0..count)
        .map(|number| vec![vec2(480.0, 240.0) + outward(number) * vec2(330.0, 200.0)])
        .collect()
}

/// Makes new neurons selectable, and despawns the connections of neurons that have been removed.
fn tidy(
    mut commands: Commands,
    neurons: Query<(&Id, Entity, Has<Selectable>), With<Neuron>>,
    connections: Query<(Entity, &Connection)>,
) {
    for (_, entity, _) in neurons.iter().filter(|(.., is_selectable)| !is_selectable) {
        commands.entity(entity).insert(Selectable::within(RADIUS));
    }
    let present: std::collections::HashSet<Id> = neurons.iter().map(|(&id, ..)| id).collect();
    for (entity, connection) in &connections {
        if !(present.contains(&connection.from) && present.contains(&connection.to)) {
            commands.entity(entity).despawn();
        }
    }
}

/// Adds a random stimulus from 0 to 1 to each input neuron, once every `feed_every` steps.
fn feed(
    mut inputs: Query<(&Id, &mut Neuron), With<Input>>,
    wiring: Res<Wiring>,
    clock: Res<Clock>,
    random: Random,
) {
    if (clock.step + 1).is_multiple_of(wiring.feed_every.into()) {
        for (&id, mut neuron) in &mut inputs {
            neuron.sum += random.stream("feed", id).unit();
        }
    }
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    neurons: Query<&Neuron>,
    connections: Query<&Connection>,
) {
    if let Ok(neuron) = neurons.get(inspection.entity) {
        let id = inspection.id;
        inspection.value("sum", format!("{:.3}", neuron.sum));
        inspection.value("firings", neuron.firings);
        inspection.value("senders", connections.iter().filter(|link| link.to == id).count());
        inspection.value("receivers", connections.iter().filter(|link| link.from == id).count());
    }
}

fn pulses(connections: Query<&Connection>) -> u64 {
    connections.iter().map(|connection| connection.pulses.len() as u64).sum()
}

fn firings(neurons: Query<&Neuron>) -> u64 {
    neurons.iter().map(|neuron| neuron.firings).fold(0, u64::saturating_add)
}

fn table(neurons: Query<(&Id, &Position, &Neuron)>) -> Table {
    let rows = || neurons.iter().sort::<&Id>();
    let columns = vec![
        ("id", Column::Whole(rows().map(|(id, ..)| id.0).collect())),
        ("x", Column::Real(rows().map(|(_, position, _)| position.x).collect())),
        ("y", Column::Real(rows().map(|(_, position, _)| position.y).collect())),
        ("sum", Column::Real(rows().map(|(.., neuron)| neuron.sum).collect())),
        ("firings", Column::Whole(rows().map(|(.., neuron)| neuron.firings).collect())),
    ];
    Table::new(columns)
}
