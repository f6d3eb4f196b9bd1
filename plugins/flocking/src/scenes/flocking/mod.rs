//! The `flocking` scene: Reynolds' boids, with optional predators, obstacles and walls.

mod predators;
pub(crate) mod rules;
mod surroundings;

use biotope_engine::prelude::*;
use biotope_engine::spatial::Point;
use biotope_steering::Steering;
use biotope_steering::parts::obstacles;

use super::crowd;
use crate::{Boid, Sight};

pub(crate) fn scene() -> Scene {
    Scene::new("flocking", "Flocking", "Separation, alignment and cohesion make a flock.")
        .look_for(
            "Each boid looks only at its neighbours. It keeps clear of the closest, turns the way \
             that they are going, and heads for their middle. Colour shows heading, so each flock \
             takes on one hue.",
        )
        .try_this(
            "Raise cohesion and the flocks tighten into knots. Take alignment away and they \
             dissolve. Click a boid to see its three forces.",
        )
        .rule(&[
            "for the boids within {radius}:",
            "  align: steer the way that they go",
            "  cohere: steer toward their middle",
            "for those within {separation_radius}:",
            "  separate: steer away, most from the nearest",
            "velocity += {separation} × separate + {alignment} × align + {cohesion} × cohere",
            "up to {max_force} each, and up to {max_speed}",
        ])
        .keywords("boids birds starlings murmuration swarm school shoal fish emergence predator")
        .credit("Craig Reynolds (1987), as taught in Daniel Shiffman's The Nature of Code.")
        .with(rules::boid_rules)
        .params(Population::of(1_000))
        .slider("count", 1.0..=1e6)
        .params(Arena::wrapping(1600.0, 900.0))
        .spawn(spawn)
        .with(crowd::with_index::<Boid>)
        .draw(draw)
        .with(predators::part)
        .with(obstacles::<Steering>(0))
        .with(surroundings::part)
        .overlay("sight", "What the first few boids see. The selected one always shows it.", draw_sight)
        .preset("murmuration", "Thousands wheel over a roost, with two falcons among them.", "count=5000 width=3000 height=1700 roost=0.4 predators=2 fear_radius=190 alignment=1.8 separation=2 separation_radius=22 cohesion=0.6 max_speed=5 max_force=0.08")
        .preset("bait-ball", "A tight shoal that opens round its hunters.", "count=1500 width=1300 height=740 roost=0.55 predators=3 predator_speed=0.9 fear=6 fear_radius=80 separation=2.4 separation_radius=13 alignment=0.9 cohesion=0.7 max_force=0.09")
        .preset("mill", "A blind spot and a pull toward the roost: the flock ends up chasing its own tail.", "count=1500 width=1500 height=860 radius=44 separation_radius=36 separation=1.57 alignment=2.83 cohesion=0.45 roost=0.7 max_speed=4.5 max_force=0.056 field_of_view=205")
        .preset("abreast", "The view rule spreads flocks into wide fronts.", "count=400 view=2 view_angle=110 radius=70 alignment=2.5 separation=2 separation_radius=16")
        .preset("reef", "Rocks and walls. The fish flee the pointer.", "obstacles=9 obstacle_radius=60 walls=true pointer=-4 pointer_radius=170 trails=18")
        .preset(
            "knots",
            "Strong cohesion pulls the flocks tight.",
            "cohesion=1.9 separation_radius=18",
        )
        .preset(
            "swarm",
            "No alignment: clouds of gnats that go nowhere.",
            "alignment=0 cohesion=1.3 max_force=0.12",
        )
        .preset("ten-thousand", "Ten thousand boids.", "count=10000 width=3600 height=2000")
        .preset(
            "hundred-thousand",
            "A hundred thousand boids. Zoom in.",
            "count=100000 width=8400 height=4760",
        )
        .preset("million", "A million boids. Zoom in.", "count=1000000 width=26600 height=15000")
        .reusable()
        .thumbnail_at(450)
}

fn spawn(mut commands: Commands, mut starts: Starts) {
    commands.spawn_batch(starts.scattered().into_iter().map(|start| (start, Boid::default())));
}

fn draw(InMut(canvas): InMut<Canvas>, hash: Res<SpatialHash<Boid>>, sight: Res<Sight>) {
    if let Some(slot) = canvas.selected().and_then(|entity| hash.slot(entity)) {
        draw_sector(canvas, hash.points()[slot], &sight);
    }
    crowd::draw(canvas, &hash, 13.0);
}

fn draw_sight(InMut(canvas): InMut<Canvas>, hash: Res<SpatialHash<Boid>>, sight: Res<Sight>) {
    for &slot in hash.slots().iter().take(8) {
        draw_sector(canvas, hash.points()[slot as usize], &sight);
    }
}

fn draw_sector(canvas: &mut Canvas, Point { position, velocity }: Point, sight: &Sight) {
    let palette = canvas.palette();
    crate::perception::draw_sectors(canvas, sight, position, velocity, [palette.ink.faded(0.1); 2]);
    if sight.view != 0.0 {
        canvas.sector(
            position,
            velocity,
            sight.radius,
            sight.view_angle.to_radians(),
            palette.yellow.faded(0.14),
        );
    }
}
