//! Trails: the recent positions of an agent, drawn as a line that fades with age.

use std::collections::VecDeque;

use bevy_ecs::prelude::*;
use bevy_math::Vec2;
#[cfg(feature = "reflect")]
use bevy_reflect::prelude::{ReflectDefault, ReflectDeserialize, ReflectSerialize};
use serde::{Deserialize, Serialize};

use super::{Canvas, Colour};
use crate::{Arena, Position};

/// The recent positions of an entity, newest first, with breaks where the entity jumped.
///
/// The lab records the positions. A trail is saved with a run, but is excluded from the digest (the
/// hash of the run's state).
#[derive(Component, Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(
    feature = "reflect",
    derive(bevy_reflect::Reflect),
    reflect(opaque, Component, Default, Clone, Serialize, Deserialize)
)]
#[require(Position)]
pub struct Trail(VecDeque<Option<Vec2>>);

impl Trail {
    /// Inserts a break in the trail, like lifting a pen. Call this when the entity teleports.
    pub fn lift(&mut self) {
        self.0.push_front(None);
    }

    /// Adds the newest position, and drops the oldest entries so that at most `max_points` remain.
    #[inline]
    pub fn record(&mut self, position: Vec2, max_points: usize) {
        self.0.truncate(max_points.saturating_sub(1));
        if max_points > 0 {
            self.0.push_front(Some(position));
        }
    }

    /// Removes all recorded positions.
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl Canvas {
    /// Draws trails as lines `width` points wide that fade with age. Each trail starts at its
    /// entity's current position, and `colour` maps a segment's displacement to its colour.
    ///
    /// Points are skipped if the total reaches twice the [shape budget](Self::shape_budget).
    pub fn trails<'a>(
        &mut self,
        trails: impl Iterator<Item = (&'a Position, &'a Trail)> + Clone,
        arena: &Arena,
        width: f32,
        colour: impl Fn(Vec2) -> Colour,
    ) {
        let points: usize = trails.clone().map(|(_, trail)| trail.0.len()).sum();
        let stride = 1 + points / (2 * self.shape_budget()).max(1);
        for (position, Trail(trail)) in trails.filter(|(_, trail)| trail.0.len() >= stride) {
            let (mut newer, mut last, mut skipped) = (Some(position.0), position.0, 0);
            for (age, &older) in trail.iter().enumerate() {
                // A jump of over half the arena is taken to be a wrap-around, and is not drawn.
                let wrapped =
                    older.is_some_and(|older| (older - last).abs().cmpgt(arena.size() / 2.0).any());
                last = older.unwrap_or(last);
                skipped += 1;
                match newer.zip(older).filter(|_| !wrapped) {
                    Some(_) if skipped < stride => continue,
                    Some((to, from)) => {
                        let opacity = 1.0 - age as f32 / trail.len() as f32;
                        self.strip(to, from, width, colour(to - from).faded(opacity));
                    }
                    None => {}
                }
                (newer, skipped) = (older, 0);
            }
        }
    }
}
