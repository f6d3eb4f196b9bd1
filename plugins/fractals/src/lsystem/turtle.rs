//! The two-dimensional turtle of the Fractint dialect, which turns commands into lines.

use bevy_math::DVec2;

use super::LSystem;
use super::symbols::Command;
use crate::Drawing;
use crate::angles::direction;
use crate::drawing::{LineStyle, Mark, Sketch};

/// Bounds on the step length, which keep every coordinate within the range of an `f32`.
const MIN_LENGTH: f64 = 1e-25;
const MAX_LENGTH: f64 = 1e25;

/// Headings within this many turns of the initial one are precomputed.
const NEAR_TURNS: i64 = 512;

/// The initial palette index: white in the EGA palette.
const FIRST_INK: u8 = 15;

#[derive(Clone, Copy)]
struct State {
    at: DVec2,
    step: f64,
    reach: f64,
    /// The net number of left turns. Counting turns, instead of summing angles, prevents rounding
    /// errors from accumulating.
    turns: i64,
    /// The heading that `D` and `M` follow, in degrees.
    free_heading: f64,
    weight: f32,
    ink: u8,
    is_mirrored: bool,
    is_reversed: bool,
}

pub(super) struct Turtle<'a> {
    system: &'a LSystem,
    state: State,
    saved: Vec<State>,
    /// The number of turns in a full circle, if that is a whole number.
    per_circle: Option<i64>,
    /// Unit vectors for the headings from `-NEAR_TURNS` to `NEAR_TURNS` turns.
    headings: Vec<DVec2>,
    has_colours: bool,
    sketch: Sketch,
}

impl<'a> Turtle<'a> {
    pub fn new(system: &'a LSystem, has_colours: bool) -> Self {
        let share = 360.0 / system.angle.abs();
        let per_circle = (share < 1e6 && (share - share.round()).abs() < 1e-9 && share > 0.5)
            .then(|| share.round() as i64);
        let state = State {
            at: DVec2::ZERO,
            step: 1.0,
            reach: 0.0,
            turns: 0,
            free_heading: system.heading,
            weight: 1.0,
            ink: FIRST_INK,
            is_mirrored: false,
            is_reversed: false,
        };
        let headings =
            (-NEAR_TURNS..=NEAR_TURNS).map(|turns| heading_after(system, turns)).collect();
        Self {
            system,
            state,
            saved: Vec::new(),
            per_circle,
            headings,
            has_colours,
            sketch: Sketch::default(),
        }
    }

    #[inline]
    pub fn execute(&mut self, command: Command) {
        let state = &mut self.state;
        match command {
            Command::Nothing => {}
            Command::Draw | Command::Move => {
                let heading = self.heading();
                self.go(heading, command == Command::Draw);
            }
            Command::DrawFree | Command::MoveFree => {
                let heading = direction(state.free_heading);
                self.go(heading, command == Command::DrawFree);
            }
            Command::Turn(turns) => {
                state.turns += i64::from(if state.is_mirrored { -turns } else { turns })
            }
            Command::Veer(degrees) => {
                state.free_heading = (state.free_heading
                    + if state.is_mirrored { -degrees } else { degrees })
                    % 360.0;
            }
            // With an odd number of turns in a circle, round down to whole turns.
            Command::About => match self.per_circle {
                Some(turns) => state.turns -= turns / 2,
                None => state.is_reversed ^= true,
            },
            Command::Mirror => state.is_mirrored ^= true,
            Command::Push => {
                self.saved.push(*state);
                state.weight *= self.system.taper;
            }
            Command::Pop => *state = self.saved.pop().unwrap_or(*state),
            Command::Scale(factor) => {
                state.step = (state.step * factor).clamp(MIN_LENGTH, MAX_LENGTH)
            }
            Command::Ink(number) => state.ink = number,
            Command::ShiftInk(by) => state.ink = state.ink.wrapping_add(by),
        }
    }

    pub fn finish(self) -> Drawing {
        self.sketch.finish(LineStyle::Fine)
    }

    #[inline]
    fn heading(&mut self) -> DVec2 {
        let state = &mut self.state;
        if let Some(per_circle) = self.per_circle.filter(|_| state.turns.abs() > NEAR_TURNS) {
            state.turns %= per_circle;
        }
        let known = self.headings.get((state.turns + NEAR_TURNS) as usize).copied();
        let heading = known.unwrap_or_else(|| heading_after(self.system, state.turns));
        if state.is_reversed { -heading } else { heading }
    }

    #[inline]
    fn go(&mut self, heading: DVec2, draws: bool) {
        let state = &mut self.state;
        let to = state.at + heading * state.step;
        if draws {
            let mark = Mark {
                ink: self.has_colours.then_some(state.ink),
                ..Mark::at(state.reach, state.weight)
            };
            self.sketch.line(state.at, to, state.step, mark);
            state.reach += state.step;
        }
        state.at = to;
    }
}

fn heading_after(system: &LSystem, turns: i64) -> DVec2 {
    direction(system.heading + turns as f64 * system.angle)
}
