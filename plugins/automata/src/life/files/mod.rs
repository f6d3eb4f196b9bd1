//! Pattern files: detects the format from the content, and dispatches to its reader.

#[cfg(feature = "scenes")]
pub(crate) mod comments;
pub(crate) mod gzip;
pub(crate) mod macrocell;
mod mcell;
mod plain;
pub(crate) mod rle;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use biotope_core::files::InputFile;
use biotope_core::{Error, I64Vec2, Location, Result, i64vec2, quoted, refuse};

use super::area::{Area, HOME, REACH};
use super::automaton::split_off_rule;
use super::marks;
use super::planes::{Stack, capped, set_bits, state_in};
use super::rule::{CONWAY, Family, Rule};
use super::sketch::Sketch;
use super::store::copy;
use super::tree::Listing;

/// A parsed pattern file.
pub(crate) struct Pattern {
    pub rule: Rule,
    pub generation: u64,
    pub content: Content,
    /// Notes for the user on how the file was interpreted, as whole sentences.
    pub notes: Vec<String>,
}

/// A pattern's cells.
#[derive(Clone)]
pub(crate) enum Content {
    /// A quadtree, from a macrocell file.
    Tree(Listing),
    /// Cells at the position that the file specifies.
    Placed(Sketch),
    /// Cells with no specified position, stored with their top left corner at `HOME`, and the size
    /// that the file states.
    Loose(Sketch, I64Vec2),
}

impl Pattern {
    pub fn new(rule: Rule, generation: u64, content: Content) -> Self {
        Self { rule, generation, content, notes: Vec::new() }
    }

    /// The pattern's cells, adapted and validated for a board that runs `rule`.
    pub fn content_for(&self, rule: &Rule) -> Result<Cow<'_, Content>> {
        if self.rule.loses_marks_in(rule) {
            let mut content = self.content.clone();
            match &mut content {
                Content::Tree(listing) => *listing = listing.mapped(marks::unmarked),
                Content::Placed(cells) | Content::Loose(cells, _) => {
                    cells.change_rows(marks::unmarked)
                }
            }
            return Ok(Cow::Owned(content));
        }
        // A rule file's number of states is unknown while its pattern is parsed, so check it here.
        let is_own = matches!(self.rule.family, Family::Undefined(_) | Family::Automaton(_))
            && self.rule.endless().to_string() == rule.endless().to_string();
        let check = |row: Stack| {
            let capped = capped(row, rule.highest_state);
            let beyond =
                row.iter().zip(capped).fold(0, |cells, (own, capped)| cells | (own ^ capped));
            set_bits(beyond).try_for_each(|column| {
                check_state(state_in(row.into_iter(), column).into(), rule).map(drop)
            })
        };
        match &self.content {
            _ if !is_own => {}
            Content::Tree(listing) => listing.leaves().flatten().try_for_each(check)?,
            Content::Placed(cells) | Content::Loose(cells, _) => {
                cells.rows().try_for_each(check)?
            }
        }
        Ok(Cow::Borrowed(&self.content))
    }

    /// Like `content_for`, but always returns the cells as a sketch.
    pub fn sketch_for(&self, rule: &Rule) -> Result<Sketch> {
        match self.content_for(rule)?.into_owned() {
            Content::Tree(listing) => copy(&listing.to_tree(self.rule.highest_state)?, Area::ALL),
            Content::Placed(sketch) | Content::Loose(sketch, _) => Ok(sketch),
        }
    }
}

/// A pattern file format.
#[derive(Clone, Copy)]
enum Kind {
    Rle,
    /// Plaintext or Life 1.05.
    Picture,
    /// Life 1.06.
    List,
    Macrocell,
    MCell,
}

pub(crate) fn recognises(file: &InputFile) -> bool {
    gzip::is_packed(file.bytes()) || kind(&file.opening()).is_some()
}

/// Parses a pattern file. If it names no rule, it gets `default_rule`, or else Conway's.
pub(crate) fn read(file: &InputFile, default_rule: Option<&Rule>) -> Result<Pattern> {
    if file.bytes().starts_with(b"PK\x03\x04") {
        refuse!("this is a zip archive; unpack it, and open a pattern from among its files");
    }
    if file.has_extension(&["lua", "py"]) {
        refuse!("this is a script for Golly; run it there, and save the pattern as RLE");
    }
    let text = text_of(file)?;
    let (text, embedded) = split_off_rule(&text)?;
    let rule = default_rule.map_or_else(|| Rule::parse(CONWAY), |rule| Ok(rule.clone()))?;
    let mut pattern = match kind_of(file, text) {
        Kind::Rle => rle::read(text, rule),
        Kind::Picture => plain::read_picture(text, rule),
        Kind::List => plain::read_list(text, rule),
        Kind::Macrocell => macrocell::read(text, rule),
        Kind::MCell => mcell::read(text),
    }?;
    let Some(embedded) = embedded else {
        return Ok(pattern);
    };
    // Compare parsed rules, since a built-in rule's name has several spellings.
    let is_named = Rule::parse(&embedded.name).is_ok_and(|named| named == pattern.rule.endless());
    if is_named {
        pattern.rule = pattern.rule.defined_by(embedded);
    } else {
        let (name, rule) = (&embedded.name, &pattern.rule);
        pattern.notes.push(format!("It holds the rule {name}, but its pattern is for {rule}."));
    }
    Ok(pattern)
}

/// Decodes the text of a pattern file, which may be compressed with gzip.
fn text_of(file: &InputFile) -> Result<String> {
    match gzip::is_packed(file.bytes()) {
        true => InputFile::new("", gzip::unpack(file.bytes())?).text(),
        false => file.text(),
    }
}

/// The format of `file`, whose pattern is `text`. An unrecognised file gets the likeliest format,
/// so that its reader's error can name a line.
fn kind_of(file: &InputFile, text: &str) -> Kind {
    let is_picture = text.trim_start().starts_with('!') || file.has_extension(&["cells"]);
    kind(text).unwrap_or(if is_picture { Kind::Picture } else { Kind::Rle })
}

fn kind(text: &str) -> Option<Kind> {
    for (_, line) in lines(text) {
        let marks = [
            ("[M2]", Kind::Macrocell),
            ("#MCell", Kind::MCell),
            ("#Life 1.05", Kind::Picture),
            ("#Life 1.06", Kind::List),
        ];
        if let Some((_, kind)) =
            marks.into_iter().find(|(mark, _)| strip_keyword(line, mark).is_some())
        {
            return Some(kind);
        }
        let is_made_of = |letters: &str| line.chars().all(|letter| letters.contains(letter));
        if line.starts_with(['#', '!']) {
            continue;
        } else if is_made_of(".*OoXx ") {
            return Some(Kind::Picture);
        } else if rle::is_header(line) || rle::is_body(line) {
            return Some(Kind::Rle);
        }
        return place(line).is_ok_and(|_| !line.contains(',')).then_some(Kind::List);
    }
    None
}

/// Yields each non-blank line, trimmed, with its 1-based number.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// Returns a function that locates an error at `part`, a slice of `text` on the line `number`.
fn at_line(text: &str, number: usize, part: &str) -> impl Fn(Error) -> Error {
    move |error| error.at_line(Location::on_line(text, number, part))
}

/// If `text` starts with `keyword`, ignoring case, returns the trimmed remainder.
fn strip_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword).then(|| rest.trim())
}

/// Parses two Golly coordinates, separated by a comma or spaces, into a board position.
fn place(text: &str) -> Result<I64Vec2> {
    const MAX_COORDINATE: i64 = REACH / 2;
    let coordinate = |text: &str| {
        text.trim().parse().ok().filter(|n| (-MAX_COORDINATE..=MAX_COORDINATE).contains(n))
    };
    let parts = text.split_once(',').or_else(|| text.split_once(char::is_whitespace));
    match parts.and_then(|(x, y)| coordinate(x).zip(coordinate(y))) {
        Some((x, y)) => Ok(HOME + i64vec2(x, y)),
        None => {
            refuse!("{} is no position; it must be two whole numbers within ±2^59", quoted(text))
        }
    }
}

fn generation(text: &str) -> Result<u64> {
    match text.parse() {
        Ok(generation) => Ok(generation),
        Err(_) => {
            refuse!("the generation is {}; it must be a whole number below 2^64", quoted(text))
        }
    }
}

fn check_state(state: u32, rule: &Rule) -> Result<u8> {
    match u8::try_from(state) {
        Ok(state) if state <= rule.highest_state => Ok(state),
        _ => refuse!(
            "there is a cell in state {state}, but {rule} has only states 0 to {}",
            rule.highest_state
        ),
    }
}
