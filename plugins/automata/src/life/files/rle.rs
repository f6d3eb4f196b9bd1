//! Reads and writes RLE (run-length encoded) patterns, with Golly's extensions for position,
//! generation and multiple states.

use std::fmt::Write as _;
use std::hint::select_unpredictable;

use biotope_core::{Error, I64Vec2, Result, i64vec2, quoted, refuse};

use super::{Content, Pattern, at_line, check_state, generation, lines, place, strip_keyword};
use crate::life::area::{Area, HOME};
use crate::life::planes::{BLOCK_LEVEL, BLOCK_SIDE};
use crate::life::rule::Rule;
use crate::life::sketch::Sketch;

const MAX_SIDE: i64 = 1 << 31;

/// The largest coordinate at which Golly places a cell.
const MAX_WRITTEN_COORDINATE: i64 = 1_000_000_000;

const LINE_LENGTH: usize = 70;

pub(super) fn is_header(line: &str) -> bool {
    strip_keyword(line, "x").is_some_and(|rest| rest.starts_with('='))
}

pub(super) fn is_body(line: &str) -> bool {
    let cells = line.split('!').next().unwrap_or(line);
    let is_tag =
        |tag: char| matches!(tag, '0'..='9' | 'b' | 'o'..='z' | 'A'..='X' | '.' | '$' | ' ');
    line.contains(['$', '!']) && cells.chars().all(is_tag)
}

/// The settings from the comment lines and the header that precede the cells.
#[derive(Default)]
struct Preamble {
    rule: Option<Rule>,
    corner: Option<I64Vec2>,
    generation: u64,
    size: Option<I64Vec2>,
}

pub(super) fn read(text: &str, default_rule: Rule) -> Result<Pattern> {
    let (mut preamble, mut lines) = (Preamble::default(), lines(text).peekable());
    while let Some((number, line)) =
        lines.next_if(|(_, line)| line.starts_with('#') || is_header(line))
    {
        preamble.read(line).map_err(at_line(text, number, line))?;
    }
    if lines.peek().is_none() && preamble.size.is_none() {
        refuse!("there is no pattern in it");
    }
    let rule = preamble.rule.unwrap_or(default_rule);
    let lines = lines.filter(|(_, line)| !line.starts_with('#'));
    let tags = lines.clone().flat_map(|(_, line)| line.bytes());
    let mut tags = tags.take_while(|&tag| tag != b'!');
    let is_in_capitals =
        rule.highest_state == 1 && text.contains('O') && tags.any(|tag| tag == b'O');
    let mut body = Body {
        rule: &rule,
        is_in_capitals,
        sketch: Sketch::default(),
        corner: preamble.corner.unwrap_or(HOME),
        offset: I64Vec2::ZERO,
        count: None,
    };
    for (number, line) in lines {
        let cells = line.split('!').next().unwrap_or(line);
        body.read(cells).map_err(|(part, error)| at_line(text, number, part)(error))?;
        if cells.len() < line.len() {
            break;
        }
    }
    let content = match preamble.corner {
        Some(_) => Content::Placed(body.sketch),
        None => Content::Loose(body.sketch, preamble.size.unwrap_or_default()),
    };
    Ok(Pattern::new(rule, preamble.generation, content))
}

impl Preamble {
    fn read(&mut self, line: &str) -> Result<()> {
        if let Some(settings) = strip_keyword(line, "#CXRLE") {
            let settings = settings.split_whitespace().collect::<String>().to_lowercase();
            let value = |key: &str| {
                let (_, rest) = settings.split_once(key)?;
                rest.split(char::is_alphabetic).next()
            };
            self.corner = value("pos=").map(place).transpose()?.or(self.corner);
            self.generation = value("gen=").map_or(Ok(self.generation), generation)?;
        } else if let Some(rule) = line.strip_prefix("#r ") {
            self.rule = Some(Rule::parse(rule)?);
        } else if is_header(line) {
            self.read_header(line)?;
        }
        Ok(())
    }

    /// Parses a header such as `x = 3, y = 3, rule = B3/S23:T10,10`.
    fn read_header(&mut self, line: &str) -> Result<()> {
        let (sizes, rule) =
            line.split_at(line.to_ascii_lowercase().find("rule").unwrap_or(line.len()));
        if let Some(rule) = strip_keyword(rule, "rule") {
            self.rule = Some(Rule::parse(&rule_in(rule.trim_start_matches(['=', ' ', '\t'])))?);
        }
        let side = |text: &str| {
            let text = text.trim().split([',', ' ', '\t', 'y', 'Y']).next().unwrap_or("");
            match text.parse() {
                Ok(side @ 0..=MAX_SIDE) => Ok(side),
                _ => refuse!(
                    "the size is {}; it must be a whole number from 0 to {MAX_SIDE}",
                    quoted(text)
                ),
            }
        };
        let mut sides = sizes.split('=').skip(1).map(side);
        let mut next = || sides.next().unwrap_or(Ok(0));
        self.size = Some(i64vec2(next()?, next()?));
        Ok(())
    }
}

/// Extracts the rule from the text that follows `rule =` in a header.
///
/// Golly takes the first word and ignores the rest, such as further fields. People also type spaces
/// within a rule, so a later word is included if it clearly continues the rule.
fn rule_in(text: &str) -> String {
    let mut words = text.split_whitespace().peekable();
    let mut rule = words.next().unwrap_or("").to_owned();
    while let Some(word) = words.next() {
        let is_field = word.contains('=') || words.peek().is_some_and(|next| next.starts_with('='));
        let is_part = word.starts_with(['/', ',', ':', '.'])
            || word.chars().take(2).any(|letter| letter.is_ascii_digit())
                && (!rule.contains('/') || rule.ends_with(','))
            || rule.ends_with(['/', ':', '.'])
            || rule.ends_with(',') && word.len() == 2 && word.starts_with('N')
            || rule.ends_with(',') && (word.starts_with("NW") || word.starts_with("N@"))
            || ["H", "V"].contains(&word);
        if is_field || !is_part {
            break;
        }
        rule.push_str(word);
    }
    // A field may also follow a comma with no space.
    let end = rule.find('=').and_then(|equals| rule[..equals].rfind(','));
    rule[..end.unwrap_or(rule.len())].trim_end_matches([',', ';']).to_owned()
}

/// The state of the parser for the runs of cells.
struct Body<'a> {
    rule: &'a Rule,
    /// Whether `B` and `O` mean dead and alive, and not states 2 and 15.
    is_in_capitals: bool,
    sketch: Sketch,
    corner: I64Vec2,
    offset: I64Vec2,
    /// The run count read so far, which may continue on the next line.
    count: Option<i64>,
}

impl Body<'_> {
    /// Reads one line of runs. An error comes with the slice of the line that caused it.
    fn read<'t>(&mut self, mut line: &'t str) -> Result<(), (&'t str, Error)> {
        while !line.is_empty() {
            line = &line[self.read_short_runs(line.as_bytes()).map_err(|error| (line, error))?..];
            let end = line.find(['b', 'o']).map_or(line.len(), |place| place + 1);
            self.read_any(&line[..end])?;
            line = &line[end..];
        }
        Ok(())
    }

    /// Fast path for dense two-state patterns: reads runs of `b` and `o` while they stay within one
    /// word of a block. Returns the number of bytes consumed.
    fn read_short_runs(&mut self, tags: &[u8]) -> Result<usize> {
        let start = self.corner + self.offset;
        let first = (start.x & (BLOCK_SIDE - 1)) as u64;
        let (mut column, mut count, mut cells, mut taken) = (first, 0, 0, 0);
        if self.count.is_some() || self.offset.x > MAX_SIDE - BLOCK_SIDE {
            return Ok(0);
        }
        // The next tag is unpredictable, so the loop does not branch on its kind.
        for (place, &tag) in (1..).zip(tags) {
            let (digit, is_run) =
                (u64::from(tag.wrapping_sub(b'0')), (tag == b'b') | (tag == b'o'));
            let length = count.max(1) * u64::from(is_run);
            if (!is_run & (digit > 9)) | (column + count.max(1) >= 64) {
                break;
            }
            cells |= ((u64::from(tag == b'o') << length) - u64::from(tag == b'o')) << column;
            column += length;
            (count, taken) = select_unpredictable(is_run, (0, place), (count * 10 + digit, taken));
        }
        if cells != 0 {
            let row = (start.y & (BLOCK_SIDE - 1)) as usize;
            self.sketch.block_mut(start >> BLOCK_LEVEL, 1)?[0].0[row] |= cells;
        }
        self.offset.x += (column - first) as i64;
        Ok(taken)
    }

    fn read_any<'t>(&mut self, line: &'t str) -> Result<(), (&'t str, Error)> {
        let is_in_capitals = self.is_in_capitals;
        let cased = |(at, tag): (usize, char)| {
            (at, if is_in_capitals { tag.to_ascii_lowercase() } else { tag })
        };
        let tags = line.char_indices().filter(|(_, tag)| !tag.is_whitespace());
        let mut tags = tags.map(cased).peekable();
        while let Some((start, tag)) = tags.next() {
            // States above 24 take two letters.
            let second = tags.next_if(|(_, next)| matches!((tag, next), ('p'..='z', 'A'..='X')));
            self.read_tag(tag, second.map(|(_, letter)| letter)).map_err(|error| {
                let (at, last) = second.unwrap_or((start, tag));
                (&line[start..at + last.len_utf8()], error)
            })?;
        }
        Ok(())
    }

    #[inline]
    fn read_tag(&mut self, tag: char, second: Option<char>) -> Result<()> {
        let rank = |letter: char| u32::from(letter) - u32::from('A') + 1;
        match (tag, second) {
            ('0'..='9', _) => {
                let count = self.count.unwrap_or(0) * 10 + i64::from(tag as u8 - b'0');
                if count > MAX_SIDE {
                    refuse!("a run may be at most {MAX_SIDE} cells long");
                }
                self.count = Some(count);
            }
            ('$', _) => self.offset = i64vec2(0, self.offset.y + self.take_count()),
            ('b' | '.', _) => self.run(0)?,
            ('A'..='X', _) => self.run(rank(tag))?,
            (_, Some(letter)) => self.run(24 * (u32::from(tag) - u32::from('o')) + rank(letter))?,
            ('o'..='z', None) => self.run(1)?,
            _ => refuse!(
                "{} has no place in RLE, which is made of counts, b, o, $ and !",
                quoted(&tag.to_string())
            ),
        }
        if self.offset.max_element() > MAX_SIDE {
            refuse!("the pattern is more than {MAX_SIDE} cells across");
        }
        Ok(())
    }

    /// Takes the pending run count. As in Golly, a count of 0 means 1.
    fn take_count(&mut self) -> i64 {
        self.count.take().unwrap_or(1).max(1)
    }

    fn run(&mut self, state: u32) -> Result<()> {
        let (state, length) = (check_state(state, self.rule)?, self.take_count());
        if state > 0 {
            self.sketch.set_run(self.corner + self.offset, length, state)?;
        }
        self.offset.x += length;
        Ok(())
    }
}

/// Encodes a sketch as RLE. If `generation` is given, a `#CXRLE` line records it and the position.
pub(crate) fn write(sketch: &Sketch, rule: &Rule, generation: Option<u64>) -> Result<String> {
    let bounds = sketch.bounds().unwrap_or(Area::sized(HOME, I64Vec2::ZERO));
    let (corner, size) = (bounds.min - HOME, bounds.size());
    let farthest = corner.abs().max((corner + size - 1).abs()).max_element();
    if size.max_element() > MAX_SIDE || (generation.is_some() && farthest > MAX_WRITTEN_COORDINATE)
    {
        refuse!("RLE cannot hold cells this far out; export the pattern as a macrocell file (.mc)");
    }
    let placement = |generation| format!("#CXRLE Pos={},{} Gen={generation}\n", corner.x, corner.y);
    let mut text = generation.map_or_else(String::new, placement);
    text += &format!("x = {}, y = {}, rule = {rule}\n", size.x, size.y);
    let mut runs = Runs { line_start: text.len(), text, tag: [0; 2], count: 0 };
    let (has_two_states, mut next) = (rule.highest_state == 1, bounds.min);
    sketch.for_each_cell(|place, state| {
        if place.y > next.y {
            runs.add([0, b'$'], place.y - next.y);
            next.x = bounds.min.x;
        }
        runs.add(tag(0, has_two_states), place.x - next.x);
        runs.add(tag(state, has_two_states), 1);
        next = place + I64Vec2::X;
    });
    runs.add([0, b'!'], 1);
    runs.flush();
    Ok(runs.text + "\n")
}

/// The RLE tag for `state`. The first byte is 0 if the tag is a single letter.
fn tag(state: u8, has_two_states: bool) -> [u8; 2] {
    match state {
        _ if has_two_states => [0, b"bo"[usize::from(state > 0)]],
        0 => [0, b'.'],
        1..=24 => [0, b'A' + state - 1],
        _ => [b'o' + (state - 1) / 24, b'A' + (state - 1) % 24],
    }
}

/// Merges equal tags into runs, and wraps the output at `LINE_LENGTH`.
struct Runs {
    text: String,
    line_start: usize,
    tag: [u8; 2],
    count: i64,
}

impl Runs {
    fn add(&mut self, tag: [u8; 2], count: i64) {
        if count > 0 && tag != self.tag {
            self.flush();
            (self.tag, self.count) = (tag, 0);
        }
        self.count += count;
    }

    fn flush(&mut self) {
        let start = self.text.len();
        if self.count > 1 {
            // Writing to a string cannot fail.
            let _ = write!(self.text, "{}", self.count);
        }
        self.text.extend(self.tag.into_iter().filter(|&byte| byte != 0).map(char::from));
        if self.text.len() - self.line_start > LINE_LENGTH {
            self.text.insert(start, '\n');
            self.line_start = start + 1;
        }
    }
}
