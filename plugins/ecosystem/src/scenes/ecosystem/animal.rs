//! What a creature is made of.

use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::genome::Genome;

/// How many of its forebears a creature remembers. That bounds the memory of all ancestry.
const ANCESTORS: usize = 8;

pub(super) const MAX_ANIMALS: usize = 500_000;

#[derive(Component, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Grazer,
    Hunter,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["grazer", "hunter"][self as usize]
    }
}

#[derive(Component, Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Vitals {
    /// At 0 it is dead.
    pub energy: u32,
    /// In steps.
    pub age: u32,
    /// The steps until a hunter can strike again.
    pub rest: u32,
    pub generation: u32,
    pub children: u32,
}

/// The body that its genes make. It follows from them, so it is not saved.
#[derive(Component, Debug, Clone, Copy)]
pub(super) struct Build {
    /// 1 is usual. A larger one takes larger bites and wins more struggles, but turns more slowly.
    pub size: f32,
    /// In world units per step.
    pub speed: f32,
    /// In world units.
    pub sight: f32,
    pub hue: f32,
}

impl Build {
    pub fn of(kind: Kind, genome: &Genome) -> Self {
        let [size, speed, sight, hue] = [0, 1, 2, 3].map(|locus| genome.0[locus]);
        let edge = if kind == Kind::Hunter { 1.25 } else { 1.0 };
        Self {
            size: 0.6 + size,
            speed: edge * (1.0 + 2.0 * speed),
            sight: edge * (25.0 + 100.0 * sight),
            hue,
        }
    }
}

/// Its parent first.
#[derive(Component, Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Ancestry(pub Vec<Ancestor>);

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Ancestor(pub Id, pub [f32; 2]);

impl Ancestry {
    /// That of a child of the creature who has this one. Each is kept with its size and hue.
    pub fn for_child(&self, parent: Id, build: &Build) -> Self {
        let parent = Ancestor(parent, [build.size, build.hue]);
        Self(std::iter::once(parent).chain(self.0.iter().copied()).take(ANCESTORS).collect())
    }
}
