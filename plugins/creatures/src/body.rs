//! A creature's plan, and what makes one valid.

use std::collections::HashSet;

use biotope_core::prelude::*;
use biotope_core::{Result, refuse};
use serde::{Deserialize, Serialize};

use crate::Brain;

pub(crate) const MAX_NODES: usize = 256;
pub(crate) const MAX_JOINS: usize = 2_048;

/// The largest coordinate of a node, and the longest that a muscle can want to be, in world units.
pub(crate) const MAX_COORDINATE: f32 = 10_000.0;
pub(crate) const MAX_TIME: u32 = 1_000_000;
const MAX_STRENGTH: f32 = 100.0;

/// Nodes, and what joins them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Body {
    /// Where each node starts, in world units.
    pub nodes: Vec<Vec2>,
    /// Its muscles and bones.
    pub joins: Vec<Join>,
    /// What sets its muscles. Without one, each muscle follows its own clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub brain: Option<Brain>,
}

/// A muscle or a bone.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "([usize; 2], Option<Muscle>)", into = "([usize; 2], Option<Muscle>)")]
#[non_exhaustive]
pub struct Join {
    /// The places of its two nodes in [`Body::nodes`].
    pub ends: [usize; 2],
    /// `None` for a bone, which keeps the length that it starts with.
    pub muscle: Option<Muscle>,
}

/// A spring that switches between two rest lengths.
#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[serde(from = "([f32; 2], [u32; 2], f32)", into = "([f32; 2], [u32; 2], f32)")]
#[non_exhaustive]
pub struct Muscle {
    /// Its rest length before the smaller time, and after it, in world units.
    pub lengths: [f32; 2],
    /// In beats. Its clock returns to 0 on reaching the larger.
    pub times: [u32; 2],
    /// How hard it pulls for each unit that it is stretched.
    pub strength: f32,
}

impl Muscle {
    /// A muscle with these five numbers.
    pub fn new(lengths: [f32; 2], times: [u32; 2], strength: f32) -> Self {
        Self { lengths, times, strength }
    }

    /// The beat of its cycle at which it takes its second length.
    pub fn switch(&self) -> u32 {
        self.times[0].min(self.times[1])
    }

    /// The beats in its cycle.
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

// Saved runs hold thousands of muscles, so these go without their field names.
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
    /// A muscle between two nodes.
    pub fn muscle(ends: [usize; 2], muscle: Muscle) -> Self {
        Self { ends, muscle: Some(muscle) }
    }

    /// A bone between two nodes.
    pub fn bone(ends: [usize; 2]) -> Self {
        Self { ends, muscle: None }
    }

    /// `taken` holds the pairs that have been joined before.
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
    /// A body with these parts, which may not be [valid](Self::check).
    pub fn new(nodes: Vec<Vec2>, joins: Vec<Join>) -> Self {
        Self { nodes, joins, brain: None }
    }

    /// Says why it is not valid, if it is not. Every node needs a muscle or a bone, no pair may
    /// have two, there must be a muscle, and any brain must fit.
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

    /// What holds even of a body that is half drawn.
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

    /// Its muscles, in order.
    pub fn muscles(&self) -> impl Iterator<Item = &Muscle> {
        self.joins.iter().filter_map(|join| join.muscle.as_ref())
    }

    /// The two nodes of each of its muscles, in order.
    pub(crate) fn muscle_ends(&self) -> impl Iterator<Item = [usize; 2]> {
        self.joins.iter().filter(|join| join.muscle.is_some()).map(|join| join.ends)
    }

    /// A copy of this body with another brain, or with none.
    #[must_use]
    pub fn with_brain(&self, brain: Option<Brain>) -> Self {
        Self { nodes: self.nodes.clone(), joins: self.joins.clone(), brain }
    }

    /// The same shape with other numbers in its muscles.
    pub(crate) fn with_muscles(&self, muscles: impl IntoIterator<Item = Muscle>) -> Self {
        let mut body = self.clone();
        let places = body.joins.iter_mut().filter_map(|join| join.muscle.as_mut());
        places.zip(muscles).for_each(|(place, muscle)| *place = muscle);
        body
    }

    pub(crate) fn loose_nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|node| !self.joins.iter().any(|join| join.ends.contains(node)))
    }

    /// How far apart two nodes start, in world units.
    pub(crate) fn span(&self, [one, other]: [usize; 2]) -> f32 {
        self.nodes[one].distance(self.nodes[other])
    }

    pub(crate) fn join_between(&self, [one, other]: [usize; 2]) -> Option<usize> {
        self.joins.iter().position(|join| join.ends == [one, other] || join.ends == [other, one])
    }

    /// Takes its muscles and bones with it.
    pub(crate) fn remove_node(&mut self, node: usize) {
        self.nodes.remove(node);
        self.joins.retain(|join| !join.ends.contains(&node));
        let ends = self.joins.iter_mut().flat_map(|join| &mut join.ends);
        ends.for_each(|end| *end -= usize::from(*end > node));
    }

    /// The number of parts that nothing holds together.
    pub(crate) fn pieces(&self) -> usize {
        let mut piece: Vec<usize> = (0..self.nodes.len()).collect();
        for join in &self.joins {
            let [kept, merged] = join.ends.map(|end| piece[end]);
            piece.iter_mut().filter(|own| **own == merged).for_each(|own| *own = kept);
        }
        piece.iter().enumerate().filter(|(node, own)| node == *own).count()
    }

    /// Such as "10 nodes, 45 muscles".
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
