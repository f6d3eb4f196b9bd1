//! Draws the course, the rockets, the champion's path and a reactive rocket's network.

use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;
use biotope_neural::{Activity, Network, draw_network};

use super::PAD;
use super::course::{Course, HALF_THICKNESS};
use super::flight::{Environment, Fate, Flight, Rules};
use super::pilot::{Allele, Brain, Design, Pilot, facing, firing, network_of, rays, react};
use crate::{Gene, Generation};

const LENGTH: f32 = 9.0;

/// The number of rockets that are drawn with flames and markers.
const MAX_DETAILED: usize = 1_000;

pub(super) fn picture(scene: Scene) -> Scene {
    scene
        .draw(draw_course)
        .draw(draw_rockets)
        .overlay("champion", "The path that the last generation's best would take now.", draw_champion)
        .draw(draw_status)
        .overlay("brain", "One reactive rocket's sensors and network: the selected one, or else the first in flight.", draw_brain)
        .show(&["champion", "brain"])
}

fn draw_course(InMut(canvas): InMut<Canvas>, course: Res<Course>) {
    let palette = canvas.palette();
    canvas.tile(
        Rect::from_center_size(PAD - Vec2::Y * 9.0, vec2(44.0, 5.0)),
        2.0,
        palette.shade(0.6),
    );
    for (centre, wall) in &course.walls {
        let half = wall.along * wall.half_length;
        canvas.strip(
            centre - half,
            centre + half,
            2.0 * HALF_THICKNESS / canvas.point(),
            palette.shade(0.8),
        );
    }
    canvas.disc(course.target, course.target_radius, palette.orange.faded(0.15));
    canvas.ring(course.target, course.target_radius, 2.0, palette.orange);
    canvas.disc(course.target, course.target_radius * 0.2, palette.orange);
}

fn draw_rockets(
    InMut(canvas): InMut<Canvas>,
    rockets: Query<(&Position, &Velocity, &Flight, &Gene<Design>)>,
    trails: Query<(&Position, &Trail)>,
    rules: Res<Rules>,
    arena: Res<Arena>,
) {
    let palette = canvas.palette();
    canvas.trails(trails.iter(), &arena, 1.0, |_| palette.blue.faded(0.4));
    for (&Position(at), _, flight, gene) in rockets.iter().take(MAX_DETAILED) {
        let mut flame =
            |push: Vec2| canvas.line(at, at - push * LENGTH * 1.1, 1.5, palette.orange.faded(0.8));
        match (flight.fate, gene.0.get((flight.steps as usize).wrapping_sub(1))) {
            (Fate::Flying, Some(&Allele::Burn(bits))) => {
                firing(bits).for_each(|push| flame(push * 0.6))
            }
            (Fate::Flying, _) => {
                flame(flight.thrust / rules.max_force.max(flight.thrust.length()).max(1e-9))
            }
            (Fate::Crashed, _) => canvas.disc(at, 1.8, palette.red),
            (Fate::Arrived, _) => canvas.disc(at, 2.2, palette.green),
        }
    }
    let flying = rockets.iter().filter(|(_, _, flight, _)| flight.fate == Fate::Flying);
    let length = if rockets.count() > MAX_DETAILED { LENGTH / 2.0 } else { LENGTH };
    canvas.crowd(
        flying.map(|(position, velocity, ..)| (position.0, facing(velocity.0))),
        length,
        |_| palette.blue,
    );
}

fn draw_champion(
    InMut(canvas): InMut<Canvas>,
    generation: Res<Generation<Design>>,
    design: Res<Design>,
    rules: Res<Rules>,
    course: Res<Course>,
) {
    if let Some(champion) = &generation.champion {
        let network = (design.brain == Brain::Reactive).then(|| network_of(&champion.gene));
        let (pilot, mut path) =
            (Pilot { gene: &champion.gene, network: network.as_ref() }, vec![PAD]);
        Environment::new(&course, &rules)
            .simulate(pilot, design.lifespan, |place| path.push(place));
        canvas.polyline(&path, 2.0, canvas.palette().yellow);
    }
}

fn draw_status(
    InMut(canvas): InMut<Canvas>,
    rockets: Query<&Flight>,
    generation: Res<Generation<Design>>,
    design: Res<Design>,
    clock: Res<Clock>,
) {
    let (palette, corner) = (canvas.palette(), vec2(14.0, 10.0));
    let met = |fate: Fate| rockets.iter().filter(|flight| flight.fate == fate).count();
    canvas.text(
        corner + Vec2::Y * 46.0,
        Align::Left,
        12.0,
        format!("Generation {}", generation.number),
        palette.ink,
    );
    canvas.text(
        corner + Vec2::Y * 29.0,
        Align::Left,
        8.5,
        format!("{} arrived", met(Fate::Arrived)),
        palette.green,
    );
    canvas.text(
        corner + Vec2::Y * 16.0,
        Align::Left,
        8.5,
        format!("{} crashed", met(Fate::Crashed)),
        palette.red,
    );
    let lived = design.age(&clock) as f32 / design.lifespan as f32;
    canvas.band(corner + Vec2::Y * 3.0, corner + vec2(115.0, 3.0), 3.0, palette.shade(0.3));
    canvas.band(corner + Vec2::Y * 3.0, corner + vec2(115.0 * lived, 3.0), 3.0, palette.blue);
}

fn draw_brain(
    InMut(canvas): InMut<Canvas>,
    rockets: Query<(&Id, &Position, &Velocity, &Flight, &Network)>,
    course: Res<Course>,
) {
    let selected = canvas.selected().and_then(|entity| rockets.get(entity).ok());
    let first =
        || rockets.iter().min_by_key(|(id, _, _, flight, ..)| (flight.fate != Fate::Flying, **id));
    let Some((_, &Position(at), velocity, flight, network)) = selected.or_else(first) else {
        return;
    };
    let (palette, mut activity) = (canvas.palette(), Activity::default());
    for ray in rays(facing(velocity.0)).into_iter().filter(|_| flight.fate == Fate::Flying) {
        match course.obstruction(at, ray) {
            Some(share) => canvas.line(at, at + ray * share, 1.5, palette.pink),
            None => canvas.line(at, at + ray, 1.0, palette.muted.faded(0.35)),
        }
    }
    react(network, (at, velocity.0), course.target, &course, &mut activity);
    let card = canvas.inset(vec2(230.0, 170.0));
    let within = |x: f32, y: f32| card.min + card.size() * vec2(x, y);
    draw_network(
        canvas,
        Rect::from_corners(within(0.33, 0.04), within(0.75, 0.96)),
        network,
        &activity,
    );
    let height = card.height() * 0.065;
    let row = |input: f32| 0.96 - (input + 0.5) * 0.92 / 11.0;
    for (name, y) in
        [("sensors", row(3.0)), ("bearing", row(7.5)), ("nearness", row(9.0)), ("speed", row(10.0))]
    {
        canvas.text(within(0.28, y), Align::Right, height, name, palette.muted);
    }
    for (name, y) in [("ahead", 0.592), ("left", 0.408)] {
        canvas.text(within(0.8, y), Align::Left, height, name, palette.muted);
    }
}
