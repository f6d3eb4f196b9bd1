//! The `mandelbrot` scene: the Mandelbrot set and its Julia sets.
//!
//! `escape` iterates points, `render` turns them into pixels, `picture` draws those with the
//! overlays, and `area` estimates the set's area.

mod area;
pub(crate) mod escape;
mod picture;
pub(super) mod render;

use bevy_math::{DVec2, dvec2};
use biotope_engine::canvas::Extent;
use biotope_engine::prelude::*;

use crate::scenes::mandelbrot::escape::Set;

/// The length of one world unit in the complex plane. With this scale, the camera's closest zoom is
/// just beyond the resolution of an `f64`.
const UNIT: f64 = 1.0 / (1_u64 << 48) as f64;

/// The width and height of the complex plane that is visible at a zoom of 1.
const WHOLE: DVec2 = dvec2(3.7, 2.5);

pub(crate) fn scene() -> Scene {
    Scene::new("mandelbrot", "Mandelbrot set", "Square and add, for ever: which numbers stay small?")
        .look_for(
            "Each point c starts the sequence z → z² + c. Black points stay small, and colour tells \
             how soon the others run away. The small picture is the Julia set of the point under the pointer.",
        )
        .try_this("Zoom in anywhere on the edge, with the wheel. When black blots appear, raise Iterations.")
        .rule(&[
            "c = the point, and z = 0",
            "up to {iterations} times: z = z² + c",
            "if z stays small, the point is inside",
            "else its colour tells how soon z left",
            "for a Julia {set}: z = the point, and c = {julia_x} + {julia_y} i",
        ])
        .keywords("julia complex numbers escape time zoom chaos fractal")
        .credit("Gaston Julia and Pierre Fatou (1918), and Benoit Mandelbrot (1980).")
        .build(|app| _ = app.insert_resource(Arena::open(1000.0, 1000.0)))
        .params(Rule::default())
        .only_when("set", &["julia"], &["julia_x", "julia_y"])
        .with(picture::picture)
        .params(Place::default())
        .unbounded(extent)
        .with(area::area)
        .preset("seahorses", "The valley between the heart and the largest bud.", "x=-0.7453 y=0.1127 zoom=220")
        .preset("elephants", "The valley at the cusp.", "x=0.2925 y=0.0149 zoom=260")
        .preset("spiral", "A double spiral, a hundred thousand times enlarged.", "x=-0.743643887037151 y=0.13182590420533 zoom=1e5 iterations=4000")
        .preset("island", "A copy of the whole, out on the spike.", "x=-1.7619 zoom=55")
        .preset("julia", "The Julia set of a point just outside.", "set=julia x=0")
        .preset("rabbit", "Douady's rabbit: the Julia set of a point in a bud.", "set=julia x=0 julia_x=-0.1226 julia_y=0.7449")
        .preset("morph", "The Julia set of a wandering point.", "set=julia x=0 iterations=300 julia_x=sine:-0.82:-0.7:1300 julia_y=sine:0.1:0.32:900")
        .thumbnail_at(0)
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Kind {
    Mandelbrot,
    Julia,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Rule")]
struct Rule {
    /// Whether each point is the c that is added, or the z to start from.
    #[param(default = Kind::Mandelbrot)]
    set: Kind,
    /// The real part of the Julia set's c.
    #[param(default = -0.8, limits = -2.0..=2.0, slider = -2.0..=0.6)]
    julia_x: f64,
    /// Its imaginary part.
    #[param(default = 0.156, limits = -2.0..=2.0, slider = -1.2..=1.2)]
    julia_y: f64,
    /// A point that is still small after this many iterations counts as inside.
    #[param(default = 1000, limits = 1..=1_000_000, slider = 10..=50_000, log, doubling)]
    iterations: u32,
}

impl Rule {
    fn set(&self) -> Set {
        Set {
            julia: (self.set == Kind::Julia).then(|| dvec2(self.julia_x, self.julia_y)),
            iterations: self.iterations,
        }
    }
}

#[derive(Resource, Params, Clone)]
#[params(group = "First view")]
struct Place {
    /// The real part of the point in the middle.
    #[param(default = -0.6, limits = -4.0..=4.0, slider = -2.0..=1.0, restart)]
    x: f64,
    /// Its imaginary part.
    #[param(default = 0.0, limits = -4.0..=4.0, slider = -1.5..=1.5, restart)]
    y: f64,
    /// How many times it is enlarged.
    #[param(default = 1.0, limits = 0.01..=1e14, slider = 1.0..=1e13, log, restart)]
    zoom: f64,
}

fn extent(world: &World) -> Extent {
    let place = world.resource::<Place>();
    let middle = dvec2(place.x, place.y) / UNIT;
    let size = (WHOLE / place.zoom / UNIT).as_vec2();
    Extent::new(
        middle.round().as_i64vec2(),
        Rect::from_center_size((middle - middle.round()).as_vec2(), size),
    )
}
