//! The `tree` scene: a recursive tree with random variation, swaying in Perlin-noise wind.

use bevy_math::{DVec2, dvec2};
use biotope_engine::Interrupt;
use biotope_engine::prelude::*;
use biotope_engine::{Perlin, Result, Seed, Stream, UserPointer};

use crate::Drawing;
use crate::angles::direction;
use crate::drawing::{Colours, LineStyle, Mark, Sketch};
use crate::limits::{Cost, MAX_DEPTH, geometric_costs};
use crate::scenes::figure::{Figure, figure};

/// The delay between a gust reaching the trunk and reaching the tips, in steps.
const LAG: f64 = 22.0;

pub(crate) fn scene() -> Scene {
    Scene::new("tree", "Fractal tree", "Two smaller trees on a stick, swaying in the wind.")
        .look_for(
            "Each branch ends in shorter ones, until they are too short to go on. A little chance in \
             the angles makes it look grown. Gusts of Perlin noise bend the thin branches most.",
        )
        .try_this("Switch Pointer on and move across the picture. Roll a new seed for another tree.")
        .rule(&[
            "branch(length):",
            "  draw it, bent by the {wind}",
            "  for each of {branches}, fanned out to ± {angle}:",
            "    branch(length × {shrink})",
            "stop at {depth}, or at {min_length}",
        ])
        .keywords("recursion branches plant self-similar fractal")
        .credit("After Daniel Shiffman's The Nature of Code.")
        .params(Rule::default())
        .params(Weather::default())
        .follows_pointer("pointer")
        .draw(draw_ground)
        .with(figure::<Tree>(Colours::Leaves))
        .preset("symmetric", "No chance and no wind: the bare rule.", "angle_spread=0 wind=0")
        .preset("wild", "From one to four branches at each fork.", "branches=4 random_branches=true angle=38 angle_spread=18 depth=8")
        .preset("oak", "Three branches, and long ones.", "branches=3 shrink=0.72 angle=36 angle_spread=16 depth=7 trunk=90 thickness=0.16")
        .preset("storm", "A gale.", "wind=1.6 gust_time=45")
        .preset("right-angles", "At 90 degrees, it becomes a grid of H's.", "angle=90 shrink=0.7071 angle_spread=0 wind=0 depth=11 thickness=0.05 colours=spectrum")
}

#[derive(Resource, Params, Clone, PartialEq)]
#[params(group = "Rule")]
struct Rule {
    /// The most forks between the trunk and a tip. At 0 there is only the trunk.
    #[param(default = 10, limits = 0..=MAX_DEPTH, slider = 0..=14)]
    depth: u32,
    /// How far the outermost branches turn from their parent.
    #[param(default = 30.0, limits = 0.0..=180.0, slider = 0.0..=90.0, unit = "degrees")]
    angle: f64,
    /// Whether the pointer sets the angle instead: 0 at the left, and 90 at the right.
    #[param(default = false)]
    pointer: bool,
    /// How many branches there are at a fork.
    #[param(default = 2, limits = 1..=5)]
    branches: u32,
    /// Whether a fork has any number of branches from one up to that.
    #[param(default = false)]
    random_branches: bool,
    /// The most by which chance turns a branch.
    #[param(default = 12.0, limits = 0.0..=180.0, slider = 0.0..=45.0, unit = "degrees")]
    angle_spread: f64,
    /// A branch's length, as a share of its parent's.
    #[param(default = 0.66, limits = 0.0..=1.0, slider = 0.4..=0.85)]
    shrink: f64,
    /// The most by which chance shortens a branch, as a share. Its own branches are not affected.
    #[param(default = 0.0, limits = 0.0..=1.0)]
    length_spread: f64,
    /// The length of the trunk.
    #[param(default = 120.0, limits = 1.0..=10_000.0, slider = 20.0..=300.0, unit = "units")]
    trunk: f64,
    /// No branch is shorter than this.
    #[param(default = 2.0, limits = 0.0..=10_000.0, slider = 0.5..=20.0, unit = "units")]
    min_length: f64,
    /// A branch's width, as a share of its length.
    #[param(default = 0.09, limits = 0.0..=1.0, slider = 0.0..=0.3)]
    thickness: f32,
}

#[derive(Resource, Params, Clone, PartialEq)]
#[params(group = "Wind")]
struct Weather {
    /// How hard it blows to the right, or if negative to the left.
    #[param(default = 0.35, limits = -10.0..=10.0, slider = -2.0..=2.0)]
    wind: f64,
    /// About how long a gust lasts.
    #[param(default = 90.0, limits = 1.0..=100_000.0, slider = 20.0..=400.0, unit = "steps")]
    gust_time: f64,
}

#[derive(PartialEq)]
struct Tree {
    rule: Rule,
    weather: Weather,
    seed: u64,
    /// The current step. Held at 0 without wind, so that the cached drawing stays valid.
    step: u64,
}

struct Branch {
    from: DVec2,
    /// The branch's direction without wind, in degrees.
    heading: f64,
    level: usize,
    reach: f64,
    /// The branch's random stream. It depends only on the seed and the path from the trunk, so
    /// changing the depth or the wind does not produce a different tree.
    stream: Stream,
}

impl Rule {
    /// Returns the nominal branch length at each level down to `min_length`, ignoring `depth`.
    fn lengths(&self) -> impl Iterator<Item = f64> + use<> {
        let Self { shrink, min_length, .. } = *self;
        std::iter::successors(Some(self.trunk), move |length| {
            Some(length * shrink).filter(|&next| next >= min_length)
        })
    }

    /// Returns the greatest height that the tree could reach, in world units.
    fn height(&self) -> f64 {
        self.lengths().take(self.depth as usize + 1).sum()
    }
}

impl Figure for Tree {
    fn of(world: &World) -> Self {
        let (mut rule, weather) =
            (world.resource::<Rule>().clone(), world.resource::<Weather>().clone());
        if let Some(pointer) = world.get_resource::<UserPointer>().filter(|_| rule.pointer) {
            rule.angle = (45.0 + 50.0 * f64::from(pointer.0.x) / rule.height()).clamp(0.0, 90.0);
        }
        let step = if weather.wind == 0.0 { 0 } else { world.resource::<Clock>().step };
        Self { rule, weather, seed: world.resource::<Seed>().0, step }
    }

    fn depth(&self) -> u32 {
        self.rule.depth
    }

    fn costs(&self) -> Result<impl Iterator<Item = Cost>> {
        Ok(geometric_costs(1.0, self.rule.branches.into(), true)
            .zip(self.rule.lengths())
            .map(|(cost, _)| cost))
    }

    fn draw(&self, _: &Interrupt) -> Result<Drawing> {
        let (rule, gusts) = (&self.rule, Stream::seeded(!self.seed));
        let lengths = Vec::from_iter(rule.lengths().take(rule.depth as usize + 1));
        // Adding a push to a direction turns it downwind, whichever way it points.
        let push = |length: f64| {
            let thinness = 1.0 - (length / rule.trunk).sqrt();
            let time = (self.step as f64 + LAG * (1.0 - thinness)) / self.weather.gust_time;
            let gust = 0.5
                + 0.5
                    * f64::from(
                        Perlin::along(&gusts, time).x + 0.3 * Perlin::along(&gusts, 3.1 * time).y,
                    )
                    .clamp(-1.0, 1.0);
            dvec2(self.weather.wind * gust * (0.08 + 1.2 * thinness), 0.0)
        };
        let pushes = Vec::from_iter(lengths.iter().map(|&length| push(length)));

        let trunk = Branch {
            from: DVec2::ZERO,
            heading: 90.0,
            level: 0,
            reach: 0.0,
            stream: Stream::seeded(self.seed),
        };
        let (mut sketch, mut stack) = (Sketch::default(), vec![trunk]);
        while let Some(Branch { from, heading, level, reach, mut stream }) = stack.pop() {
            let length = lengths[level] * (1.0 - rule.length_spread * stream.fine_unit());
            let to = from + (direction(heading) + pushes[level]).normalize_or(DVec2::Y) * length;
            sketch.line(from, to, length, Mark::at(reach, rule.thickness * lengths[level] as f32));
            // The trunk always forks, or there might be no tree.
            let fewest = if level == 0 { rule.branches.min(2) } else { 1 };
            let drawn = fewest + stream.below((rule.branches - fewest) as usize + 1) as u32;
            let count = if level + 1 == lengths.len() {
                0
            } else if rule.random_branches {
                drawn
            } else {
                rule.branches
            };
            for number in 0..count {
                let side = if count == 1 {
                    0.0
                } else {
                    2.0 * f64::from(number) / f64::from(count - 1) - 1.0
                };
                let turn = side * rule.angle + rule.angle_spread * (2.0 * stream.fine_unit() - 1.0);
                let stream = Stream::seeded(stream.bits());
                stack.push(Branch {
                    from: to,
                    heading: heading + turn,
                    level: level + 1,
                    reach: reach + length,
                    stream,
                });
            }
        }
        Ok(sketch.finish(LineStyle::Round))
    }

    /// Returns a frame that is independent of all angles, so the camera stays still as the tree
    /// moves.
    fn frame(&self, _: &Drawing) -> Rect {
        let height = self.rule.height() as f32;
        Rect::new(-0.7 * height, -0.03 * height, 0.7 * height, 0.96 * height)
    }
}

fn draw_ground(InMut(canvas): InMut<Canvas>, rule: Res<Rule>) {
    let half = Vec2::X * rule.trunk as f32 * 0.8;
    canvas.line(-half, half, 1.5, canvas.palette().shade(0.5));
}
