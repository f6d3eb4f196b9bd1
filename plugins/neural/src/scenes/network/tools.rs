//! The pointer tools that edit the `network` scene: add, join, weigh, cut and poke.

use bevy_ecs::system::SystemParam;
use biotope_engine::Notes;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::layout::{ends, places};
use super::{Input, RADIUS, neuron};
use crate::{Connection, Neuron, Signals};

const MAX_NEURONS: usize = 1_000;
const MAX_CONNECTIONS: usize = 10_000;
const MAX_WEIGHT: f32 = 10.0;

/// Maximum distance at which the pointer picks a connection, in world units.
const REACH: f32 = 10.0;

/// Change of weight for each world unit that the pointer is dragged upward.
const WEIGHT_PER_UNIT: f32 = 0.01;

pub(super) fn tools(scene: Scene) -> Scene {
    scene
        .build(|app| _ = app.init_resource::<Hand>().save_resource::<Hand>("hand"))
        .tool("add", "Click to place a neuron. Click one to make it an input, or no longer.", add)
        .tool("join", "Drag from one neuron to another, or click one and then the other.", join)
        .tool("weigh", "Press on a connection, and drag up or down to change its weight.", weigh)
        .tool("cut", "Click a connection to take it away.", cut)
        .tool("poke", "Click a neuron to make it fire.", poke)
}

/// The edit that a tool has in progress between gestures.
#[derive(Resource, Default, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Hand {
    #[default]
    Empty,
    /// A connection being drawn: its source neuron, and the position of its loose end.
    Joining(Id, Vec2),
    /// The connection whose weight is being dragged.
    Weighing(Id),
}

/// The editable network, with hit tests for its neurons and connections.
#[derive(SystemParam)]
struct Editor<'w, 's> {
    neurons: Query<'w, 's, (&'static Id, Entity, &'static Position), With<Neuron>>,
    connections: Query<'w, 's, (&'static Id, Entity, &'static mut Connection)>,
    hand: ResMut<'w, Hand>,
}

impl Editor<'_, '_> {
    fn neuron_at(&self, at: Vec2) -> Option<(Id, Entity)> {
        let all =
            self.neurons.iter().map(|(&id, entity, position)| (position.distance(at), id, entity));
        nearest(all, RADIUS * 1.3)
    }

    fn connection_at(&self, at: Vec2) -> Option<(Id, Entity)> {
        let places = places(self.neurons.iter().map(|(id, _, position)| (id, position)));
        let all = self.connections.iter().filter_map(|(&id, entity, connection)| {
            let [from, to] = ends(connection, &places)?;
            Some((Gesture::drag(from, to).distance(at), id, entity))
        });
        nearest(all, REACH)
    }
}

/// Returns the nearest candidate within `reach`, breaking ties by id. Distances are not negative,
/// so their bits sort in numerical order.
fn nearest(
    candidates: impl Iterator<Item = (f32, Id, Entity)>,
    reach: f32,
) -> Option<(Id, Entity)> {
    let near = candidates.filter(|(distance, ..)| *distance <= reach);
    near.min_by_key(|&(distance, id, _)| (distance.to_bits(), id))
        .map(|(_, id, entity)| (id, entity))
}

fn add(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    mut editor: Editor,
    inputs: Query<(), With<Input>>,
    mut notes: ResMut<Notes>,
) {
    if gesture.from.is_some() {
        return;
    }
    *editor.hand = Hand::Empty;
    match editor.neuron_at(gesture.at) {
        Some((_, entity)) if inputs.contains(entity) => {
            _ = commands.entity(entity).remove::<Input>()
        }
        Some((_, entity)) => _ = commands.entity(entity).insert(Input),
        None if notes.has_room(editor.neurons.count(), MAX_NEURONS, "neurons") => {
            commands.spawn(neuron(gesture.at));
        }
        None => {}
    }
}

fn join(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    mut editor: Editor,
    mut notes: ResMut<Notes>,
) {
    let (is_press, under) =
        (gesture.from.is_none(), editor.neuron_at(gesture.at).map(|(id, _)| id));
    *editor.hand = match (*editor.hand, under) {
        (Hand::Joining(from, _), Some(to)) if from != to => {
            let is_new =
                !editor.connections.iter().any(|(.., old)| (old.from, old.to) == (from, to));
            if is_new && notes.has_room(editor.connections.count(), MAX_CONNECTIONS, "connections")
            {
                commands.spawn(Connection::new(from, to, 1.0));
            }
            Hand::Empty
        }
        (Hand::Joining(from, _), _) if !is_press => Hand::Joining(from, gesture.at),
        (_, Some(from)) if is_press => Hand::Joining(from, gesture.at),
        _ => Hand::Empty,
    };
}

fn weigh(In(gesture): In<Gesture>, mut editor: Editor) {
    let Some(from) = gesture.from else {
        *editor.hand =
            editor.connection_at(gesture.at).map_or(Hand::Empty, |(id, _)| Hand::Weighing(id));
        return;
    };
    let hand = *editor.hand;
    for (.., mut held) in
        editor.connections.iter_mut().filter(|(id, ..)| hand == Hand::Weighing(**id))
    {
        let weight = held.weight + (gesture.at.y - from.y) * WEIGHT_PER_UNIT;
        held.weight = weight.clamp(-MAX_WEIGHT, MAX_WEIGHT);
    }
}

fn cut(In(gesture): In<Gesture>, mut commands: Commands, mut editor: Editor) {
    *editor.hand = Hand::Empty;
    if let Some((_, entity)) = editor.connection_at(gesture.at).filter(|_| gesture.from.is_none()) {
        commands.entity(entity).despawn();
    }
}

fn poke(
    In(gesture): In<Gesture>,
    mut editor: Editor,
    mut neurons: Query<&mut Neuron>,
    signals: Res<Signals>,
) {
    *editor.hand = Hand::Empty;
    let poked = editor.neuron_at(gesture.at).filter(|_| gesture.from.is_none());
    if let Some(mut neuron) = poked.and_then(|(_, entity)| neurons.get_mut(entity).ok()) {
        neuron.sum = neuron.sum.max(signals.threshold + 0.1);
    }
}
