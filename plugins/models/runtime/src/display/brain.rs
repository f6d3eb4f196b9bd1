//! Draws an inset with the selected member's brain and its activations.

use biotope_core::canvas::{Align, rounded};
use biotope_core::prelude::*;
use biotope_neural::{Activation, Activity, draw_graph_network, draw_network};

use crate::census::Census;
use crate::{Brain, Value};

/// The card's size, in points.
const CARD: Vec2 = vec2(270.0, 190.0);

/// The most inputs or outputs whose values are written beside them.
const MAX_LABELLED: usize = 10;

/// Draws the first brain of the member with this id, with the inputs that it has last been given.
pub(super) fn draw_selected(canvas: &mut Canvas, census: &Census, id: Id) -> Option<()> {
    let (class, index) = census.find(id)?;
    let fields = &census.model.outline.classes[class].fields;
    let field = fields.iter().position(|field| field.kind.is_brain())?;
    let Value::Brain(words) = census.values(class, field).nth(index)? else {
        return None;
    };
    let ((brain, inputs), mut activity) = (Brain::from_words(&words)?, Activity::default());
    let (card, palette) = (canvas.inset(CARD), canvas.palette());
    let within = |x: f32, y: f32| card.min + card.size() * vec2(x, y);
    let area = Rect::from_corners(within(0.22, 0.04), within(0.78, 0.85));
    let (outputs, centres) = match &brain {
        Brain::Layered(network) => {
            let mut outputs = network.run(&inputs, &mut activity).to_vec();
            Activation::Tanh.apply(&mut outputs);
            (outputs, draw_network(canvas, area, network, &activity))
        }
        Brain::Growing(genome) => {
            let network = genome.network();
            let outputs = network.run(&inputs, &mut activity).to_vec();
            (outputs, draw_graph_network(canvas, area, &network, &activity))
        }
    };
    let height = 0.06 * card.height();
    let title = format!("The {} of {}", fields[field].name, census.name_of(class, id.0 as u32));
    canvas.text(within(0.5, 0.92), Align::Centre, height, title, palette.ink);
    let last = centres.len().saturating_sub(outputs.len());
    for (values, first, x, align) in
        [(&inputs, 0, 0.17, Align::Right), (&outputs, last, 0.83, Align::Left)]
    {
        for (&value, centre) in
            values.iter().zip(&centres[first..]).filter(|_| values.len() <= MAX_LABELLED)
        {
            let text = if value.abs() < 10.0 {
                format!("{value:.2}")
            } else {
                rounded(value.round().into())
            };
            canvas.text(vec2(within(x, 0.0).x, centre.y), align, height, text, palette.muted);
        }
    }
    Some(())
}
