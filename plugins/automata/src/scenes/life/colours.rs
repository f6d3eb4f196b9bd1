//! Chooses the colour of each Life state, from the rule's own colours or from the theme.

use biotope_engine::canvas::Palette;
use biotope_engine::prelude::*;

use crate::life::marks::{HISTORY_COLOURS, SUPER_COLOURS};
use crate::life::rule::{Family, Rule};

pub(super) struct Colours {
    pub states: [Colour; 256],
    /// The background colour, if the rule's own colours need a different one from the theme's.
    pub ground: Option<Colour>,
    /// Whether states have distinct meanings, so that a zoomed-out view should keep their colours.
    pub are_distinct: bool,
}

impl Colours {
    pub fn of(rule: &Rule, palette: Palette) -> Self {
        let listed =
            |list: &[u32], state: usize| list.get(state.wrapping_sub(1)).copied().map(Colour::hex);
        let own = |state: usize| match &rule.family {
            Family::History => listed(&HISTORY_COLOURS, state),
            Family::Super => listed(&SUPER_COLOURS, state),
            Family::Automaton(automaton) => automaton.colours.get(state).copied().flatten(),
            _ => None,
        };
        // Golly's colours are designed for a dark background.
        let is_gollys = (rule.has_marks() || rule.source().is_some())
            && (1..256).any(|state| own(state).is_some());
        let is_light = palette.background.0[1] > 128;
        let ground = own(0).or((is_gollys && is_light).then_some(Palette::DARK.background));
        let palette = match ground {
            Some(ground) if ground.0[1] > 128 => Palette::LIGHT,
            Some(_) => Palette::DARK,
            None => palette,
        };
        Self {
            states: std::array::from_fn(|state| {
                own(state).unwrap_or_else(|| themed(rule, state as u8, palette))
            }),
            ground,
            are_distinct: rule.has_marks() || rule.automaton().is_some(),
        }
    }

    /// Composites `colour` over the rule's own background, if it has one.
    pub fn on_ground(&self, colour: Colour) -> Colour {
        let Colour([red, green, blue, opacity]) = colour;
        let mixed = |ground: Colour| {
            ground.mixed(Colour([red, green, blue, 255]), f32::from(opacity) / 255.0)
        };
        self.ground.map_or(colour, mixed)
    }
}

/// The theme's colour for a state to which the rule gives no colour.
fn themed(rule: &Rule, state: u8, palette: Palette) -> Colour {
    match (&rule.family, state) {
        (Family::WireWorld, 1) => palette.ink,
        (Family::WireWorld, 2) => palette.blue,
        (Family::WireWorld, _) => palette.orange.faded(0.75),
        (_, ..2) => palette.blue,
        (Family::Automaton(_), _) => {
            let Palette { orange, green, pink, yellow, red, ink, blue, .. } = palette;
            let (hue, round) = (usize::from(state - 2) % 7, (state - 2) / 7 % 3);
            [orange, green, pink, yellow, red, ink, blue.mixed(pink, 0.5)][hue]
                .faded(1.0 - 0.25 * f32::from(round))
        }
        _ => {
            let age = f32::from(state - 2) / f32::from(rule.highest_state.max(3) - 2);
            palette.orange.mixed(palette.pink, age).faded(0.85 - 0.4 * age)
        }
    }
}
