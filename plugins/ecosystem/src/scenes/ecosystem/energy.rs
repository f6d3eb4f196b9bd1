//! Metabolic costs, and the ledger that accounts for all the energy in the ecosystem.

use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::ENERGY_SCALE;
use super::animal::{Build, Kind};

/// The ratio of a hunter's breeding energy to a grazer's.
const HUNTER_ENERGY_RATIO: f32 = 2.0;

/// The parameters of metabolism, breeding and ageing.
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
    /// Returns the energy at which an animal has a child, in internal units.
    pub fn breeding_energy(&self, kind: Kind) -> f32 {
        self.birth_energy
            * ENERGY_SCALE
            * if kind == Kind::Hunter { HUNTER_ENERGY_RATIO } else { 1.0 }
    }

    /// Returns the mean starting energy of an animal with no parent, in internal units. It does not
    /// depend on the current parameters.
    pub fn start_energy(&self, kind: Kind) -> f32 {
        0.6 * Self::default().breeding_energy(kind)
    }

    /// Returns an animal's metabolic cost for one step, in internal units.
    #[inline]
    pub fn step_cost(&self, kind: Kind, build: &Build, velocity: Vec2) -> u32 {
        let speed = (build.speed * build.speed + velocity.length_squared()) / 2.0;
        let cost = self.living_cost
            + self.size_cost * build.size * build.size
            + self.speed_cost * speed
            + self.sight_cost * build.sight / 100.0;
        (cost * (ENERGY_SCALE / 100.0) * if kind == Kind::Hunter { self.hunter_cost } else { 1.0 })
            as u32
    }
}

/// Running totals of the energy flows, in internal units. The meadow counts growth itself.
///
/// Energy is conserved exactly: `given` plus growth equals the energy in grass and animals, plus
/// `spent` and `lost`.
#[derive(Resource, Debug, Default, Serialize, Deserialize)]
pub(super) struct EnergyLedger {
    /// Energy from outside: the initial grass, the founders, and whatever the user has added.
    pub given: u64,
    /// Energy spent on metabolism.
    pub spent: u64,
    /// Energy in the uneaten remains of prey, in animals that died of old age, and in culled ones.
    pub lost: u64,
    /// Energy transferred from the grass to grazers.
    pub grazed: u64,
    /// The highest generation reached by each species, indexed by `Kind`.
    pub generations: [u32; 2],
}
