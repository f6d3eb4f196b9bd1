//! Species that need no file. Each starts as a few bumps, which its rule shapes into the creature.

use biotope_engine::Item;

use super::body::Body;

pub(super) const DEFAULT: &str = "Orbium";

struct Entry {
    name: &'static str,
    note: &'static str,
    growth: [f64; 2],
    radius: f64,
    kernels: &'static str,
    /// One for each channel.
    bodies: &'static [Body],
}

static ENTRIES: &[Entry] = &[
    Entry {
        name: DEFAULT,
        note: "Lenia's glider. Bert Chan, 2015.",
        growth: [0.15, 0.015],
        radius: 18.0,
        kernels: "",
        bodies: &[Body::Bumps(&[
            [0.02, 0.0, 0.32, 0.97],
            [0.35, 0.0, 0.49, 0.48],
            [0.36, 0.33, 0.71, 0.42],
            [0.36, -0.33, 0.71, 0.42],
        ])],
    },
    Entry {
        name: "Gyrorbium",
        note: "A lopsided Orbium, which swims in circles. Bert Chan.",
        growth: [0.156, 0.0224],
        radius: 18.0,
        kernels: "",
        bodies: &[Body::Bumps(&[
            [0.55, -0.05, 0.78, 0.47],
            [0.4, -0.44, 0.55, 0.71],
            [0.55, 0.02, 0.32, 0.72],
            [0.17, -0.37, 0.47, 0.55],
        ])],
    },
    Entry {
        name: "Scutium",
        note: "A glider with a thick shield. Bert Chan.",
        growth: [0.29, 0.045],
        radius: 18.0,
        kernels: "",
        bodies: &[Body::Bumps(&[
            [0.0, 0.0, 0.74, 0.64],
            [0.79, 0.0, 0.5, 0.74],
            [-0.34, 0.32, 0.56, 0.34],
            [-0.34, -0.32, 0.56, 0.34],
        ])],
    },
    Entry {
        name: "Noise",
        note: "Random cells, under a rule that lets them spread.",
        growth: [0.26, 0.042],
        radius: 12.0,
        kernels: "",
        bodies: &[Body::Noise],
    },
];

pub(super) fn items() -> impl Iterator<Item = Item> {
    ENTRIES.iter().map(|entry| {
        Item::new(entry.name, entry.note)
            .setting("growth_centre", entry.growth[0])
            .setting("growth_width", entry.growth[1])
            .setting("growth", "polynomial")
            .setting("radius", entry.radius)
            .setting("rings", "1")
            .setting("kernel", "polynomial")
            .setting("time_scale", 10.0)
            .setting("kernels", entry.kernels)
    })
}

pub(super) fn bodies(name: &str) -> Option<&'static [Body]> {
    ENTRIES.iter().find(|entry| entry.name == name).map(|entry| entry.bodies)
}
