//! Building a network with the pointer.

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

/// How near the pointer must be to a connection, in world units.
const REACH: f32 = 10.0;

/// How far a drag moves a weight, for each world unit upward.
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

/// What a tool has taken hold of.
#[derive(Resource, Default, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Hand {
    #[default]
    Empty,
    /// A connection that is being drawn from a neuron, and where its loose end is.
    Joining(Id, Vec2),
    Weighing(Id),
}

#[derive(SystemParam)]
struct Parts<'w, 's> {
    neurons: Query<'w, 's, (&'static Id, Entity, &'static Position), With<Neuron>>,
    connections: Query<'w, 's, (&'static Id, Entity, &'static mut Connection)>,
    hand: ResMut<'w, Hand>,
}

impl Parts<'_, '_> {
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

fn nearest(things: impl Iterator<Item = (f32, Id, Entity)>, reach: f32) -> Option<(Id, Entity)> {
    let near = things.filter(|(distance, ..)| *distance <= reach);
    near.min_by_key(|&(distance, id, _)| (distance.to_bits(), id))
        .map(|(_, id, entity)| (id, entity))
}

fn add(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    mut parts: Parts,
    inputs: Query<(), With<Input>>,
    mut notes: ResMut<Notes>,
) {
    if gesture.from.is_some() {
        return;
    }
    *parts.hand = Hand::Empty;
    match parts.neuron_at(gesture.at) {
        Some((_, entity)) if inputs.contains(entity) => {
            _ = commands.entity(entity).remove::<Input>()
        }
        Some((_, entity)) => _ = commands.entity(entity).insert(Input),
        None if notes.has_room(parts.neurons.count(), MAX_NEURONS, "neurons") => {
            commands.spawn(neuron(gesture.at));
        }
        None => {}
    }
}

fn join(
    In(gesture): In<Gesture>,
    mut commands: Commands,
    mut parts: Parts,
    mut notes: ResMut<Notes>,
) {
    let (is_press, under) = (gesture.from.is_none(), parts.neuron_at(gesture.at).map(|(id, _)| id));
    *parts.hand = match (*parts.hand, under) {
        (Hand::Joining(from, _), Some(to)) if from != to => {
            let is_new =
                !parts.connections.iter().any(|(.., old)| (old.from, old.to) == (from, to));
            if is_new && notes.has_room(parts.connections.count(), MAX_CONNECTIONS, "connections") {
                commands.spawn(Connection::new(from, to, 1.0));
            }
            Hand::Empty
        }
        (Hand::Joining(from, _), _) if !is_press => Hand::Joining(from, gesture.at),
        (_, Some(from)) if is_press => Hand::Joining(from, gesture.at),
        _ => Hand::Empty,
    };
}

fn weigh(In(gesture): In<Gesture>, mut parts: Parts) {
    let Some(from) = gesture.from else {
        *parts.hand =
            parts.connection_at(gesture.at).map_or(Hand::Empty, |(id, _)| Hand::Weighing(id));
        return;
    };
    let hand = *parts.hand;
    for (.., mut held) in
        parts.connections.iter_mut().filter(|(id, ..)| hand == Hand::Weighing(**id))
    {
        let weight = held.weight + (gesture.at.y - from.y) * WEIGHT_PER_UNIT;
        held.weight = weight.clamp(-MAX_WEIGHT, MAX_WEIGHT);
    }
}

fn cut(In(gesture): In<Gesture>, mut commands: Commands, mut parts: Parts) {
    *parts.hand = Hand::Empty;
    if let Some((_, entity)) = parts.connection_at(gesture.at).filter(|_| gesture.from.is_none()) {
        commands.entity(entity).despawn();
    }
}

fn poke(
    In(gesture): In<Gesture>,
    mut parts: Parts,
    mut neurons: Query<&mut Neuron>,
    signals: Res<Signals>,
) {
    *parts.hand = Hand::Empty;
    let poked = parts.neuron_at(gesture.at).filter(|_| gesture.from.is_none());
    if let Some(mut neuron) = poked.and_then(|(_, entity)| neurons.get_mut(entity).ok()) {
        neuron.sum = neuron.sum.max(signals.threshold + 0.1);
    }
}
