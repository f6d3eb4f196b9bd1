//! The components that describe an animal: its species, vital state, physical traits and ancestry.

use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::genome::Genome;

/// The number of ancestors recorded for each animal, which bounds the memory that ancestry takes.
const MAX_ANCESTORS: usize = 8;

/// The population limit. At the limit, births are postponed.
pub(super) const MAX_ANIMALS: usize = 500_000;

/// An animal's species. The discriminant indexes per-species arrays.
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

/// An animal's energy, age and breeding record.
#[derive(Component, Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Vitals {
    /// Stored energy, in internal units (see `ENERGY_SCALE`). The animal dies at 0.
    pub energy: u32,
    /// The animal's age, in steps.
    pub age: u32,
    /// The steps until a hunter can strike again.
    pub rest: u32,
    /// The number of births between a founder and this animal.
    pub generation: u32,
    pub children: u32,
}

/// An animal's phenotype: the physical traits that its genome encodes. It is derived from the
/// genome, so it is not saved.
#[derive(Component, Debug, Clone, Copy)]
pub(super) struct Build {
    /// Relative body size, where 1 is typical. A larger animal takes larger bites and has better
    /// odds in a strike, but turns more slowly.
    pub size: f32,
    /// Top speed, in world units per step.
    pub speed: f32,
    /// Range of sight, in world units.
    pub sight: f32,
    /// Position on the species' colour ring, from 0 to 1. It affects only the picture.
    pub hue: f32,
}

impl Build {
    /// Maps the trait genes to their ranges. Hunters get 25% more speed and sight.
    pub fn of(kind: Kind, genome: &Genome) -> Self {
        let [size, speed, sight, hue] = [0, 1, 2, 3].map(|locus| genome.0[locus]);
        let advantage = if kind == Kind::Hunter { 1.25 } else { 1.0 };
        Self {
            size: 0.6 + size,
            speed: advantage * (1.0 + 2.0 * speed),
            sight: advantage * (25.0 + 100.0 * sight),
            hue,
        }
    }
}

/// An animal's most recent ancestors, starting with its parent.
#[derive(Component, Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Ancestry(pub Vec<Ancestor>);

/// An ancestor's id, and its `[size, hue]` for drawing.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Ancestor(pub Id, pub [f32; 2]);

impl Ancestry {
    /// Returns the ancestry for a child of this ancestry's owner, whose id is `parent` and whose
    /// phenotype is `build`.
    pub fn for_child(&self, parent: Id, build: &Build) -> Self {
        let parent = Ancestor(parent, [build.size, build.hue]);
        Self(std::iter::once(parent).chain(self.0.iter().copied()).take(MAX_ANCESTORS).collect())
    }
}
