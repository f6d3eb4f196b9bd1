//! Shows the selected animal in detail: its senses, network, urges and ancestors.

use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;
use biotope_flocking::{Boid, Hunt, Neighbours};
use biotope_neural::{Activity, draw_network};
use biotope_steering::{Evade, Steering, Wander, explained};

use super::ENERGY_SCALE;
use super::animal::{Ancestor, Ancestry, Build, Kind, Vitals};
use super::appearance::{colour_of, length_of};
use super::energy::Costs;
use super::genome::{Brain, SENSES, URGES};
use super::mind::{Forage, Mind, sample_offsets, urges};

pub(super) fn portrait(scene: Scene) -> Scene {
    scene
        .inspect(inspect)
        .with(explained::<Forage>)
        .with(explained::<Evade>)
        .with(explained::<Hunt>)
        .with(explained::<Wander>)
        .draw(draw)
}

/// Lists the selected animal's state, traits and flocking force in the inspector.
fn inspect(
    InMut(inspection): InMut<Inspection>,
    animals: Query<(&Kind, &Vitals, &Build, &Steering, &Velocity, Option<&Boid>)>,
    flock: Neighbours<Boid>,
    costs: Res<Costs>,
) {
    let Ok((&kind, vitals, build, steering, velocity, boid)) = animals.get(inspection.entity)
    else {
        return;
    };
    inspection.values.retain(|(name, _)| *name == "speed");
    inspection.value(kind.name(), format!("generation {}", vitals.generation));
    inspection.value(
        "energy",
        format!(
            "{:.0} of {:.0}",
            vitals.energy as f32 / ENERGY_SCALE,
            costs.breeding_energy(kind) / ENERGY_SCALE
        ),
    );
    inspection.value("age", vitals.age);
    inspection.value("children", vitals.children);
    inspection.value("size", format!("{:.2}", build.size));
    inspection.value("top speed", format!("{:.2}", build.speed));
    inspection.value("sight", format!("{:.0}", build.sight));
    if let Some(boid) = boid {
        inspection.force(
            "school",
            flock.forces(inspection.entity, boid, steering, velocity.0).into_iter().sum(),
        );
    }
}

/// Draws the selected animal's range of sight, and a card with its network and its ancestors.
fn draw(
    InMut(canvas): InMut<Canvas>,
    animals: Query<(&Kind, &Position, &Velocity, &Build, &Mind, &Brain, &Ancestry)>,
) {
    let Some((&kind, at, velocity, build, mind, brain, ancestry)) =
        canvas.selected().and_then(|entity| animals.get(entity).ok())
    else {
        return;
    };
    let palette = canvas.palette();
    canvas.ring(at.0, build.sight, 1.0, palette.ink.faded(0.3));
    for glance in sample_offsets(velocity.0, build).into_iter().filter(|_| kind == Kind::Grazer) {
        canvas.disc(at.0 + glance, 2.0 * canvas.point(), palette.green);
    }

    let card = canvas.inset_within(vec2(320.0, 250.0), vec2(0.4, 0.55));
    let (within, height) =
        (|x: f32, y: f32| card.min + card.size() * vec2(x, y), card.height() * 0.046);
    let mut activity = Activity::default();
    let network = brain.network();
    network.run(&mind.senses, &mut activity);
    let urges = urges([(brain, mind)].into_iter())[0];
    draw_network(
        canvas,
        Rect::from_corners(within(0.31, 0.28), within(0.64, 0.97)),
        &network,
        &activity,
    );
    let row = |number: usize, rows: usize| 0.97 - (number as f32 + 0.5) * 0.69 / rows as f32;
    for (number, names) in SENSES.iter().enumerate() {
        canvas.text(
            within(0.27, row(number, SENSES.len())),
            Align::Right,
            height,
            names[kind as usize],
            palette.muted,
        );
    }
    for (number, (names, urge)) in URGES.iter().zip(urges).enumerate() {
        let y = row(number, URGES.len());
        canvas.text(
            within(0.69, y + 0.022),
            Align::Left,
            height,
            format!("{} {urge:.2}", names[kind as usize]),
            palette.ink,
        );
        canvas.line(within(0.695, y - 0.025), within(0.95, y - 0.025), 3.0, palette.shade(0.3));
        canvas.line(
            within(0.695, y - 0.025),
            within(0.695 + 0.255 * urge, y - 0.025),
            3.0,
            palette.blue,
        );
    }

    let title = if ancestry.0.is_empty() { "It has no parent" } else { "Its parent, and theirs" };
    canvas.text(within(0.04, 0.225), Align::Left, height, title, palette.muted);
    for (number, &Ancestor(id, [size, hue])) in ancestry.0.iter().enumerate() {
        let x = 0.09 + 0.118 * number as f32;
        let length = length_of(Kind::Grazer, size) * card.height() / 190.0;
        canvas.dart(within(x, 0.13), Vec2::NEG_X, length, colour_of(kind, hue, &palette));
        canvas.text(within(x, 0.05), Align::Centre, height * 0.8, id.0.to_string(), palette.muted);
    }
}
