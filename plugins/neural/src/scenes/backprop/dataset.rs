//! The parameters that choose the `backprop` scene's dataset.

use biotope_engine::prelude::*;

#[derive(Choice, Clone, Copy, PartialEq)]
pub(super) enum Dataset {
    #[choice(label = "XOR")]
    Xor,
    Circles,
    Moons,
    Spirals,
    Drawn,
    File,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Data")]
pub(super) struct DataChoice {
    /// What there is to learn. Drawn starts with no points, and File uses the input file.
    #[param(default = Dataset::Spirals, restart)]
    pub dataset: Dataset,
    /// How many points the circles, moons or spirals have.
    #[param(default = 400, limits = 0..=20_000, slider = 10..=5_000, log, restart)]
    pub points: u32,
    /// How far those points stray from their curves; the plane is about 2 wide.
    #[param(default = 0.02, limits = 0.0..=10.0, slider = 0.0..=0.4, restart)]
    pub noise: f32,
    /// How many classes the circles, the spirals or a drawing have.
    #[param(default = 2, limits = 2..=6, restart)]
    pub classes: u8,
    /// The name or number of the file's column that holds the classes. If this is empty, it is the
    /// one with a name such as label, class or species, or else the last.
    #[param(default = String::new(), restart)]
    pub label: String,
}
