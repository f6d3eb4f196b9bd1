//! What living costs, and where all energy has gone.

use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::THOUSAND;
use super::animal::{Build, Kind};

/// A hunter holds this many times the energy of a grazer.
const HUNTER_STORE: f32 = 2.0;

#[derive(Resource, Params, Clone)]
#[params(group = "Costs")]
pub(super) struct Costs {
    /// What being alive costs in 100 steps, for a creature of any size.
    #[param(default = 2.5, limits = 0.0..=1000.0, slider = 0.0..=10.0, unit = "energy")]
    living_cost: f32,
    /// What a size of 1 costs in 100 steps. It grows with the square.
    #[param(default = 2.5, limits = 0.0..=1000.0, slider = 0.0..=10.0, unit = "energy")]
    size_cost: f32,
    /// What a speed of 1 costs in 100 steps: half for having it, and half for using it. It grows with the square.
    #[param(default = 0.6, limits = 0.0..=1000.0, slider = 0.0..=4.0, unit = "energy")]
    speed_cost: f32,
    /// What a sight of 100 costs in 100 steps.
    #[param(default = 1.5, limits = 0.0..=1000.0, slider = 0.0..=10.0, unit = "energy")]
    sight_cost: f32,
    /// What a hunter's costs are multiplied by.
    #[param(default = 1.3, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    hunter_cost: f32,
    /// The energy at which a grazer has a child. A hunter needs twice as much.
    #[param(default = 70.0, limits = 1.0..=100_000.0, slider = 20.0..=400.0, unit = "energy")]
    birth_energy: f32,
    /// The age at which a creature dies, if nothing has killed it.
    #[param(default = 3_000, limits = 1..=1_000_000_000, slider = 500..=20_000, log, unit = "steps")]
    pub lifespan: u32,
}

impl Costs {
    pub fn breeding_energy(&self, kind: Kind) -> f32 {
        self.birth_energy * THOUSAND * if kind == Kind::Hunter { HUNTER_STORE } else { 1.0 }
    }

    /// What one that has no parent is given, on average.
    pub fn start_energy(&self, kind: Kind) -> f32 {
        0.6 * Self::default().breeding_energy(kind)
    }

    #[inline]
    pub fn of_step(&self, kind: Kind, build: &Build, velocity: Vec2) -> u32 {
        let speed = (build.speed * build.speed + velocity.length_squared()) / 2.0;
        let cost = self.living_cost
            + self.size_cost * build.size * build.size
            + self.speed_cost * speed
            + self.sight_cost * build.sight / 100.0;
        (cost * (THOUSAND / 100.0) * if kind == Kind::Hunter { self.hunter_cost } else { 1.0 })
            as u32
    }
}

/// Where energy has come from and gone. What has grown is counted by the meadow.
#[derive(Resource, Debug, Default, Serialize, Deserialize)]
pub(super) struct EnergyLedger {
    /// In the first grass and the founders, and added by hand.
    pub given: u64,
    /// On staying alive.
    pub spent: u64,
    /// In what hunters leave, in those who die of age, and removed by hand.
    pub lost: u64,
    /// From the grass to the grazers.
    pub grazed: u64,
    /// The longest line of descent of each kind.
    pub generations: [u32; 2],
}
