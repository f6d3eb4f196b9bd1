//! The tools that edit the user's body. Each change restarts the race.

use biotope_engine::prelude::*;
use biotope_engine::{Error, Notes};
use serde::{Deserialize, Serialize};

use super::line_up;
use crate::body::{MAX_COORDINATE, MAX_JOINS, MAX_NODES};
use crate::scenes::task::{Controller, Task};
use crate::{Body, Brain, Join, Muscle};

pub(super) const TOOLS: [&str; 4] = ["muscle", "bone", "move", "erase"];

/// The pointer's pick radius for a node, in world units.
const NODE_REACH: f32 = 8.0;
/// The pointer's pick radius for a muscle or a bone, in world units.
const JOIN_REACH: f32 = 3.5;

/// The strength of a newly drawn muscle.
const NEW_MUSCLE_STRENGTH: f32 = 2.0;
/// The period of a body's first muscle, in beats. Later muscles copy the first one's period.
const FIRST_PERIOD: u32 = 48;

pub(super) fn editor(scene: Scene) -> Scene {
    let [muscle, bone, shift, erase] = TOOLS;
    scene
        .build(|app| _ = app.init_resource::<Draft>().save_resource::<Draft>("draft"))
        .audit(check_restored)
        .tool(
            muscle,
            "Drag to draw a muscle, or click one to tune it.",
            |In(gesture): In<Gesture>, world: &mut World| {
                edit(world, |draft, notes| draft.join(gesture, true, notes))
            },
        )
        .action("clear", "Start from an empty board.", |world: &mut World| {
            edit(world, |draft, _| *draft = Draft::default())
        })
        .tool(bone, "Drag to draw a rigid bone.", |In(gesture): In<Gesture>, world: &mut World| {
            edit(world, |draft, notes| draft.join(gesture, false, notes))
        })
        .tool(
            shift,
            "Drag a node, or click a muscle to tune it.",
            |In(gesture): In<Gesture>, world: &mut World| {
                edit(world, |draft, _| draft.shift(gesture))
            },
        )
        .tool(
            erase,
            "Click a node, a muscle or a bone to delete it.",
            |In(gesture): In<Gesture>, world: &mut World| {
                edit(world, |draft, _| draft.erase(gesture))
            },
        )
        .adjusts(
            |world| world.resource::<Draft>().numbers(),
            |world, numbers| edit(world, |draft, _| draft.tune(&numbers)),
        )
}

fn check_restored(draft: Res<Draft>) -> Outcome {
    let held = draft.stroke.iter().map(|stroke| &stroke.body);
    held.chain([&draft.body]).try_for_each(Body::check_parts)?;
    if draft.stroke.as_ref().is_some_and(|stroke| stroke.node >= stroke.body.nodes.len()) {
        Err(Error::input("the saved drawing holds a node that is not there"))?;
    }
    Ok(())
}

/// Applies `change` to the draft. If the body changed, refits its brain and restarts the race.
fn edit(world: &mut World, change: impl FnOnce(&mut Draft, &mut Notes)) -> Outcome {
    let has_changed = world.resource_scope(|world, mut draft: Mut<Draft>| {
        let before = draft.body.clone();
        change(&mut draft, &mut world.resource_mut::<Notes>());
        let has_changed = draft.body.with_brain(None) != before.with_brain(None);
        match has_changed {
            true => draft.refit_brain(&before, world.resource::<Task>().controller),
            false => draft.body.brain = before.brain,
        }
        has_changed
    });
    if has_changed { line_up(world) } else { Ok(()) }
}

/// The user's body, which need not be valid, and the editor's state.
#[derive(Resource, Default, Serialize, Deserialize)]
pub(crate) struct Draft {
    pub body: Body,
    /// The index in `body.joins` of the muscle that is being tuned.
    pub picked: Option<usize>,
    stroke: Option<Stroke>,
}

/// A drag from a node. Each update of the drag is applied to `body`, a copy made at the press.
#[derive(Serialize, Deserialize)]
struct Stroke {
    body: Body,
    node: usize,
}

/// The values of the picked muscle, as parameters for the panel's sliders.
#[derive(Resource, Params, Clone)]
pub(crate) struct Numbers {
    /// Its rest length at the start of each cycle.
    #[param(default = 0.0, limits = 0.0..=MAX_COORDINATE, slider = 0.0..=150.0, unit = "units")]
    first_length: f32,
    /// Its rest length after it has switched.
    #[param(default = 0.0, limits = 0.0..=MAX_COORDINATE, slider = 0.0..=150.0, unit = "units")]
    second_length: f32,
    /// The smaller of the two times is when it switches, and the larger is when it starts again.
    #[param(default = 1, limits = 1..=1_000_000, slider = 1..=220, unit = "beats")]
    first_time: u32,
    /// The smaller of the two times is when it switches, and the larger is when it starts again.
    #[param(default = 1, limits = 1..=1_000_000, slider = 1..=220, unit = "beats")]
    second_time: u32,
    /// How hard it pulls for each unit that it is stretched.
    #[param(default = 0.0, limits = 0.0..=100.0, slider = 0.0..=5.0)]
    strength: f32,
}

impl Draft {
    pub fn numbers(&self) -> Option<Numbers> {
        let muscle = self.body.joins.get(self.picked?)?.muscle?;
        let ([first_length, second_length], [first_time, second_time]) =
            (muscle.lengths, muscle.times);
        Some(Numbers {
            first_length,
            second_length,
            first_time,
            second_time,
            strength: muscle.strength,
        })
    }

    /// Adapts the brain to the edited body. During a drag this starts from the brain as it was at
    /// the press, so that dragging over a muscle does not lose its synapses.
    pub fn refit_brain(&mut self, before: &Body, controller: Controller) {
        let sources = self.stroke.iter().map(|stroke| &stroke.body).chain([before]);
        let mut fitting = sources.filter_map(|body| {
            Some((body, body.brain.as_ref().filter(|own| own.check(body).is_ok())?))
        });
        self.body.brain = match fitting.next() {
            Some((body, brain)) => brain.refitted(body, &self.body).ok(),
            None if controller == Controller::Clock => None,
            None => Brain::imitating(&self.body).ok(),
        };
    }

    fn tune(&mut self, numbers: &Numbers) {
        if let Some(join) = self.picked.and_then(|picked| self.body.joins.get_mut(picked)) {
            let lengths = [numbers.first_length, numbers.second_length];
            join.muscle = Some(Muscle::new(
                lengths,
                [numbers.first_time, numbers.second_time],
                numbers.strength,
            ));
        }
    }

    /// The muscle and bone tools. A press on empty space adds a node. A drag from a node joins it
    /// to another node, or to a new one.
    fn join(&mut self, gesture: Gesture, is_muscle: bool, notes: &mut Notes) {
        if gesture.from.is_none() {
            self.press(gesture.at);
            if self.stroke.is_none() && self.picked.is_none() {
                let node = node_near_or_new(&mut self.body, gesture.at, notes);
                self.stroke = node.map(|node| Stroke { body: self.body.clone(), node });
            }
            return;
        }
        let Some(Stroke { body, node }) = &self.stroke else {
            return;
        };
        (self.body, self.picked) = (body.clone(), None);
        let body = &mut self.body;
        if !notes.has_room(body.joins.len(), MAX_JOINS, "muscles and bones") {
            return;
        }
        let Some(other) = node_near_or_new(body, gesture.at, notes).filter(|other| other != node)
        else {
            return;
        };
        let ends = [*node, other];
        let join =
            if is_muscle { Join::muscle(ends, new_muscle(body, ends)) } else { Join::bone(ends) };
        let place = body.join_between(ends).unwrap_or(body.joins.len());
        match body.joins.get_mut(place) {
            Some(old) if old.muscle.is_some() == is_muscle => {}
            Some(old) => *old = join,
            None => body.joins.push(join),
        }
        self.picked = is_muscle.then_some(place);
    }

    /// The move tool. The moved node's muscles scale their rest lengths with their spans, so that
    /// the body holds its new pose.
    fn shift(&mut self, gesture: Gesture) {
        if gesture.from.is_none() {
            return self.press(gesture.at);
        }
        let Some(Stroke { body: before, node }) = &self.stroke else {
            return;
        };
        let mut body = before.clone();
        body.nodes[*node] = snap_to_board(gesture.at);
        for place in
            (0..before.joins.len()).filter(|&place| before.joins[place].ends.contains(node))
        {
            let ends = before.joins[place].ends;
            let growth = body.span(ends) / before.span(ends).max(1.0);
            if let Some(muscle) = &mut body.joins[place].muscle {
                muscle.lengths = muscle.lengths.map(|length| round_length(length * growth));
            }
        }
        self.body = body;
    }

    fn erase(&mut self, gesture: Gesture) {
        (self.picked, self.stroke) = (None, None);
        if gesture.from.is_some() {
            return;
        }
        if let Some(node) = node_near(&self.body, gesture.at) {
            self.body.remove_node(node);
        } else if let Some(join) = join_near(&self.body, gesture.at, |_| true) {
            self.body.joins.remove(join);
        }
    }

    /// Starts a drag of the node at `at`, or else picks the muscle there.
    fn press(&mut self, at: Vec2) {
        let node = node_near(&self.body, at);
        self.stroke = node.map(|node| Stroke { body: self.body.clone(), node });
        self.picked = join_near(&self.body, at, |join| node.is_none() && join.muscle.is_some());
    }
}

/// Rounds a position to whole units, and clamps it to the allowed area above the ground.
fn snap_to_board(at: Vec2) -> Vec2 {
    at.round().clamp(vec2(-MAX_COORDINATE, 5.0), Vec2::splat(MAX_COORDINATE))
}

/// Rounds a rest length to one decimal place, and caps it at the limit.
fn round_length(length: f32) -> f32 {
    ((length * 10.0).round() / 10.0).min(MAX_COORDINATE)
}

fn nearest(distances: impl Iterator<Item = (usize, f32)>, reach: f32) -> Option<usize> {
    let within = distances.filter(|(_, distance)| *distance <= reach);
    within.min_by(|one, other| one.1.total_cmp(&other.1)).map(|(place, _)| place)
}

fn node_near(body: &Body, at: Vec2) -> Option<usize> {
    nearest(body.nodes.iter().map(|node| node.distance(at)).enumerate(), NODE_REACH)
}

/// Returns the index of the nearest join within reach that `counts` accepts.
fn join_near(body: &Body, at: Vec2, counts: impl Fn(&Join) -> bool) -> Option<usize> {
    let distance = |join: &Join| {
        Gesture::drag(body.nodes[join.ends[0]], body.nodes[join.ends[1]]).distance(at)
    };
    let counted = body.joins.iter().enumerate().filter(|(_, join)| counts(join));
    nearest(counted.map(|(place, join)| (place, distance(join))), JOIN_REACH)
}

fn node_near_or_new(body: &mut Body, at: Vec2, notes: &mut Notes) -> Option<usize> {
    node_near(body, snap_to_board(at)).or_else(|| {
        notes.has_room(body.nodes.len(), MAX_NODES, "nodes").then(|| {
            body.nodes.push(snap_to_board(at));
            body.nodes.len() - 1
        })
    })
}

/// Creates a muscle with the body's period, but out of phase with the previous muscle, so that a
/// newly drawn body moves at once.
fn new_muscle(body: &Body, ends: [usize; 2]) -> Muscle {
    let (period, count) =
        (body.muscles().next().map_or(FIRST_PERIOD, Muscle::period), body.muscles().count());
    let shares = [[1.1, 0.8], [0.8, 1.1]][count % 2];
    let switch = (period * [2, 3, 4][count % 3] / 6).max(1);
    Muscle::new(
        shares.map(|share| round_length(share * body.span(ends))),
        [switch, period],
        NEW_MUSCLE_STRENGTH,
    )
}
