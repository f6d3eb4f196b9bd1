//! The turtle that turns symbols into lines.

use bevy_math::DVec2;

use super::LSystem;
use super::symbols::Command;
use crate::Drawing;
use crate::angles::direction;
use crate::drawing::{LineStyle, Mark, Sketch};

/// A step is held within these, so that every coordinate fits a float.
const MIN_LENGTH: f64 = 1e-25;
const MAX_LENGTH: f64 = 1e25;

/// Headings within this many turns of the first are worked out once.
const NEAR_TURNS: i64 = 512;

/// The colour before any has been chosen: white, on a PC.
const FIRST_INK: u8 = 15;

#[derive(Clone, Copy)]
struct State {
    at: DVec2,
    step: f64,
    reach: f64,
    /// Counting whole turns, rather than adding angles, lets no error build up.
    turns: i64,
    /// In degrees.
    free_heading: f64,
    weight: f32,
    ink: u8,
    is_mirrored: bool,
    is_reversed: bool,
}

pub(super) struct Turtle<'a> {
    system: &'a LSystem,
    now: State,
    saved: Vec<State>,
    /// How many turns make a circle, if a whole number does.
    per_circle: Option<i64>,
    headings: Vec<DVec2>,
    has_colours: bool,
    sketch: Sketch,
}

impl<'a> Turtle<'a> {
    pub fn new(system: &'a LSystem, has_colours: bool) -> Self {
        let share = 360.0 / system.angle.abs();
        let per_circle = (share < 1e6 && (share - share.round()).abs() < 1e-9 && share > 0.5)
            .then(|| share.round() as i64);
        let now = State {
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
            now,
            saved: Vec::new(),
            per_circle,
            headings,
            has_colours,
            sketch: Sketch::default(),
        }
    }

    #[inline]
    pub fn obey(&mut self, command: Command) {
        let now = &mut self.now;
        match command {
            Command::Nothing => {}
            Command::Draw | Command::Move => {
                let heading = self.heading();
                self.go(heading, command == Command::Draw);
            }
            Command::DrawFree | Command::MoveFree => {
                let heading = direction(now.free_heading);
                self.go(heading, command == Command::DrawFree);
            }
            Command::Turn(turns) => {
                now.turns += i64::from(if now.is_mirrored { -turns } else { turns })
            }
            Command::Veer(degrees) => {
                now.free_heading =
                    (now.free_heading + if now.is_mirrored { -degrees } else { degrees }) % 360.0;
            }
            // With an odd number of turns in a circle, it goes as far round as whole turns take it.
            Command::About => match self.per_circle {
                Some(turns) => now.turns -= turns / 2,
                None => now.is_reversed ^= true,
            },
            Command::Mirror => now.is_mirrored ^= true,
            Command::Push => {
                self.saved.push(*now);
                now.weight *= self.system.taper;
            }
            Command::Pop => *now = self.saved.pop().unwrap_or(*now),
            Command::Scale(factor) => now.step = (now.step * factor).clamp(MIN_LENGTH, MAX_LENGTH),
            Command::Ink(number) => now.ink = number,
            Command::ShiftInk(by) => now.ink = now.ink.wrapping_add(by),
        }
    }

    pub fn finish(self) -> Drawing {
        self.sketch.finish(LineStyle::Fine)
    }

    #[inline]
    fn heading(&mut self) -> DVec2 {
        let now = &mut self.now;
        if let Some(per_circle) = self.per_circle.filter(|_| now.turns.abs() > NEAR_TURNS) {
            now.turns %= per_circle;
        }
        let known = self.headings.get((now.turns + NEAR_TURNS) as usize).copied();
        let heading = known.unwrap_or_else(|| heading_after(self.system, now.turns));
        if now.is_reversed { -heading } else { heading }
    }

    #[inline]
    fn go(&mut self, heading: DVec2, draws: bool) {
        let now = &mut self.now;
        let to = now.at + heading * now.step;
        if draws {
            let mark = Mark {
                ink: self.has_colours.then_some(now.ink),
                ..Mark::at(now.reach, now.weight)
            };
            self.sketch.line(now.at, to, now.step, mark);
            now.reach += now.step;
        }
        now.at = to;
    }
}

fn heading_after(system: &LSystem, turns: i64) -> DVec2 {
    direction(system.heading + turns as f64 * system.angle)
}
