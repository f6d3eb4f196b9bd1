//! Draws the `network` scene's neurons, connections and pulses.

use biotope_engine::canvas::Align;
use biotope_engine::prelude::*;

use super::layout::{ends, places};
use super::tools::Hand;
use super::{Input, RADIUS};
use crate::{Connection, Neuron, Signals};

type Neurons<'w, 's> = Query<'w, 's, (&'static Id, &'static Position), With<Neuron>>;

pub(super) fn picture(scene: Scene) -> Scene {
    scene.draw(draw_connections).draw(draw_neurons).overlay(
        "numbers",
        "Each connection's weight, and each neuron's sum.",
        draw_numbers,
    )
}

fn draw_connections(
    InMut(canvas): InMut<Canvas>,
    connections: Query<(&Id, &Connection)>,
    neurons: Neurons,
    hand: Res<Hand>,
) {
    let (palette, places) = (canvas.palette(), places(neurons.iter()));
    let all =
        || connections.iter().filter_map(|(&id, link)| Some((id, link, ends(link, &places)?)));
    for (id, &Connection { weight, .. }, [from, to]) in all() {
        let is_held = *hand == Hand::Weighing(id);
        let colour = palette.signed(weight).faded(if is_held { 1.0 } else { 0.4 });
        let (width, ahead) = (0.6 + 4.0 * weight.abs().min(3.0), (to - from).normalize_or_zero());
        let head = 12.0 + 2.5 * width;
        canvas.strip(from, to - ahead * head, width / canvas.point(), colour);
        canvas.dart(to - ahead * head * 0.6, ahead, head, palette.signed(weight).faded(0.8));
        if is_held {
            let beside = from.midpoint(to) + ahead.perp() * (14.0 + width);
            canvas.text(beside, Align::Centre, 16.0, format!("{weight:.2}"), palette.ink);
        }
    }
    for (_, connection, [from, to]) in all() {
        for pulse in &connection.pulses {
            let colour = palette.signed(pulse.value).mixed(palette.ink, 0.45);
            let (at, radius) =
                (to.lerp(from, pulse.remaining), 1.5 + 3.5 * pulse.value.abs().min(3.0).sqrt());
            canvas.disc(at, radius * 2.0, colour.faded(0.15));
            canvas.disc(at, radius, colour);
        }
    }
    if let Hand::Joining(from, loose) = *hand
        && let Some(&from) = places.get(&from)
    {
        canvas.ring(from, RADIUS + 5.0, 2.0, palette.pink);
        canvas.arrow(from, loose - from, 2.0, palette.pink);
    }
}

fn draw_neurons(
    InMut(canvas): InMut<Canvas>,
    neurons: Query<(&Position, &Neuron, Has<Input>)>,
    signals: Res<Signals>,
) {
    let palette = canvas.palette();
    for (&Position(at), &Neuron { sum, glow, .. }, is_input) in &neurons {
        if glow > 0.0 {
            canvas.ring(at, RADIUS * (2.0 - glow), 2.0, palette.ink.faded(glow));
        }
        canvas.disc(at, RADIUS, palette.shade(0.15).mixed(palette.ink, glow));
        if sum != 0.0 {
            let fullness = (sum.abs() / signals.threshold).min(1.0);
            canvas.disc(at, RADIUS * fullness.sqrt(), palette.signed(sum));
        }
        let (width, rim) =
            if is_input { (3.0, palette.green) } else { (1.5, palette.ink.faded(0.8)) };
        canvas.ring(at, RADIUS, width, rim);
    }
}

fn draw_numbers(
    InMut(canvas): InMut<Canvas>,
    connections: Query<&Connection>,
    neurons: Neurons,
    sums: Query<(&Position, &Neuron)>,
) {
    let (palette, places) = (canvas.palette(), places(neurons.iter()));
    for connection in &connections {
        if let Some([from, to]) = ends(connection, &places) {
            let weight = format!("{:.2}", connection.weight);
            canvas.text(from.lerp(to, 0.3), Align::Centre, 11.0, weight, palette.ink);
        }
    }
    for (position, neuron) in &sums {
        let below = position.0 - Vec2::Y * (RADIUS + 10.0);
        canvas.text(below, Align::Centre, 12.0, format!("{:.2}", neuron.sum), palette.ink);
    }
}
