//! The ABOP turtle, which interprets a derived word in three dimensions and fills polygons.

use bevy_math::DVec3;
use biotope_core::{Error, Interrupt, Result, refuse};

use super::Program;
use crate::angles::direction;
use crate::drawing::{LineStyle, Mark, Sketch};
use crate::{Drawing, LSystem};

/// The maximum step length or line width, which keeps every coordinate finite as an `f32`.
const MAX_LENGTH: f64 = 1e25;

/// The maximum number of corners in one polygon. Triangulation can take quadratic time.
const MAX_CORNERS: usize = 20_000;
const MAX_ALL_CORNERS: usize = 2_000_000;
const MAX_OPEN_BRACKETS: usize = 1_000_000;

/// The factor by which `!` without a parameter multiplies the line width.
const THINNING: f32 = 0.7;

// Indices into the turtle's orthonormal frame, `State::axes`.
const HEADING: usize = 0;
const LEFT: usize = 1;
const UP: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Command {
    Nothing,
    Step {
        draws: bool,
        marks_corner: bool,
    },
    /// Rotates the first axis towards the second, or away from it if the sign is -1.
    Turn([usize; 2], f64),
    /// Turns through 180°.
    About,
    /// Rolls until the left axis is horizontal.
    Level,
    Push,
    Pop,
    Begin,
    Corner,
    End,
    /// Sets the width to the module's parameter or, without one, multiplies it by this factor.
    Width(f32),
    Colour,
    Surface,
}

impl Command {
    /// Returns the command for a symbol. `draws` is the value of `LSystem::draws`.
    fn of(name: &str, draws: &str) -> Self {
        let first = name.chars().next().unwrap_or(' ');
        // `Fl` and `F_1` are kinds of `F`, but `Flower` is not.
        let is_edge = first == 'F' && name.replace('_', "").chars().count() <= 2;
        let is_listed = draws.contains(first) && (is_edge || name.chars().count() == 1);
        match name {
            "G" => Self::Step { draws: draws.is_empty() || is_listed, marks_corner: false },
            _ if is_listed => Self::Step { draws: true, marks_corner: true },
            _ if is_edge || name == "f" => {
                Self::Step { draws: is_edge && draws.is_empty(), marks_corner: true }
            }
            "+" => Self::Turn([HEADING, LEFT], 1.0),
            "-" => Self::Turn([HEADING, LEFT], -1.0),
            "^" => Self::Turn([HEADING, UP], 1.0),
            "&" => Self::Turn([HEADING, UP], -1.0),
            "/" => Self::Turn([LEFT, UP], 1.0),
            "\\" => Self::Turn([LEFT, UP], -1.0),
            "|" => Self::About,
            "$" => Self::Level,
            "[" => Self::Push,
            "]" => Self::Pop,
            "{" => Self::Begin,
            "." => Self::Corner,
            "}" => Self::End,
            "!" => Self::Width(THINNING),
            "#" => Self::Width(1.0 / THINNING),
            "'" => Self::Colour,
            "~" => Self::Surface,
            _ => Self::Nothing,
        }
    }
}

#[derive(Clone, Copy)]
struct State {
    at: DVec3,
    axes: [DVec3; 3],
    mark: Mark,
    /// The number of times that `'` has lightened the fill colour of polygons.
    tint: u8,
}

struct Turtle<'a> {
    system: &'a LSystem,
    state: State,
    saved: Vec<State>,
    /// The stack of open polygons, with the innermost last.
    polygons: Vec<Vec<DVec3>>,
    /// The number of corners and polygons so far, checked against `MAX_ALL_CORNERS`.
    corners: usize,
    has_widths: bool,
    sketch: Sketch,
}

impl Program {
    /// Derives the word, and calls `take` with each character of its symbols' names.
    pub fn spell(&self, system: &LSystem, take: impl FnMut(char)) -> Result<()> {
        let word = self.grow(system.depth, system.seed, &Interrupt::default())?;
        let names =
            word.modules.iter().map(|module| &self.alphabet.names[usize::from(module.symbol)]);
        names.flat_map(|name| name.chars()).for_each(take);
        Ok(())
    }

    pub fn trace(&self, system: &LSystem, interrupt: &Interrupt) -> Result<Drawing> {
        let word = self.grow(system.depth, system.seed, interrupt)?;
        let commands = Vec::from_iter(
            self.alphabet.names.iter().map(|name| Command::of(name, system.draws.trim())),
        );
        let heading = direction(system.heading);
        let axes = [heading.extend(0.0), heading.perp().extend(0.0), DVec3::Z];
        let mut turtle = Turtle {
            system,
            state: State { at: DVec3::ZERO, axes, mark: Mark::at(0.0, 1.0), tint: 0 },
            saved: Vec::new(),
            polygons: Vec::new(),
            corners: 0,
            has_widths: commands.iter().any(|command| matches!(command, Command::Width(_))),
            sketch: Sketch::default(),
        };
        let mut last = Command::Nothing;
        for (place, module) in word.modules.iter().enumerate() {
            let command = commands[usize::from(module.symbol)];
            if (place % 65_536 == 0 || command == Command::End) && interrupt.is_raised() {
                return Err(Error::Interrupted);
            }
            // The letter after `~` names a surface, even if it is `F`.
            if last != Command::Surface || !matches!(command, Command::Step { .. }) {
                turtle.execute(command, word.numbers_of(place).first().copied())?;
            }
            last = command;
        }
        Ok(match turtle.has_widths {
            true => turtle.sketch.finish(LineStyle::Round).with_normalised_widths(),
            false => turtle.sketch.finish(LineStyle::Fine),
        })
    }
}

impl Turtle<'_> {
    #[inline]
    fn execute(&mut self, command: Command, number: Option<f64>) -> Result<()> {
        let state = &mut self.state;
        match command {
            Command::Nothing | Command::Surface => {}
            Command::Step { draws, marks_corner } => {
                if marks_corner && self.polygons.last().is_some_and(Vec::is_empty) {
                    self.mark_corner()?;
                }
                self.step(number.unwrap_or(1.0).clamp(-MAX_LENGTH, MAX_LENGTH), draws);
                if marks_corner {
                    self.mark_corner()?;
                }
            }
            Command::Turn([one, other], sign) => {
                let (turn, from, to) = (
                    direction(sign * number.unwrap_or(self.system.angle)),
                    state.axes[one],
                    state.axes[other],
                );
                (state.axes[one], state.axes[other]) =
                    (from * turn.x + to * turn.y, to * turn.x - from * turn.y);
            }
            Command::About => {
                state.axes = [-state.axes[HEADING], -state.axes[LEFT], state.axes[UP]]
            }
            Command::Level => {
                let heading = state.axes[HEADING];
                if let Some(left) = DVec3::Y.cross(heading).try_normalize() {
                    state.axes = [heading, left, heading.cross(left)];
                }
            }
            Command::Push if self.saved.len() == MAX_OPEN_BRACKETS => {
                refuse!("more than {MAX_OPEN_BRACKETS} brackets are open at once; lower the depth")
            }
            Command::Push => {
                self.saved.push(*state);
                state.mark.weight *= if self.has_widths { 1.0 } else { self.system.taper };
            }
            Command::Pop => *state = self.saved.pop().unwrap_or(*state),
            Command::Begin => {
                self.count_corner()?;
                self.polygons.push(Vec::new());
            }
            Command::Corner => self.mark_corner()?,
            Command::End => self.sketch.polygon(
                &self.polygons.pop().unwrap_or_default(),
                state.mark,
                state.tint,
            ),
            Command::Width(factor) => {
                state.mark.weight = number
                    .map_or((state.mark.weight * factor).min(MAX_LENGTH as f32), |width| {
                        width.clamp(0.0, MAX_LENGTH) as f32
                    });
            }
            Command::Colour => match (number, &mut state.mark.ink) {
                (Some(number), ink) => *ink = Some(number.rem_euclid(256.0) as u8),
                (None, Some(ink)) => *ink = ink.wrapping_add(1),
                (None, None) => state.tint = state.tint.saturating_add(1),
            },
        }
        Ok(())
    }

    fn step(&mut self, length: f64, draws: bool) {
        let state = &mut self.state;
        let to = state.at + state.axes[HEADING] * length;
        if draws {
            self.sketch.line_3d(state.at, to, length.abs(), state.mark);
            state.mark.reach += length.abs() as f32;
        }
        state.at = to;
        if draws && self.system.tropism != 0.0 {
            // Tropism: rotate the frame towards -y in proportion to the torque, using Rodrigues'
            // rotation formula.
            let (axis, pull) = state.axes[HEADING].cross(DVec3::NEG_Y).normalize_and_length();
            let (sine, cosine) = libm::sincos(self.system.tropism * pull);
            let bent = |own: DVec3| {
                own * cosine + axis.cross(own) * sine + axis * axis.dot(own) * (1.0 - cosine)
            };
            state.axes = state.axes.map(bent);
        }
    }

    fn count_corner(&mut self) -> Result<()> {
        self.corners += 1;
        if self.corners > MAX_ALL_CORNERS
            || self.polygons.last().is_some_and(|last| last.len() == MAX_CORNERS)
        {
            refuse!(
                "a polygon may have {MAX_CORNERS} corners, and all together {MAX_ALL_CORNERS}; lower the depth"
            );
        }
        Ok(())
    }

    fn mark_corner(&mut self) -> Result<()> {
        if let Some(polygon) =
            self.polygons.last_mut().filter(|polygon| polygon.last() != Some(&self.state.at))
        {
            polygon.push(self.state.at);
            self.count_corner()?;
        }
        Ok(())
    }
}
