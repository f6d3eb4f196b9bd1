//! The built-in Lenia species. Most start as a few bumps, which the rule shapes into the creature.

use biotope_engine::Item;

use super::body::Body;

pub(super) const DEFAULT: &str = "Orbium";

struct Entry {
    name: &'static str,
    note: &'static str,
    /// The growth function's centre and width.
    growth: [f64; 2],
    radius: f64,
    kernels: &'static str,
    /// The initial body in each channel.
    bodies: &'static [Body],
}

const ORBIUM: Body = Body::Bumps(&[
    [0.02, 0.0, 0.32, 0.97],
    [0.35, 0.0, 0.49, 0.48],
    [0.36, 0.33, 0.71, 0.42],
    [0.36, -0.33, 0.71, 0.42],
]);

const SCUTIUM: Body = Body::Bumps(&[
    [0.0, 0.0, 0.74, 0.64],
    [0.79, 0.0, 0.5, 0.74],
    [-0.34, 0.32, 0.56, 0.34],
    [-0.34, -0.32, 0.56, 0.34],
]);

static ENTRIES: &[Entry] = &[
    Entry {
        name: DEFAULT,
        note: "Lenia's glider. Bert Chan, 2015.",
        growth: [0.15, 0.015],
        radius: 18.0,
        kernels: "",
        bodies: &[ORBIUM],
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
        bodies: &[SCUTIUM],
    },
    Entry {
        name: "Noise",
        note: "Random cells, under a rule that lets them spread.",
        growth: [0.26, 0.042],
        radius: 12.0,
        kernels: "",
        bodies: &[Body::Noise],
    },
    Entry {
        name: "Tandem",
        note: "Two gliders in two channels, one on the heels of the other. Found by search.",
        growth: [0.15, 0.015],
        radius: 18.0,
        kernels: "c=0>0 h=0.99 r=1 m=0.15 s=0.0165\n\
            c=0>1 h=0.11 r=0.86 m=0.162 s=0.0192\n\
            c=1>0 h=0.1 r=1 m=0.139 s=0.0154\n\
            c=1>1 h=1 r=0.91 m=0.143 s=0.0153",
        bodies: &[ORBIUM, ORBIUM],
    },
    Entry {
        name: "Convoy",
        note: "A ring in one channel, held in the jaws of a ring in another. Found by search.",
        growth: [0.15, 0.015],
        radius: 18.0,
        kernels: "c=0>0 h=1 r=0.9 m=0.282 s=0.0582\n\
            c=0>1 h=0.1 r=0.8 b=1,0.25 m=0.287 s=0.047\n\
            c=1>0 h=0.35 r=0.97 m=0.347 s=0.0324\n\
            c=1>1 h=1 r=0.96 m=0.279 s=0.0454",
        bodies: &[SCUTIUM, SCUTIUM],
    },
    Entry {
        name: "Firefly",
        note: "Three channels in one small body. Found by search.",
        growth: [0.15, 0.015],
        radius: 18.0,
        kernels: "c=0>0 h=1 r=0.97 m=0.149 s=0.0224\n\
            c=0>1 h=0.39 r=1 m=0.199 s=0.0154\n\
            c=1>1 h=0.45 r=1 m=0.088 s=0.0177\n\
            c=1>2 h=0.1 r=0.81 b=0.25,1 m=0.129 s=0.0248\n\
            c=2>0 h=0.39 r=1 m=0.144 s=0.015\n\
            c=2>2 h=1 r=0.98 m=0.15 s=0.0151",
        bodies: &[ORBIUM, ORBIUM, ORBIUM],
    },
    Entry {
        name: "Rocket",
        note: "A round head that trails flames of two other channels. Found by search.",
        growth: [0.15, 0.015],
        radius: 18.0,
        kernels: "c=0>0 h=0.94 r=1 m=0.266 s=0.0409\n\
            c=0>1 h=0.61 r=0.98 b=1,0.25 m=0.17 s=0.0665\n\
            c=1>1 h=0.47 r=0.94 b=0.25,1 m=0.264 s=0.0823\n\
            c=1>2 h=0.66 r=0.72 m=0.186 s=0.0705\n\
            c=2>0 h=0.13 r=0.98 m=0.47 s=0.0574\n\
            c=2>2 h=0.38 r=1 m=0.283 s=0.0437",
        bodies: &[SCUTIUM, SCUTIUM, SCUTIUM],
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
            .setting("normalised", true)
    })
}

pub(super) fn bodies(name: &str) -> Option<&'static [Body]> {
    ENTRIES.iter().find(|entry| entry.name == name).map(|entry| entry.bodies)
}
