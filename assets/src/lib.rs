//! Biotope's data, built into whatever uses it: fonts, shaders, the bundled animals and the model library.
//!
//! ```
//! assert!(biotope_assets::animals::FROG.contains("nodes = ["));
//! ```

/// Inter, by Rasmus Andersson, under the SIL Open Font License; and part of Hack, by Source Foundry,
/// under the MIT and Bitstream Vera licences.
pub mod fonts {
    /// For body text, in the window and in pictures.
    pub const REGULAR: &[u8] = include_bytes!("../fonts/Inter-Regular.otf");
    /// For headings.
    pub const SEMI_BOLD: &[u8] = include_bytes!("../fonts/Inter-SemiBold.otf");
    /// For code in the web page: the Latin, Greek and Cyrillic letters of Hack, and common symbols.
    /// The crate's README has the command that makes it.
    pub const CODE_SUBSET: &[u8] = include_bytes!("../fonts/Hack-Subset.ttf");
}

/// The window's shaders, in WGSL.
pub mod shaders {
    /// Draws a canvas's shapes, which are in a storage buffer.
    pub const CANVAS: &str = concat!(
        include_str!("../shaders/canvas.wgsl"),
        include_str!("../shaders/shapes_in_buffer.wgsl")
    );
    /// The same for WebGL2, with the shapes in a texture.
    pub const CANVAS_WEBGL: &str = concat!(
        include_str!("../shaders/canvas.wgsl"),
        include_str!("../shaders/shapes_in_texture.wgsl")
    );
    /// Draws egui's meshes.
    pub const INTERFACE: &str = include_str!("../shaders/interface.wgsl");
}

/// Creatures of nodes and muscles, as the TOML that `Body::from_toml` in `biotope-creatures` reads.
pub mod animals {
    /// A soft chain of triangles.
    pub const CATERPILLAR: &str = include_str!("../animals/caterpillar.toml");
    /// One folded hind leg, and a short arm to land on.
    pub const FROG: &str = include_str!("../animals/frog.toml");
    /// A rigid trunk on four springy legs.
    pub const HOUND: &str = include_str!("../animals/hound.toml");
    /// A small body on two long, jointed legs.
    pub const STRIDER: &str = include_str!("../animals/strider.toml");
    /// A rim of bones, and spokes that shift its hub.
    pub const WHEEL: &str = include_str!("../animals/wheel.toml");
}

/// Models, in the language that `biotope-language` compiles.
pub mod models {
    /// A small one to start from.
    pub const TEMPLATE: &str = include_str!("../models/template.py");
    /// Foraging by scent.
    pub const ANTS: &str = include_str!("../models/ants.py");
    /// Two eyes wired to two wheels.
    pub const BRAITENBERG: &str = include_str!("../models/braitenberg.py");
    /// Susceptible, infected and recovered.
    pub const EPIDEMIC: &str = include_str!("../models/epidemic.py");
    /// Kuramoto's oscillators.
    pub const FIREFLIES: &str = include_str!("../models/fireflies.py");
    /// Percolation.
    pub const FOREST_FIRE: &str = include_str!("../models/forest-fire.py");
    /// Reaction and diffusion.
    pub const GRAY_SCOTT: &str = include_str!("../models/gray-scott.py");
    /// A magnet.
    pub const ISING: &str = include_str!("../models/ising.py");
    /// Kinds that attract and repel unequally.
    pub const PARTICLE_LIFE: &str = include_str!("../models/particle-life.py");
    /// Jones's slime mould.
    pub const PHYSARUM: &str = include_str!("../models/physarum.py");
    /// Self-organised criticality.
    pub const SANDPILE: &str = include_str!("../models/sandpile.py");
    /// Arthur's bar problem.
    pub const EL_FAROL: &str = include_str!("../models/el-farol.py");
    /// An epidemic on a network of contacts.
    pub const VIRUS_NETWORK: &str = include_str!("../models/virus-network.py");
    /// Random exchanges of coins.
    pub const WEALTH: &str = include_str!("../models/wealth.py");
    /// Segregation.
    pub const SCHELLING: &str = include_str!("../models/schelling.py");
    /// Gathering wood chips.
    pub const TERMITES: &str = include_str!("../models/termites.py");
    /// Predation on regrowing grass.
    pub const WOLF_SHEEP: &str = include_str!("../models/wolf-sheep.py");

    /// Foraging on two hills of sugar.
    pub const SUGARSCAPE: &str = include_str!("../models/sugarscape.py");
    /// A crowd that leaves a building.
    pub const EVACUATION: &str = include_str!("../models/evacuation.py");

    /// A genome of forces.
    pub const SMART_ROCKETS: &str = include_str!("../models/smart-rockets.py");
    /// Birds whose brains evolve.
    pub const FLAPPY: &str = include_str!("../models/flappy.py");
    /// Brains that evolve without generations.
    pub const FORAGERS: &str = include_str!("../models/foragers.py");

    /// The name and the content of each data file that those models read.
    pub const DATA: [(&str, &[u8]); 2] = [
        ("sugar-hills.asc", include_bytes!("../models/sugar-hills.asc")),
        ("floor-plan.png", include_bytes!("../models/floor-plan.png")),
    ];

    /// Built-in scenes, written again as models.
    pub mod twins {
        /// The rule of `arrive`.
        pub const ARRIVE: &str = include_str!("../models/twins/arrive.py");
        /// The rule of `bloops`.
        pub const BLOOPS: &str = include_str!("../models/twins/bloops.py");
        /// The rule of `cells`.
        pub const CELLS: &str = include_str!("../models/twins/cells.py");
        /// The rule of `elementary`.
        pub const ELEMENTARY: &str = include_str!("../models/twins/elementary.py");
        /// The rule of `flocking`.
        pub const FLOCKING: &str = include_str!("../models/twins/flocking.py");
        /// The rule of `flow-field`.
        pub const FLOW_FIELD: &str = include_str!("../models/twins/flow-field.py");
        /// The rule of `rockets`.
        pub const ROCKETS: &str = include_str!("../models/twins/rockets.py");
        /// The rule of `seek`.
        pub const SEEK: &str = include_str!("../models/twins/seek.py");
        /// The rule of `vicsek`.
        pub const VICSEK: &str = include_str!("../models/twins/vicsek.py");
        /// The rule of `wander`.
        pub const WANDER: &str = include_str!("../models/twins/wander.py");
    }
}
