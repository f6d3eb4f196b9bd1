//! The description of a creature's nodes, muscles and bones, and its validation.
//!
//! A [`Body`] is plain data. Files, the editor and evolution all produce bodies, which are then
//! either spawned as entities or scored in a trial.

use std::collections::HashSet;

use biotope_core::prelude::*;
use biotope_core::{Result, refuse};
use serde::{Deserialize, Serialize};

use crate::Brain;

pub(crate) const MAX_NODES: usize = 256;
pub(crate) const MAX_JOINS: usize = 2_048;

/// The limit on the magnitude of a node's coordinates and on a muscle's rest length, in world
/// units.
pub(crate) const MAX_COORDINATE: f32 = 10_000.0;
/// The limit on a muscle's times and on a brain's period, in beats.
pub(crate) const MAX_TIME: u32 = 1_000_000;
const MAX_STRENGTH: f32 = 100.0;

/// The description of a creature: its nodes, the muscles and bones between them, and an optional
/// brain.
///
/// ```
/// use biotope_creatures::prelude::*;
///
/// let muscle = Muscle::new([24.0, 34.0], [20, 50], 0.5);
/// let mut body = Body::new(
///     vec![vec2(0.0, 40.0), vec2(30.0, 40.0), vec2(15.0, 70.0)],
///     vec![Join::muscle([0, 1], muscle)],
/// );
/// assert!(body.check().is_err()); // Node 2 is not attached.
///
/// body.joins.push(Join::bone([1, 2]));
/// assert!(body.check().is_ok());
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Body {
    /// The initial position of each node, in world units. The first node is the head.
    pub nodes: Vec<Vec2>,
    /// The muscles and bones that connect the nodes.
    pub joins: Vec<Join>,
    /// The network that controls the muscles. Without a brain, each muscle follows its own clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub brain: Option<Brain>,
}

/// A connection between two nodes of a [`Body`]: either a muscle or a bone.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "([usize; 2], Option<Muscle>)", into = "([usize; 2], Option<Muscle>)")]
#[non_exhaustive]
pub struct Join {
    /// The indices of the two nodes in [`Body::nodes`].
    pub ends: [usize; 2],
    /// The muscle, or `None` for a bone, which keeps its initial length.
    pub muscle: Option<Muscle>,
}

/// A spring that alternates between two rest lengths, following a periodic clock.
///
/// ```
/// use biotope_creatures::prelude::*;
///
/// // The rest length is 24 for 20 beats, and then 34 for the remaining 30.
/// let muscle = Muscle::new([24.0, 34.0], [50, 20], 0.5);
/// assert_eq!((muscle.switch(), muscle.period()), (20, 50));
/// ```
#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[serde(from = "([f32; 2], [u32; 2], f32)", into = "([f32; 2], [u32; 2], f32)")]
#[non_exhaustive]
pub struct Muscle {
    /// The rest lengths before and after the [switch](Self::switch), in world units.
    pub lengths: [f32; 2],
    /// The switch time and the period, in beats and in either order: the larger is the period.
    pub times: [u32; 2],
    /// The spring constant: force per world unit of stretch, before scaling by
    /// [`Physics::stiffness`](crate::Physics::stiffness).
    pub strength: f32,
}

impl Muscle {
    /// Creates a muscle from its two rest lengths (world units), two times (beats) and strength.
    pub fn new(lengths: [f32; 2], times: [u32; 2], strength: f32) -> Self {
        Self { lengths, times, strength }
    }

    /// Returns the beat of the cycle at which the muscle changes to its second rest length.
    pub fn switch(&self) -> u32 {
        self.times[0].min(self.times[1])
    }

    /// Returns the length of the muscle's cycle, in beats.
    pub fn period(&self) -> u32 {
        self.times[0].max(self.times[1])
    }

    pub(crate) fn check(&self) -> Result<()> {
        if let Some(length) = self.lengths.iter().find(|own| !(0.0..=MAX_COORDINATE).contains(*own))
        {
            refuse!("lengths holds {length}; a length must be from 0 to {MAX_COORDINATE}");
        }
        if let Some(time) = self.times.iter().find(|own| !(1..=MAX_TIME).contains(*own)) {
            refuse!("times holds {time}; a time must be from 1 to {MAX_TIME} beats");
        }
        if !(0.0..=MAX_STRENGTH).contains(&self.strength) {
            refuse!("strength is {}; it must be from 0 to {MAX_STRENGTH}", self.strength);
        }
        Ok(())
    }
}

// Saved runs hold thousands of muscles, so muscles and joins are serialised as tuples, without
// field names.
impl From<([f32; 2], [u32; 2], f32)> for Muscle {
    fn from((lengths, times, strength): ([f32; 2], [u32; 2], f32)) -> Self {
        Self { lengths, times, strength }
    }
}

impl From<Muscle> for ([f32; 2], [u32; 2], f32) {
    fn from(muscle: Muscle) -> Self {
        (muscle.lengths, muscle.times, muscle.strength)
    }
}

impl From<([usize; 2], Option<Muscle>)> for Join {
    fn from((ends, muscle): ([usize; 2], Option<Muscle>)) -> Self {
        Self { ends, muscle }
    }
}

impl From<Join> for ([usize; 2], Option<Muscle>) {
    fn from(join: Join) -> Self {
        (join.ends, join.muscle)
    }
}

impl Join {
    /// Creates a muscle between the nodes with these indices.
    pub fn muscle(ends: [usize; 2], muscle: Muscle) -> Self {
        Self { ends, muscle: Some(muscle) }
    }

    /// Creates a bone between the nodes with these indices.
    pub fn bone(ends: [usize; 2]) -> Self {
        Self { ends, muscle: None }
    }

    /// Validates this join for a body with `nodes` nodes. `taken` holds the pairs of nodes that are
    /// already joined, and this join's pair is added to it.
    pub(crate) fn check(&self, nodes: usize, taken: &mut HashSet<[usize; 2]>) -> Result<()> {
        let [one, other] = self.ends;
        if one.max(other) >= nodes {
            refuse!("there is no node {}; the {nodes} nodes are numbered from 0", one.max(other));
        }
        if one == other {
            refuse!("node {one} is joined to itself; a muscle or bone needs two nodes");
        }
        if !taken.insert([one.min(other), one.max(other)]) {
            refuse!("nodes {one} and {other} are joined twice; a pair may have one muscle or bone");
        }
        self.muscle.map_or(Ok(()), |muscle| muscle.check())
    }
}

impl Body {
    /// Creates a body with no brain. Call [`check`](Self::check) to validate it.
    pub fn new(nodes: Vec<Vec2>, joins: Vec<Join>) -> Self {
        Self { nodes, joins, brain: None }
    }

    /// Validates the body, and returns an error that describes the first problem.
    ///
    /// Every node needs a muscle or a bone, no pair of nodes may be joined twice, there must be at
    /// least one muscle, all numbers must be within their limits, and any brain must fit the body.
    pub fn check(&self) -> Result<()> {
        self.check_parts()?;
        if self.nodes.is_empty() {
            refuse!("there are no nodes; a creature needs two, and a muscle between them");
        }
        if let Some(node) = self.loose_nodes().next() {
            refuse!("node {node} has no muscle; every node needs a muscle or a bone");
        }
        if self.muscles().next().is_none() {
            refuse!("there are only bones; a creature needs a muscle");
        }
        self.brain.as_ref().map_or(Ok(()), |brain| brain.check(self))
    }

    /// Validates the counts, the coordinates and each join. Even an unfinished drawing must pass
    /// these checks.
    pub(crate) fn check_parts(&self) -> Result<()> {
        check_counts(self.nodes.len(), self.joins.len())?;
        let is_near = |node: &Vec2| node.abs().cmple(Vec2::splat(MAX_COORDINATE)).all();
        if let Some(node) = self.nodes.iter().position(|node| !is_near(node)) {
            refuse!(
                "node {node} is too far out; coordinates go from -{MAX_COORDINATE} to {MAX_COORDINATE}"
            );
        }
        let mut taken = HashSet::new();
        self.joins.iter().try_for_each(|join| join.check(self.nodes.len(), &mut taken))
    }

    /// Iterates over the body's muscles, in the order of [`joins`](Self::joins).
    pub fn muscles(&self) -> impl Iterator<Item = &Muscle> {
        self.joins.iter().filter_map(|join| join.muscle.as_ref())
    }

    /// Iterates over the node indices of each muscle, in the order of [`muscles`](Self::muscles).
    pub(crate) fn muscle_ends(&self) -> impl Iterator<Item = [usize; 2]> {
        self.joins.iter().filter(|join| join.muscle.is_some()).map(|join| join.ends)
    }

    /// A copy of this body with another brain, or with none.
    #[must_use]
    pub fn with_brain(&self, brain: Option<Brain>) -> Self {
        Self { nodes: self.nodes.clone(), joins: self.joins.clone(), brain }
    }

    /// Returns a copy of this body with its muscles replaced, in order, by `muscles`.
    pub(crate) fn with_muscles(&self, muscles: impl IntoIterator<Item = Muscle>) -> Self {
        let mut body = self.clone();
        let places = body.joins.iter_mut().filter_map(|join| join.muscle.as_mut());
        places.zip(muscles).for_each(|(place, muscle)| *place = muscle);
        body
    }

    /// Iterates over the indices of the nodes that have no muscle or bone.
    pub(crate) fn loose_nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|node| !self.joins.iter().any(|join| join.ends.contains(node)))
    }

    /// Returns the initial distance between two nodes, in world units.
    pub(crate) fn span(&self, [one, other]: [usize; 2]) -> f32 {
        self.nodes[one].distance(self.nodes[other])
    }

    /// Returns the index of the join between two nodes, in either direction.
    pub(crate) fn join_between(&self, [one, other]: [usize; 2]) -> Option<usize> {
        self.joins.iter().position(|join| join.ends == [one, other] || join.ends == [other, one])
    }

    /// Removes a node with its muscles and bones, and renumbers the later nodes.
    pub(crate) fn remove_node(&mut self, node: usize) {
        self.nodes.remove(node);
        self.joins.retain(|join| !join.ends.contains(&node));
        let ends = self.joins.iter_mut().flat_map(|join| &mut join.ends);
        ends.for_each(|end| *end -= usize::from(*end > node));
    }

    /// Returns the number of connected components of the body.
    pub(crate) fn pieces(&self) -> usize {
        let mut piece: Vec<usize> = (0..self.nodes.len()).collect();
        for join in &self.joins {
            let [kept, merged] = join.ends.map(|end| piece[end]);
            piece.iter_mut().filter(|own| **own == merged).for_each(|own| *own = kept);
        }
        piece.iter().enumerate().filter(|(node, own)| node == *own).count()
    }

    /// Describes the body by its part counts, such as "10 nodes, 45 muscles".
    pub(crate) fn summary(&self) -> String {
        let muscles = self.muscles().count();
        let parts =
            [(self.nodes.len(), "node"), (muscles, "muscle"), (self.joins.len() - muscles, "bone")];
        let named = parts
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, part)| format!("{count} {part}{}", if count == 1 { "" } else { "s" }));
        named.collect::<Vec<String>>().join(", ")
    }
}

pub(crate) fn check_counts(nodes: usize, joins: usize) -> Result<()> {
    if nodes > MAX_NODES {
        refuse!("there are {nodes} nodes; the limit is {MAX_NODES}");
    }
    if joins > MAX_JOINS {
        refuse!("there are {joins} muscles and bones; the limit is {MAX_JOINS}");
    }
    Ok(())
}
