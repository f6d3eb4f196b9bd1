//! The reader for Fractint's `.l` files, each a library of named L-systems.

use std::collections::HashMap;

use biotope_core::files::InputFile;
use biotope_core::{Error, Location, Result, quoted, refuse};

use super::grammar::{check_axiom, check_rules};
use super::{Dialect, LSystem};
use crate::limits::Cost;

const MAX_FILE_BYTES: usize = 4 << 20;
const MAX_ENTRIES: usize = 10_000;
const MAX_ENTRY: usize = 60_000;

/// An entry's initial depth is the greatest that stays within these segment and symbol counts.
const OPENING_SEGMENTS: f64 = 7_000.0;
const OPENING_SYMBOLS: f64 = 400_000.0;
const MAX_INITIAL_DEPTH: usize = 24;

/// Entries with one of these words in their name start upwards. Fractint's turtle starts to the
/// right, which would lay a plant on its side.
const UPRIGHT: [&str; 8] = ["plant", "tree", "leaf", "bush", "weed", "fern", "alga", "flower"];

pub(crate) struct Entry {
    pub name: String,
    /// The entry's comments, which usually credit its author.
    pub note: String,
    pub system: Result<LSystem>,
}

pub(crate) fn is_library(file: &InputFile) -> bool {
    let opening = file.opening().to_lowercase();
    let starts_axiom = |line: &str| {
        line.trim_start()
            .strip_prefix("axiom")
            .is_some_and(|rest| rest.starts_with([' ', '\t', '=']))
    };
    opening.split_once('{').is_some_and(|(_, rest)| rest.lines().any(starts_axiom))
}

/// Reads all entries of a library. An invalid entry holds its error, and does not affect the
/// others.
pub(crate) fn read(file: &InputFile) -> Result<Vec<Entry>> {
    if file.bytes().len() > MAX_FILE_BYTES {
        refuse!("a library may be at most 4 MiB");
    }
    let (text, mut entries, mut uses) = (file.text()?, Vec::new(), HashMap::new());
    // Concatenated DOS files have an end-of-file character (Ctrl-Z) in the middle.
    let text = text.replace('\u{1a}', "\n");
    for block in blocks(&text).into_iter().filter(|block| !block.lines.is_empty()) {
        if entries.len() == MAX_ENTRIES {
            refuse!("there are more than {MAX_ENTRIES} entries, which is the limit");
        }
        let times: &mut u32 = uses.entry(block.name).or_default();
        *times += 1;
        let name =
            if *times == 1 { block.name.to_owned() } else { format!("{} ({times})", block.name) };
        entries.push(Entry {
            name,
            note: block.remarks.join(" ").chars().take(300).collect(),
            system: block.system(&text),
        });
    }
    if entries.is_empty() {
        refuse!(
            "there is no L-system in it; one looks like Name {{ Angle 6, Axiom F, F=F+F--F+F }}, with each on its own line"
        );
    }
    Ok(entries)
}

/// The unparsed contents of a `Name { … }` block.
#[derive(Default)]
struct Block<'a> {
    name: &'a str,
    first_line: usize,
    /// The line number and text of each non-blank line, without its comment.
    lines: Vec<(usize, &'a str)>,
    remarks: Vec<&'a str>,
    is_closed: bool,
}

/// Splits a library into its named blocks. Blocks that have no name, or are named `comment`, are
/// skipped.
fn blocks(text: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut comments_open, mut line_before) = (Vec::<Block>::new(), 0_usize, "");
    for (number, mut rest) in (1..).zip(text.lines()) {
        loop {
            if comments_open > 0 {
                let Some(brace) = rest.find(['{', '}']) else { break };
                comments_open = if rest[brace..].starts_with('{') {
                    comments_open + 1
                } else {
                    comments_open - 1
                };
                rest = &rest[brace + 1..];
                continue;
            }
            let end = rest.find(['{', '}', ';']).unwrap_or(rest.len());
            let (words, mark, after) =
                (rest[..end].trim(), rest[end..].chars().next(), rest.get(end + 1..).unwrap_or(""));
            let open = blocks.last_mut().filter(|block| !block.is_closed);
            match (mark, open) {
                (Some('{'), _) => {
                    let name = if words.is_empty() && !line_before.contains(char::is_whitespace) {
                        line_before
                    } else {
                        words
                    };
                    if name.is_empty() || name.eq_ignore_ascii_case("comment") {
                        comments_open = 1;
                    } else {
                        blocks.push(Block { name, first_line: number, ..Block::default() });
                    }
                    line_before = "";
                }
                (_, Some(block)) => {
                    block.lines.extend(Some((number, words)).filter(|_| !words.is_empty()));
                    block.remarks.extend(
                        Some(after.trim()).filter(|remark| mark == Some(';') && !remark.is_empty()),
                    );
                    block.is_closed = mark == Some('}');
                }
                (_, None) => line_before = words,
            }
            if matches!(mark, None | Some(';')) {
                break;
            }
            rest = after;
        }
    }
    blocks
}

impl Block<'_> {
    /// The block's L-system. `text` is the whole library, in which errors are located.
    fn system(&self, text: &str) -> Result<LSystem> {
        let locate = |(number, line): (usize, &str)| Location::on_line(text, number, line);
        let whole = |message: &str| {
            Err(Error::input(message).at_line(locate((self.first_line, self.name))))
        };
        if !self.is_closed {
            return whole("its '{' is never closed");
        }
        if self.lines.iter().map(|(_, line)| line.len() + 1).sum::<usize>() > MAX_ENTRY {
            return whole("it has more than 60,000 characters, which is the limit");
        }
        let (mut axiom, mut angle, mut rules, mut rule_lines) =
            (None, None, Vec::new(), Vec::new());
        for &(number, line) in &self.lines {
            let start = line.chars().next().map_or(0, char::len_utf8);
            let cut = line[start..]
                .find(|letter: char| letter == '=' || letter.is_whitespace())
                .map_or(line.len(), |cut| start + cut);
            let (word, rest) = (
                line[..cut].to_uppercase(),
                line[cut..].replace(|letter: char| letter == '=' || letter.is_whitespace(), ""),
            );
            let at = |error: Error| error.at_line(locate((number, line)));
            match word.as_str() {
                "AXIOM" => {
                    check_axiom(&rest).map_err(|error| at(quoting_line(error, &rest)))?;
                    axiom = Some(rest);
                }
                "ANGLE" => angle = Some(angle_of(&rest).map_err(at)?),
                _ if cut == start => {
                    rules.push(format!("{}={rest}", &line[..cut]));
                    rule_lines.push((number, line));
                }
                _ => {
                    return Err(at(Error::input(format!(
                        "{} is no angle, axiom or rule, such as F=F+F",
                        quoted(line)
                    ))));
                }
            }
        }
        let rules = rules.join("\n");
        check_rules(&rules).map_err(|error| {
            let source = error.location().and_then(|place| rule_lines.get(place.line - 1));
            let source = source.copied().unwrap_or((self.first_line, self.name));
            quoting_line(error, &rules).at_line(locate(source))
        })?;
        let Some(axiom) = axiom else {
            return whole("it has no axiom; add a line such as Axiom F");
        };
        if angle.is_none() && [&axiom, &rules].iter().any(|text| text.contains(['+', '-', '|'])) {
            return whole("it turns, but has no angle; add a line such as Angle 6");
        }
        let stands = UPRIGHT.iter().any(|word| self.name.to_lowercase().contains(word))
            && !axiom.starts_with(['+', '-', '\\', '/', '|']);
        let mut system = LSystem::new(axiom, rules, angle.unwrap_or(90.0), 0);
        (system.draws, system.ignore_case, system.dialect) =
            ("F".to_owned(), true, Dialect::Fractint);
        system.heading = if stands { 90.0 } else { 0.0 };
        system.depth = initial_depth(&Vec::from_iter(system.costs()?.take(MAX_INITIAL_DEPTH + 1)));
        Ok(system)
    }
}

/// Chooses an entry's initial depth, which is at least 1, from the cost of each depth.
fn initial_depth(costs: &[Cost]) -> u32 {
    let is_clear = |pair: &&[Cost]| {
        // A slowly growing system is taken to be a tiling, which looks crowded with fewer lines.
        let is_slow = pair[1].segments < 1.25 * pair[0].segments;
        pair[1].segments <= OPENING_SEGMENTS / if is_slow { 4.0 } else { 1.0 }
            && pair[1].symbols <= OPENING_SYMBOLS
    };
    costs.windows(2).take_while(is_clear).count().max(1) as u32
}

/// Converts Fractint's `Angle n`, the number of turns in a circle, to degrees.
fn angle_of(text: &str) -> Result<f64> {
    match text.parse::<f64>() {
        Ok(turns) if (1.0..=1e6).contains(&turns.abs()) => Ok(360.0 / turns),
        _ => refuse!(
            "the angle is {}; it must be the number of turns in a circle, such as 6",
            quoted(text)
        ),
    }
}

/// Rewrites an error in `text` to quote its line. The file's spaces have been removed from `text`,
/// so the column would not match the file.
fn quoting_line(error: Error, text: &str) -> Error {
    let Some(location) = error.location() else {
        return error;
    };
    let written = quoted(text.lines().nth(location.line - 1).unwrap_or(""));
    Error::input(error.message()).at(format!("in {written}, character {}", location.column))
}
