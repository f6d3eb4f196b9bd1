//! The `projection` scene: the dot product and scalar projection, on which path following is built.

use bevy_ecs::system::SystemParam;
use biotope_engine::math::{angle, direction, heading};
use biotope_engine::moving_agents;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

pub(crate) fn scene() -> Scene {
    Scene::new("projection", "Projection", "Two vectors, their angle, and one's shadow on the other.")
        .look_for(
            "The green line is a's shadow on b: the scalar projection, a · b divided by the length \
             of b. It vanishes at a right angle and turns negative beyond. A path follower finds \
             the nearest point on its road this way.",
        )
        .try_this("Set the spin to zero and drag both tips. The length of b changes the dot product, but not the shadow.")
        .rule(&[
            "a · b = |a| × |b| × cos(angle)",
            "shadow of a on b = a · b / |b|",
            "each step, a turns by {spin}",
        ])
        .keywords("dot product scalar vectors maths trigonometry")
        .credit("After Daniel Shiffman's The Nature of Code.")
        .params(Pair::default())
        .params(Arena::open(900.0, 500.0))
        .build(|app| _ = app.save_component::<Tip>("tip"))
        .spawn(spawn)
        .step(Stage::Move, spin)
        .draw(draw)
        .metric("angle", "Between a and b, in degrees; 0 if either is zero.", |vectors: Vectors| f64::from(vectors.degrees()))
        .metric("dot", "The dot product a · b, in units².", |vectors: Vectors| f64::from(vectors.dot()))
        .metric("projection", "The scalar projection of a on b, in units; 0 if b is zero.", |vectors: Vectors| f64::from(vectors.projection()))
        .table(moving_agents::<Tip>)
        .show(&["angle", "projection"])
        .preset("right-angle", "The shadow vanishes.", "start_angle=90 spin=0")
        .preset("parallel", "The shadow is all of a.", "start_angle=0 spin=0")
        .thumbnail_at(1)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Vectors")]
struct Pair {
    /// How fast a turns.
    #[param(default = 0.3, limits = -180.0..=180.0, slider = -2.0..=2.0, unit = "degrees/step")]
    spin: f32,
    /// The angle from b to a at the start.
    #[param(default = 50.0, limits = -180.0..=180.0, unit = "degrees", restart)]
    start_angle: f32,
    /// The length of a at the start.
    #[param(default = 210.0, limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units", restart)]
    length_a: f32,
    /// The length of b at the start.
    #[param(default = 320.0, limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units", restart)]
    length_b: f32,
}

/// The tip of a vector from the middle of the world.
#[derive(Component, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[require(Draggable, Velocity)]
enum Tip {
    A,
    B,
}

#[derive(SystemParam)]
struct Vectors<'w, 's> {
    tips: Query<'w, 's, (&'static Tip, &'static Position)>,
    arena: Res<'w, Arena>,
}

impl Vectors<'_, '_> {
    fn get(&self, wanted: Tip) -> Vec2 {
        let tip = self.tips.iter().find(|(tip, _)| **tip == wanted);
        tip.map_or(Vec2::ZERO, |(_, position)| position.0 - self.arena.size() / 2.0)
    }

    fn dot(&self) -> f32 {
        // Adding zero turns -0 into 0.
        self.get(Tip::A).dot(self.get(Tip::B)) + 0.0
    }

    /// The signed angle from b to a, in radians. It uses the arc tangent, as rounding could put the
    /// argument of an arc cosine out of range.
    fn turn(&self) -> f32 {
        angle(vec2(self.dot(), self.get(Tip::B).perp_dot(self.get(Tip::A))))
    }

    fn degrees(&self) -> f32 {
        self.turn().abs().to_degrees()
    }

    fn projection(&self) -> f32 {
        self.get(Tip::A).dot(self.get(Tip::B).normalize_or_zero()) + 0.0
    }
}

fn spawn(mut commands: Commands, pair: Res<Pair>, arena: Res<Arena>) {
    let a = direction(pair.start_angle.to_radians()) * pair.length_a;
    for (tip, vector) in [(Tip::A, a), (Tip::B, Vec2::X * pair.length_b)] {
        commands.spawn((tip, Position(arena.size() / 2.0 + vector)));
    }
}

fn spin(mut tips: Query<(&Tip, &mut Position, &mut Velocity)>, pair: Res<Pair>, arena: Res<Arena>) {
    for (_, mut position, mut velocity) in tips.iter_mut().filter(|(tip, ..)| **tip == Tip::A) {
        let vector = position.0 - arena.size() / 2.0;
        velocity.0 = direction(pair.spin.to_radians()).rotate(vector) - vector;
        position.0 += velocity.0;
    }
}

fn draw(InMut(canvas): InMut<Canvas>, vectors: Vectors) {
    let (palette, point, origin) = (canvas.palette(), canvas.point(), vectors.arena.size() / 2.0);
    let (a, b) = (vectors.get(Tip::A), vectors.get(Tip::B));
    let (along, reach) = (heading(b), vectors.arena.size().length());
    let foot = origin + along * vectors.projection();
    let middle = direction(vectors.turn() / 2.0).rotate(along);
    let below = along.perp() * -vectors.turn().signum() * point;

    canvas.line(origin - along * reach, origin + along * reach, 1.0, palette.muted.faded(0.35));
    canvas.sector(origin, middle, 46.0 * point, vectors.turn().abs(), palette.pink.faded(0.25));
    canvas.label(
        origin + middle * 66.0 * point,
        format!("{:.0}°", vectors.degrees()),
        palette.pink,
    );
    canvas.line(origin + a, foot, 1.0, palette.muted);
    canvas.line(origin, foot, 9.0, palette.green.faded(0.6));
    canvas.label(
        origin.midpoint(foot) + below * 20.0,
        format!("projection {:.0}", vectors.projection()),
        palette.green,
    );
    for (name, vector, colour) in [("b", b, palette.orange), ("a", a, palette.blue)] {
        canvas.arrow(origin, vector, 2.5, colour);
        canvas.ring(origin + vector, 13.0 * point, 1.25, colour.faded(0.6));
        canvas.label(origin + vector + heading(vector) * 26.0 * point, name, colour);
    }
    canvas.disc(origin, 3.5 * point, palette.ink);
}
