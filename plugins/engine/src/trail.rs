//! The lines that agents leave behind.

use std::collections::VecDeque;

use bevy_app::App;
use bevy_ecs::prelude::*;
use bevy_math::Vec2;
use biotope_macros::Params;
use serde::{Deserialize, Serialize};

use crate::canvas::{Canvas, Colour};
use crate::{Arena, Clock, Position, SaveState, Stage, Step};

/// Bounds the memory and drawing time of all trails together. Beyond it each trail is shorter.
const MOST_POINTS: usize = 400_000;

/// A trail keeps every this-many-th position.
const STRIDE: u64 = 3;

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Trails>()
        .save_decoration::<Trail>("trail")
        .add_systems(Step, extend_trails.in_set(Stage::Measure));
}

/// How long every [`Trail`] is.
#[derive(Resource, Params, Debug, Clone)]
#[params(group = "Look")]
#[non_exhaustive]
pub struct Trails {
    /// How far back each trail reaches. Trails never affect the motion; a great many agents
    /// get shorter ones.
    #[param(default = 0, limits = 0..=10_000, slider = 0..=600, unit = "steps")]
    pub trails: u32,
}

impl Trails {
    /// Trails that reach back this many steps.
    pub fn of(steps: u32) -> Self {
        Self { trails: steps }
    }
}

/// Where an entity has been. It is saved with a run, but is no part of its digest.
#[derive(Component, Debug, Clone, Default, Serialize, Deserialize)]
#[require(Position)]
pub struct Trail(VecDeque<Vec2>);

impl Trail {
    /// Draws a line, `width` points wide, that fades away behind the entity at `head`.
    pub fn draw(&self, canvas: &mut Canvas, arena: &Arena, head: Vec2, width: f32, colour: Colour) {
        let mut newer = head;
        for (age, &older) in self.0.iter().enumerate() {
            let strength = 1.0 - age as f32 / self.0.len() as f32;
            let jumped = (older - newer).abs().cmpgt(arena.size() / 2.0).any();
            if !jumped {
                canvas.strip(newer, older, width, colour.faded(strength));
            }
            newer = older;
        }
    }
}

fn extend_trails(
    mut trails: Query<(&Position, &mut Trail)>,
    length: Res<Trails>,
    clock: Res<Clock>,
) {
    if !clock.step.is_multiple_of(STRIDE) {
        return;
    }
    let affordable = MOST_POINTS / trails.iter().len().max(1);
    let points = affordable.min(u64::from(length.trails).div_ceil(STRIDE) as usize);
    for (position, mut trail) in &mut trails {
        trail.0.truncate(points.saturating_sub(1));
        if points > 0 {
            trail.0.push_front(position.0);
        }
    }
}
