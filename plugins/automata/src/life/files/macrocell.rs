//! Reads and writes Golly's macrocell format, a serialised quadtree. Each line defines a distinct
//! square by the numbers of four earlier ones.
//!
//! With two states, the leaves are 8 × 8 squares written as pictures. With more states, the tree
//! goes down to 2 × 2 squares.

use std::io::{self, Write};

use biotope_core::{Error, Result, i64vec2, quoted, refuse};
use hashbrown::HashMap;

use super::{Content, Pattern, at_line, check_state, generation, lines, strip_keyword};
use crate::life::planes::{MAX_PLANES, Stack, code, set_bits, state_in};
use crate::life::rule::Rule;
use crate::life::sketch::Sketch;
use crate::life::tree::{EMPTY, LEAF_LEVEL, Leaf, Listing, MAX_ROOT_LEVEL, Node, Tree};

const MAX_SQUARES: usize = 1 << 24;

/// The highest level accepted in a file. Empty padding may take a file above [`MAX_ROOT_LEVEL`].
const MAX_LEVEL: u32 = 255;

pub(super) fn read(text: &str, mut rule: Rule) -> Result<Pattern> {
    let (mut start, mut lines) = (0, lines(text).peekable());
    while let Some((number, line)) = lines.next_if(|(_, line)| line.starts_with(['#', '['])) {
        if let Some(named) = strip_keyword(line, "#R ") {
            rule = Rule::parse(named).map_err(at_line(text, number, named))?;
        } else if let Some(count) = strip_keyword(line, "#G ") {
            start = generation(count).map_err(at_line(text, number, count))?;
        }
    }
    let mut squares = Squares::new(&rule);
    for (number, line) in lines.filter(|(_, line)| !line.starts_with('#')) {
        squares.add(line).map_err(at_line(text, number, line))?;
    }
    let content = squares.into_content()?;
    Ok(Pattern::new(rule, start, content))
}

/// The squares read so far from a macrocell file.
struct Squares<'a> {
    rule: &'a Rule,
    tree: Tree,
    /// Each square's level and node, by its number in the file. For a square smaller than a leaf,
    /// the node is an index into `small`.
    all: Vec<(u32, Node)>,
    /// A word for each plane of each square smaller than a leaf, with a byte for each row.
    small: Vec<u64>,
    /// The children of the most recently read square.
    parts: [Node; 4],
}

impl<'a> Squares<'a> {
    fn new(rule: &'a Rule) -> Self {
        let (tree, small) = (Tree::new(rule.planes()), vec![0; rule.planes()]);
        Self { rule, tree, all: vec![(0, EMPTY)], small, parts: [EMPTY; 4] }
    }

    fn add(&mut self, line: &str) -> Result<()> {
        if self.all.len() > MAX_SQUARES {
            refuse!("a file may have at most {MAX_SQUARES} squares");
        }
        if line.starts_with(['.', '*', '$']) {
            let mut planes = Stack::default();
            planes[0] = parse_leaf(line)?;
            self.add_small(3, planes);
            return Ok(());
        }
        let mut numbers = line.split_whitespace().map(str::parse::<u32>);
        let numbers: [Option<Option<u32>>; 6] =
            std::array::from_fn(|_| numbers.next().map(Result::ok));
        let [
            Some(Some(level @ 1..=MAX_LEVEL)),
            Some(Some(a)),
            Some(Some(b)),
            Some(Some(c)),
            Some(Some(d)),
            None,
        ] = numbers
        else {
            refuse!(
                "{} is no square; it must be a level from 1 to {MAX_LEVEL} and four whole numbers",
                quoted(line)
            );
        };
        let mut planes = Stack::default();
        for (corner, number) in [a, b, c, d].into_iter().enumerate() {
            let shift = (8 * (corner / 2) + corner % 2) << (level.min(LEAF_LEVEL) - 1);
            if level == 1 {
                let code = code(check_state(number, self.rule)?);
                set_bits(code.into()).for_each(|plane| planes[plane as usize] |= 1 << shift);
                continue;
            }
            self.parts[corner] = self.part(number, level)?;
            if level < LEAF_LEVEL {
                let part = self.planes_of(self.parts[corner]);
                planes.iter_mut().zip(part).for_each(|(plane, part)| *plane |= part << shift);
            }
        }
        match level {
            ..LEAF_LEVEL => self.add_small(level, planes),
            LEAF_LEVEL => {
                let leaf = self.tree.leaf(&self.joined());
                self.all.push((level, leaf));
            }
            _ => self.all.push((level, self.tree.branch(self.parts))),
        }
        Ok(())
    }

    fn part(&self, number: u32, level: u32) -> Result<Node> {
        match self.all.get(number as usize) {
            Some(&(own, node)) if own + 1 == level || number == 0 => Ok(node),
            Some((own, _)) => {
                refuse!("a square of level {level} cannot hold square {number}, of level {own}")
            }
            None => refuse!(
                "square {} refers to square {number}; it may refer only to those before it",
                self.all.len()
            ),
        }
    }

    fn add_small(&mut self, level: u32, planes: Stack) {
        self.all.push((level, (self.small.len() / self.rule.planes()) as Node));
        self.small.extend(&planes[..self.rule.planes()]);
    }

    fn planes_of(&self, small: Node) -> &[u64] {
        &self.small[small as usize * self.rule.planes()..][..self.rule.planes()]
    }

    fn joined(&self) -> [Leaf; MAX_PLANES] {
        let mut leaf = [[0; 16]; MAX_PLANES];
        for (corner, &part) in self.parts.iter().enumerate() {
            for (plane, word) in leaf.iter_mut().zip(self.planes_of(part)) {
                for (row, cells) in plane[corner / 2 * 8..].iter_mut().zip(word.to_le_bytes()) {
                    *row |= u16::from(cells) << (corner % 2 * 8);
                }
            }
        }
        leaf
    }

    /// Finishes reading. The last square is the whole pattern, centred on the origin.
    fn into_content(mut self) -> Result<Content> {
        let (level, root) = self.all[self.all.len() - 1];
        if level > LEAF_LEVEL {
            self.tree.set_root(root, level);
            if self.tree.level() > MAX_ROOT_LEVEL {
                refuse!(
                    "the pattern is 2^{} cells across; the limit is 2^{MAX_ROOT_LEVEL}",
                    self.tree.level()
                );
            }
            return Ok(Content::Tree(Listing::of(&self.tree)));
        }
        if level < LEAF_LEVEL {
            self.parts = [root, EMPTY, EMPTY, EMPTY];
        }
        let (leaf, mut sketch) = (self.joined(), Sketch::default());
        for (column, row) in (0..256).map(|cell| (cell % 16, cell / 16)) {
            let state = state_in(leaf.iter().map(|plane| plane[row as usize].into()), column);
            if state > 0 {
                sketch.set_run(
                    i64vec2(column.into(), row.into()) - (1_i64 << level) / 2,
                    1,
                    state,
                )?;
            }
        }
        Ok(Content::Placed(sketch))
    }
}

/// Parses an 8 × 8 leaf such as `.*$..*$***$` into a word with one byte per row.
fn parse_leaf(line: &str) -> Result<u64> {
    let mut cells = 0;
    for (row, text) in line.split('$').enumerate() {
        for (column, cell) in text.chars().enumerate() {
            if row >= 8 || column >= 8 || !matches!(cell, '.' | '*') {
                refuse!(
                    "{} is no square; it must be up to 8 rows of up to 8 . and *, each ended by $",
                    quoted(line)
                );
            }
            cells |= u64::from(cell == '*') << (8 * row + column);
        }
    }
    Ok(cells)
}

/// Writes a board's cells, rule and generation as a macrocell file.
pub(crate) fn write(
    listing: &Listing,
    rule: &Rule,
    generation: u64,
    out: &mut dyn Write,
) -> Result<()> {
    // Golly runs a rule file as one of many states, even if it has two.
    let has_two_states = rule.highest_state == 1 && rule.source().is_none();
    let mut lines = Lines { out, has_two_states, count: 0, known: HashMap::new() };
    lines.write(listing, rule, generation).map_err(Error::failure)
}

/// The state of the macrocell writer.
struct Lines<'a> {
    out: &'a mut dyn Write,
    has_two_states: bool,
    count: u32,
    /// The numbers of the squares already written, up to leaf size, keyed by level and content.
    known: HashMap<(u32, [u32; 4]), u32>,
}

impl Lines<'_> {
    fn write(&mut self, listing: &Listing, rule: &Rule, generation: u64) -> io::Result<()> {
        writeln!(self.out, "[M2] (Biotope)\n#R {rule}\n#G {generation}")?;
        let mut below = vec![0];
        for rows in listing.leaves() {
            below.push(self.square(&rows, LEAF_LEVEL, 0)?);
        }
        for (level, quads) in (LEAF_LEVEL + 1..).zip(&listing.levels) {
            let mut numbers = vec![0];
            for quad in quads {
                numbers.push(self.line(level, quad.map(|child| below[child as usize]))?);
            }
            below = numbers;
        }
        Ok(())
    }

    /// Writes the square whose top left cell is at `column` of `rows[0]`, unless it is empty or
    /// already written, and returns its number. At level 0, returns the cell's state.
    fn square(&mut self, rows: &[Stack], level: u32, column: u32) -> io::Result<u32> {
        let mut parts = [0; 4];
        if level == 0 {
            return Ok(state_in(rows[0].into_iter(), column).into());
        } else if level == 3 && self.has_two_states {
            for (row, stack) in rows[..8].iter().enumerate() {
                parts[row / 2] |= u32::from((stack[0] >> column) as u8) << (row % 2 * 8);
            }
        } else {
            for (corner, part) in (0_u32..).zip(&mut parts) {
                let [across, down] = [corner % 2, corner / 2].map(|half| half << (level - 1));
                *part = self.square(&rows[down as usize..], level - 1, column + across)?;
            }
        }
        match self.known.get(&(level, parts)) {
            _ if parts == [0; 4] => Ok(0),
            Some(&number) => Ok(number),
            None => {
                self.known.insert((level, parts), self.count + 1);
                self.line(level, parts)
            }
        }
    }

    fn line(&mut self, level: u32, parts @ [a, b, c, d]: [u32; 4]) -> io::Result<u32> {
        let mut text = String::new();
        if level == 3 && self.has_two_states {
            let rows = parts.map(|pair| [pair as u8, (pair >> 8) as u8]);
            let used = rows.as_flattened().iter().rposition(|&row| row != 0).unwrap_or(0);
            for &row in &rows.as_flattened()[..=used] {
                let cell = |column: u32| if row >> column & 1 == 1 { '*' } else { '.' };
                text.extend((0..u8::BITS - row.leading_zeros()).map(cell).chain(['$']));
            }
        } else {
            text = format!("{level} {a} {b} {c} {d}");
        }
        self.count += 1;
        writeln!(self.out, "{text}").map(|()| self.count)
    }
}
