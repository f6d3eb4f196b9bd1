//! The line that an agent leaves behind.

use std::collections::VecDeque;

use bevy_ecs::prelude::*;
use bevy_math::Vec2;
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::{ReflectDefault, ReflectDeserialize, ReflectSerialize};
use serde::{Deserialize, Serialize};

use super::{Canvas, Colour};
use crate::{Arena, Position};

/// Where an entity has been. The lab extends it, and saves it with a run but leaves it out of the digest.
#[derive(Component, Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Component, Default, Clone, Serialize, Deserialize)
)]
#[require(Position)]
pub struct Trail(VecDeque<Option<Vec2>>);

impl Trail {
    /// Breaks the line. Call it when the entity jumps.
    pub fn lift(&mut self) {
        self.0.push_front(None);
    }

    /// Adds the newest position, and forgets the oldest beyond `max_points`.
    #[inline]
    pub fn record(&mut self, position: Vec2, max_points: usize) {
        self.0.truncate(max_points.saturating_sub(1));
        if max_points > 0 {
            self.0.push_front(Some(position));
        }
    }

    /// Forgets where the entity has been.
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl Canvas {
    /// Draws trails, each with its entity's position, as lines `width` points wide that fade with
    /// age. `colour` is given the direction of each piece. Many trails are drawn more coarsely.
    pub fn trails<'a>(
        &mut self,
        trails: impl Iterator<Item = (&'a Position, &'a Trail)> + Clone,
        arena: &Arena,
        width: f32,
        colour: impl Fn(Vec2) -> Colour,
    ) {
        let points: usize = trails.clone().map(|(_, trail)| trail.0.len()).sum();
        let coarseness = 1 + points / (2 * self.shape_budget()).max(1);
        for (position, Trail(trail)) in trails.filter(|(_, trail)| trail.0.len() >= coarseness) {
            let (mut newer, mut last, mut skipped) = (Some(position.0), position.0, 0);
            for (age, &older) in trail.iter().enumerate() {
                let wrapped =
                    older.is_some_and(|older| (older - last).abs().cmpgt(arena.size() / 2.0).any());
                last = older.unwrap_or(last);
                skipped += 1;
                match newer.zip(older).filter(|_| !wrapped) {
                    Some(_) if skipped < coarseness => continue,
                    Some((to, from)) => {
                        let strength = 1.0 - age as f32 / trail.len() as f32;
                        self.strip(to, from, width, colour(to - from).faded(strength));
                    }
                    None => {}
                }
                (newer, skipped) = (older, 0);
            }
        }
    }
}
