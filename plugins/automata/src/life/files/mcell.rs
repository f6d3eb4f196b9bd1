//! Reads the pattern files of Mirek Wójtowicz's MCell.

use std::fmt::Write as _;

use biotope_core::{Error, I64Vec2, Location, Result, i64vec2, quoted, refuse};

use super::{Content, Pattern, lines, strip_keyword};
use crate::life::area::{Area, HOME};
use crate::life::automaton::Automaton;
use crate::life::rule::Rule;
use crate::life::sketch::Sketch;

const MAX_SIDE: i64 = 1 << 31;

pub(super) fn read(text: &str) -> Result<Pattern> {
    let all = |key: &'static str| {
        let keyed = lines(text).filter(move |(_, line)| {
            line.split_whitespace().next().is_some_and(|own| own.eq_ignore_ascii_case(key))
        });
        keyed.filter_map(move |(number, line)| Some((number, strip_keyword(line, key)?)))
    };
    let at_line = |line| move |error: Error| error.at_line(Location::of_line(text, line));
    let grid = all("#BOARD").next().map(|(number, size)| {
        let kind = if all("#WRAP").any(|(_, wraps)| wraps == "1") { 'T' } else { 'P' };
        (number, format!(":{kind}{}", size.replace(['x', 'X'], ",")))
    });
    let (number, game) = all("#GAME").next().unwrap_or((1, "Life"));
    let (line, written) = (
        all("#RULE").next().map_or(number, |(line, _)| line),
        String::from_iter(all("#RULE").map(|(_, part)| part)),
    );
    let mut rule = match (all("#GOLLY").next(), game.to_ascii_lowercase().as_str()) {
        (Some((line, name)), _) => Rule::parse(name).map_err(at_line(line))?,
        (_, "life" | "generations" | "larger than life") => {
            Rule::parse(&written).map_err(at_line(line))?
        }
        (_, "rules table") => table(&written).map_err(at_line(line))?,
        _ => {
            return Err(at_line(number)(Error::input(format!(
                "MCell's game {} cannot be run; Biotope runs Life, Generations, Larger \
             than Life and Rules table",
                quoted(game)
            ))));
        }
    };
    if let Some((line, grid)) = &grid {
        rule.grid = Rule::parse(&format!("{}{grid}", rule.endless())).map_err(at_line(*line))?.grid;
    }
    let mut body = Body { highest_state: rule.highest_state, ..Body::default() };
    all("#L").try_for_each(|(line, cells)| body.read(cells).map_err(at_line(line)))?;
    let size = body.sketch.bounds().map_or(I64Vec2::ZERO, Area::size);
    let corner = match rule.grid.is_bounded() {
        true => {
            Area::centred(rule.grid.size).min + ((rule.grid.size + 1 - size) / 2).max(I64Vec2::ZERO)
        }
        false => HOME,
    };
    let mut pattern = Pattern::new(rule, 0, Content::Placed(body.sketch.shifted(corner)?));
    if body.has_ages {
        let note =
            "Cells in states that the rule lacks were taken as alive, since MCell shows age so.";
        pattern.notes.push(note.to_owned());
    }
    Ok(pattern)
}

/// Converts MCell's "Rules table" to a Golly rule table. The text has three settings, and then for
/// each state its ten next states, for 0 to 9 firing cells.
fn table(text: &str) -> Result<Rule> {
    let numbers: Option<Vec<usize>> =
        text.trim_end_matches(',').split(',').map(|number| number.trim().parse().ok()).collect();
    let is_valid = |numbers: &Vec<usize>| numbers.len() <= 2563 && numbers.iter().all(|&n| n < 256);
    let numbers = numbers.filter(is_valid).unwrap_or_default();
    let [shape @ (1 | 2), counts_itself @ (0 | 1), odd_states_fire @ (0 | 1), ref next @ ..] =
        numbers[..]
    else {
        refuse!(
            "{} is no table; it must be three settings, and ten states for each state",
            quoted(text)
        );
    };
    let states =
        next.iter().map(|state| state + 1).fold(next.len().div_ceil(10).max(2), usize::max);
    let fires = |state: usize| state == 1 || (odd_states_fire == 1 && state % 2 == 1);
    let (sides, shape) = if shape == 1 { (8, "Moore") } else { (4, "vonNeumann") };
    let name = format!("MCell-{:08x}", xxhash_rust::xxh3::xxh3_64(text.as_bytes()) >> 32);
    let mut source = format!(
        "@RULE {name}\n@TABLE\nn_states:{states}\nneighborhood:{shape}\nsymmetries:permute\n"
    );
    // Writing to a string cannot fail.
    for (letter, is_firing) in [('f', true), ('q', false)] {
        let members = (0..states).filter(|&state| fires(state) == is_firing);
        let members = Vec::from_iter(members.map(|state| state.to_string())).join(",");
        (0..sides).for_each(|side| _ = writeln!(source, "var {letter}{side}={{{members}}}"));
    }
    for (state, firing) in (0..states).flat_map(|state| (0..=sides).map(move |n| (state, n))) {
        let ring =
            (0..sides).map(|side| format!("{}{side},", if side < firing { 'f' } else { 'q' }));
        let count = firing + usize::from(counts_itself == 1 && fires(state));
        let next = next.get(10 * state + count).unwrap_or(&0);
        _ = writeln!(source, "{state},{}{next}", String::from_iter(ring));
    }
    Automaton::read(&source).map(Rule::of_automaton)
}

/// The state of the parser for a pattern's `#L` lines.
#[derive(Default)]
struct Body {
    highest_state: u8,
    sketch: Sketch,
    place: I64Vec2,
    count: i64,
    /// The offset that a lower-case prefix adds to the following state.
    base: u32,
    /// Whether a cell was in a state that the rule lacks, which MCell uses to show age.
    has_ages: bool,
}

impl Body {
    fn read(&mut self, line: &str) -> Result<()> {
        for tag in line.chars().filter(|tag| !tag.is_whitespace()) {
            let length = self.count.max(1);
            match (tag, self.base) {
                ('0'..='9', 0) => self.count = self.count * 10 + i64::from(tag as u8 - b'0'),
                ('a'..='j', 0) => self.base = 24 * u32::from(tag as u8 - b'a' + 1),
                ('$', 0) => (self.place, self.count) = (i64vec2(0, self.place.y + length), 0),
                ('.', 0) => (self.place.x, self.count) = (self.place.x + length, 0),
                ('A'..='X', base) => {
                    let state = u8::try_from(base + u32::from(tag as u8 - b'A') + 1).ok();
                    let state = state.filter(|&state| state <= self.highest_state);
                    self.has_ages |= state.is_none();
                    self.sketch.set_run(self.place, length, state.unwrap_or(1))?;
                    (self.place.x, self.count, self.base) = (self.place.x + length, 0, 0);
                }
                _ => refuse!(
                    "{} has no place among MCell's cells, which are counts, ., $ and A to X",
                    quoted(&tag.to_string())
                ),
            }
            if self.count.max(self.place.max_element()) > MAX_SIDE {
                refuse!("the pattern is more than {MAX_SIDE} cells across");
            }
        }
        Ok(())
    }
}
