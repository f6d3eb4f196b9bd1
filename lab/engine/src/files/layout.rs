//! Finding the separator and the header of a table whose columns could have any names.

use std::collections::HashSet;

use csv::StringRecord;
use xxhash_rust::xxh3::xxh3_64;

use super::cell::{clean, is_missing_marker, label_rank};
use super::separator::Separator;
use super::{ReaderVersion, number};

/// How many lines are looked at.
const SAMPLE: usize = 300;

pub(super) struct Layout {
    /// The byte at which the header starts, or else the first row.
    pub start: usize,
    pub separator: Separator,
    /// The header's cells, or else the first row's.
    pub first: StringRecord,
    pub has_header: bool,
}

struct Line {
    start: usize,
    cells: StringRecord,
    /// Of its text, so that copies are found quickly among very wide lines.
    hash: u64,
}

impl Line {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", clean)
    }

    fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(clean).filter(|cell| !cell.is_empty())
    }

    fn filled(&self) -> usize {
        self.texts().count()
    }

    fn has_number_at(&self, column: usize) -> bool {
        number::is_number(self.cell(column))
    }

    /// Whether the cell is a number, or what people write in place of one, such as `NA` or `<0.1`.
    fn has_value_at(&self, column: usize) -> bool {
        let cell = self.cell(column);
        let first = cell.chars().find(|letter| letter.is_alphanumeric());
        !first.is_some_and(char::is_alphabetic)
            || is_missing_marker(cell)
            || cell.parse::<f64>().is_ok()
    }

    fn is_remark(&self) -> bool {
        self.cell(0).starts_with('#')
    }

    /// Data frames number their columns when nobody has named them.
    fn counts_columns(&self) -> bool {
        let numbers = self.cells.iter().filter_map(|cell| clean(cell).parse::<usize>().ok());
        numbers.clone().count() >= 3 && numbers.enumerate().all(|(place, number)| place == number)
    }
}

/// The first lines of a text that are not blank, split one way.
struct Sample {
    separator: Separator,
    lines: Vec<Line>,
    /// The commonest number of cells.
    width: usize,
    /// The columns that mostly hold numbers.
    numeric: Vec<usize>,
}

pub(super) fn detect(text: &str, version: ReaderVersion) -> Option<Layout> {
    let marked = Sample::by_marks(text);
    if version == ReaderVersion::V1 {
        return marked?.first_release_layout();
    }
    let spaced = Sample::by_spaces(text);
    spaced.filter(|spaced| spaced.fits_better_than(marked.as_ref())).or(marked)?.layout()
}

/// A table of cells between spaces whose header `is_header` accepts. Any sentence splits at spaces,
/// so the rows must bear such a header out.
pub(super) fn find_spaced(
    text: &str,
    version: ReaderVersion,
    is_header: impl Fn(&StringRecord) -> bool,
) -> Option<Layout> {
    // Each scene asks this of every file that is opened, so the costly split at marks comes last.
    let spaced = Sample::by_spaces(text).filter(|_| version >= ReaderVersion::V2)?;
    let layout = spaced.layout().filter(|layout| is_header(&layout.first))?;
    spaced.fits_better_than(Sample::by_marks(text).as_ref()).then_some(layout)
}

/// Whether each row starts with a name of its own that the header leaves out, as R writes tables.
/// `text` starts with the header.
pub(super) fn has_row_names(text: &str, separator: Separator) -> bool {
    let lines = split_lines(text, separator);
    let Some((header, lines)) = lines.split_first() else {
        return false;
    };
    let all = lines.iter().filter(|line| line.filled() > 1 && !line.is_remark());
    let rows = Vec::from_iter(all.clone().filter(|row| row.cells.len() == header.cells.len() + 1));
    let names = HashSet::<&str>::from_iter(rows.iter().map(|row| row.cell(0)));
    let last_named = (0..header.cells.len()).rfind(|&column| !header.cell(column).is_empty());
    let is_one_wider = 10 * rows.len() >= 9 * all.count()
        && last_named.is_some_and(|last| rows.iter().any(|row| !row.cell(last + 1).is_empty()));
    // Unquoted decimal commas also make a row wider than its header.
    let is_no_decimal_comma = separator != Separator::COMMA
        || (rows.len() > 2 && (1..).zip(&rows).all(|(n, row)| row.cell(0).parse() == Ok(n)))
        || rows.iter().all(|row| text[row.start..].starts_with('"') || !row.has_number_at(0))
        || rows
            .iter()
            .flat_map(|row| row.texts())
            .any(|cell| number::proven_mark(cell) == Some('.'));
    // Measurements differ too, but no row is named by a fraction.
    let is_name = |cell: &&str| !number::is_number(cell) || cell.parse::<u64>().is_ok();
    is_one_wider && names.len() == rows.len() && names.iter().all(is_name) && is_no_decimal_comma
}

fn split_lines(text: &str, separator: Separator) -> Vec<Line> {
    let lines = text
        .split_inclusive('\n')
        .scan(0, |next, line| Some((std::mem::replace(next, *next + line.len()), line)));
    let sample = lines.filter(|(_, line)| !line.trim().is_empty()).take(SAMPLE);
    let split = |(start, line): (usize, &str)| {
        Some(Line { start, cells: separator.split(line)?, hash: xxh3_64(line.trim().as_bytes()) })
    };
    sample.filter_map(split).collect()
}

impl Sample {
    fn new(text: &str, separator: Separator) -> Option<Self> {
        let lines = split_lines(text, separator);
        let counted =
            lines.iter().filter(|line| separator != Separator::Spaces || !line.is_remark());
        let width = commonest(counted.map(|line| line.cells.len()).filter(|&width| width > 1))?;
        let is_numeric = |&column: &usize| {
            let full = lines.iter().filter(|line| line.cells.len() == width);
            let cells = full.filter(|line| !line.cell(column).is_empty());
            2 * cells.clone().filter(|line| line.has_number_at(column)).count()
                >= cells.count().max(1)
        };
        let numeric = (0..width).filter(is_numeric).collect();
        Some(Self { separator, lines, width, numeric })
    }

    /// Spaces also stand in prose, so most lines must split alike.
    fn by_spaces(text: &str) -> Option<Self> {
        Self::new(text, Separator::Spaces).filter(|sample| {
            let (full, rows) = (sample.full_lines().count(), sample.rows());
            2 * full > rows && (!sample.numeric.is_empty() || full >= rows.max(4))
        })
    }

    /// The comma comes last, because it also stands in titles and in numbers.
    fn by_marks(text: &str) -> Option<Self> {
        let samples =
            Vec::from_iter(Separator::MARKS.iter().filter_map(|&mark| Self::new(text, mark)));
        let most = samples.iter().map(Self::divided).max()?;
        samples.into_iter().rev().find(|sample| 4 * sample.divided() >= 3 * most)
    }

    fn rows(&self) -> usize {
        self.lines.iter().filter(|line| !line.is_remark()).count()
    }

    fn divided(&self) -> usize {
        self.lines.iter().filter(|line| line.cells.len() > 1).count()
    }

    fn full_lines(&self) -> impl Iterator<Item = &Line> + Clone {
        self.lines.iter().filter(|line| line.cells.len() == self.width)
    }

    /// Whether splitting at spaces, as this sample is, makes a better table than at a mark.
    /// Spaces also stand within cells, so they need good evidence.
    fn fits_better_than(&self, marked: Option<&Self>) -> bool {
        let (full, rows) = (self.full_lines().count(), self.rows());
        let Some(marked) = marked.filter(|marked| 2 * marked.divided() >= full) else {
            return true;
        };
        let cells = || self.full_lines().flat_map(Line::texts);
        match marked.separator {
            // Tabs may only line the columns up.
            Separator::TAB => {
                let is_padded =
                    |line: &Line| line.cells.len() > self.width && line.filled() == self.width;
                let is_ragged =
                    marked.full_lines().count() < rows && marked.lines.iter().any(is_padded);
                full >= rows && (is_ragged || (marked.numeric.is_empty() && self.numeric.len() > 1))
            }
            // Commas may all be decimal marks.
            Separator::COMMA => {
                let is_decimal = |cell: &str| number::is_number(cell) && !cell.ends_with(',');
                self.numeric.len() > 1 && cells().filter(|cell| cell.contains(',')).all(is_decimal)
            }
            _ => false,
        }
    }

    /// Whether most of a line's numeric columns hold numbers.
    fn has_numbers(&self, line: &Line) -> bool {
        let numbers = self.numeric.iter().filter(|&&column| line.has_number_at(column)).count();
        2 * numbers > self.numeric.len() && 2 * line.filled() > self.numeric.len().max(2)
    }

    /// A header names most columns, which a title does not.
    fn could_be_header(&self, line: &Line) -> bool {
        2 * line.filled() > self.width && line.cells.len() + 1 >= self.width
    }

    /// Whether another line, and not just a copy of this one, has the same cell.
    fn repeats(&self, line: &Line, column: usize) -> bool {
        let cell = line.cell(column);
        !cell.is_empty()
            && self.full_lines().any(|other| other.cell(column) == cell && other.hash != line.hash)
    }

    fn text_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.width).filter(|column| self.numeric.binary_search(column).is_err())
    }

    /// Even a header of years or wavelengths gives itself away by naming the label.
    fn names_label(&self, line: &Line) -> bool {
        (0..line.cells.len())
            .any(|column| label_rank(line.cell(column)).is_some() && !self.repeats(line, column))
    }

    fn repeats_text(&self, line: &Line) -> bool {
        self.text_columns().any(|column| self.repeats(line, column))
    }

    /// Whether a line above the first that plainly has numbers is a row with gaps in it.
    fn is_gappy_row(&self, line: &Line) -> bool {
        let any = |holds: fn(&Line, usize) -> bool| self.numeric.iter().any(|&at| holds(line, at));
        let has_only_values = self.numeric.iter().all(|&column| line.has_value_at(column));
        let is_like_rows = match self.repeats_text(line) {
            true => any(Line::has_value_at),
            false => has_only_values && (any(Line::has_number_at) || self.numeric.len() > 1),
        };
        line.cells.len() == self.width && is_like_rows && !self.names_label(line)
    }

    fn layout(&self) -> Option<Layout> {
        let is_row = |line: &Line| {
            let is_remark = self.separator == Separator::Spaces && line.is_remark();
            self.has_numbers(line) && !is_remark && !self.names_label(line)
        };
        let Some(row) = self.lines.iter().position(is_row) else {
            return self.layout_without_numbers();
        };
        let above = &self.lines[..row];
        let candidates =
            above.iter().filter(|line| self.could_be_header(line) && !self.is_gappy_row(line));
        // Of equals it takes the last, which is next to the rows. A line of units repeats itself.
        let header = candidates.max_by_key(|line| {
            let names = HashSet::<&str>::from_iter(line.texts()).len().min(self.width);
            let fits = line.cells.len() <= self.width;
            (
                !self.repeats_text(line),
                fits && self.names_label(line),
                line.cells.len() == self.width,
                names,
            )
        });
        if let Some(header) = header.or(Some(&self.lines[row]).filter(|line| line.counts_columns()))
        {
            return Some(self.starting_at(header, true));
        }
        let gappy = above.iter().rev().take_while(|line| self.is_gappy_row(line)).last();
        Some(self.starting_at(gappy.unwrap_or(&self.lines[row]), false))
    }

    /// Among words alone, the first line is a row if most of its words come again.
    fn layout_without_numbers(&self) -> Option<Layout> {
        let short = self.lines.first().filter(|first| {
            first.cells.len() + 1 == self.width && first.filled() > 1 && self.numeric.is_empty()
        });
        let first = self.first_that_fits()?;
        let repeated = (0..self.width).filter(|&column| self.repeats(first, column)).count();
        Some(match 2 * repeated > self.width || (2 * repeated == self.width && short.is_some()) {
            true => short
                .map_or(self.starting_at(first, false), |header| self.starting_at(header, true)),
            false => self.starting_at(first, true),
        })
    }

    fn fit(&self, line: &Line) -> (bool, usize) {
        (line.cells.len() == self.width, line.filled().min(self.width))
    }

    fn first_that_fits(&self) -> Option<&Line> {
        let candidates = self.lines.iter().rev().filter(|line| self.could_be_header(line));
        candidates.max_by_key(|line| self.fit(line))
    }

    /// It takes a first row with gaps for the header, and a table of words always to have one.
    fn first_release_layout(&self) -> Option<Layout> {
        let names_label = |line: &Line| line.texts().any(|cell| cell.eq_ignore_ascii_case("label"));
        let is_row = |line: &Line| self.has_numbers(line) && !names_label(line);
        let Some(row) = self.lines.iter().position(is_row) else {
            return Some(self.starting_at(self.first_that_fits()?, true));
        };
        let candidates = self.lines[..row].iter().filter(|line| self.could_be_header(line));
        let header = (candidates.max_by_key(|line| self.fit(line)))
            .or(Some(&self.lines[row]).filter(|line| line.counts_columns()));
        Some(self.starting_at(header.unwrap_or(&self.lines[row]), header.is_some()))
    }

    fn starting_at(&self, line: &Line, has_header: bool) -> Layout {
        Layout {
            start: line.start,
            separator: self.separator,
            first: line.cells.clone(),
            has_header,
        }
    }
}

fn commonest(values: impl Iterator<Item = usize> + Clone) -> Option<usize> {
    values.clone().max_by_key(|&value| values.clone().filter(|&other| other == value).count())
}
