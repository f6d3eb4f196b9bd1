//! CSV dialect sniffing and header detection, for tables whose column names are not known in
//! advance.
//!
//! Both are heuristics over a sample of the first lines:
//!
//! 1. The sample is split with each candidate separator. The delimiter that splits the most lines
//!    wins, with a bias against the comma. Whitespace wins only on strong evidence, as any prose
//!    splits at spaces.
//! 2. The most common cell count is taken as the table's width, and a column is numeric if at least
//!    half of its non-empty cells are numbers.
//! 3. The first line with numbers in most numeric columns is a data row. The header is the best
//!    candidate above it, which passes over titles, lines of units and rows with missing values.
//! 4. If there is no such line, the first full line is the header, unless most of its values recur
//!    in their columns, as categorical data does.
//!
//! Saved work depends on these rules, so their outcome must not change.

use std::collections::HashSet;

use csv::StringRecord;
use xxhash_rust::xxh3::xxh3_64;

use super::cell::{clean, is_missing_marker, label_rank};
use super::number;
use super::separator::Separator;

/// Number of lines that are searched for a delimited header, to allow for titles and comments above
/// it.
const MAX_PREAMBLE: usize = 100;

/// Maximum number of non-blank lines that are sampled.
const SAMPLE_LINES: usize = 300;

/// Where a table starts in its text, and how its lines are split.
pub(super) struct Layout {
    /// Byte offset of the header, or of the first row if there is no header.
    pub start: usize,
    pub separator: Separator,
    /// The cells of the line at `start`.
    pub first: StringRecord,
    pub has_header: bool,
    /// Whether each row starts with a name for which the header has no cell.
    pub has_row_names: bool,
}

impl Layout {
    /// Checks `text` for a column of row names, and records the result.
    pub fn with_row_names(self, text: &str) -> Self {
        let has_row_names = self.has_header && has_row_names(&text[self.start..], self.separator);
        Self { has_row_names, ..self }
    }
}

/// A sampled line, split into cells.
pub(super) struct Line {
    /// Byte offset of the line in the text.
    start: usize,
    cells: StringRecord,
    /// Hash of the line's text, so that duplicates are found cheaply even among very wide lines.
    hash: u64,
}

impl Line {
    /// The trimmed cell in `column`, or `""` if the line is too short.
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", clean)
    }

    /// The line's non-empty cells, trimmed.
    pub fn filled_cells(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(clean).filter(|cell| !cell.is_empty())
    }

    /// The number of non-empty cells.
    fn filled_count(&self) -> usize {
        self.filled_cells().count()
    }

    fn has_number_at(&self, column: usize) -> bool {
        number::is_number(self.cell(column))
    }

    /// Whether the cell could belong in a numeric column: a number, a blank, or a stand-in such as
    /// `NA` or `<0.1`.
    fn has_value_at(&self, column: usize) -> bool {
        let cell = self.cell(column);
        let first = cell.chars().find(|character| character.is_alphanumeric());
        !first.is_some_and(char::is_alphabetic)
            || is_missing_marker(cell)
            || cell.parse::<f64>().is_ok()
    }

    fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#')
    }

    /// Whether the line's integers run 0, 1, 2…, which is the header that a data frame writes for
    /// unnamed columns.
    pub fn is_column_numbering(&self) -> bool {
        let numbers = self.cells.iter().filter_map(|cell| clean(cell).parse::<usize>().ok());
        numbers.clone().count() >= 3 && numbers.enumerate().all(|(index, number)| index == number)
    }
}

/// The first non-blank lines of a text, split with one candidate separator.
pub(super) struct Sample {
    pub separator: Separator,
    pub lines: Vec<Line>,
    /// The most common number of cells in a line, among lines that have more than one.
    width: usize,
    /// Indices of the columns in which at least half the non-empty cells are numbers, ascending.
    numeric: Vec<usize>,
}

/// Sniffs the separator of `text` and finds its header or first row.
/// Returns `None` if the text does not look like a table of at least two columns.
pub(super) fn detect(text: &str) -> Option<Layout> {
    sample(text)?.layout()
}

/// The layout of a table of one column, which starts at the first line that is neither blank nor a comment.
pub(super) fn single_column(text: &str, has_header: bool) -> Option<Layout> {
    // A tab is neither a decimal nor a thousands mark, and says nothing about which the file uses.
    let separator = Separator::TAB;
    let line = split_lines(text, separator).into_iter().find(|line| !line.is_comment())?;
    Some(Layout {
        start: line.start,
        separator,
        first: line.cells,
        has_header,
        has_row_names: false,
    })
}

/// Samples `text` with its most plausible separator, if any splits its lines.
pub(super) fn sample(text: &str) -> Option<Sample> {
    let delimited = Sample::by_delimiter(text);
    let spaced = Sample::by_spaces(text);
    spaced.filter(|spaced| spaced.fits_better_than(delimited.as_ref())).or(delimited)
}

/// Finds the first line that `is_header` accepts when it is split at one of the delimiters.
pub(super) fn find_delimited(
    text: &str,
    is_header: impl Fn(&StringRecord) -> bool,
) -> Option<Layout> {
    let mut start = 0;
    for line in text.split_inclusive('\n').take(MAX_PREAMBLE) {
        for separator in Separator::DELIMITERS.into_iter().filter(|each| each.is_delimiter_in(line))
        {
            let first = separator.split(line)?;
            if is_header(&first) {
                return Some(Layout {
                    start,
                    separator,
                    first,
                    has_header: true,
                    has_row_names: false,
                });
            }
        }
        start += line.len();
    }
    None
}

/// Finds a whitespace-separated table whose first line `is_header` accepts. Any sentence splits at
/// spaces, so the sample as a whole must also look like such a table.
pub(super) fn find_spaced(text: &str, is_header: impl Fn(&StringRecord) -> bool) -> Option<Layout> {
    // Readers call this to sniff every file that is opened, so the costly delimiter test comes
    // last.
    let spaced = Sample::by_spaces(text)?;
    let layout = spaced.layout().filter(|layout| is_header(&layout.first))?;
    spaced.fits_better_than(Sample::by_delimiter(text).as_ref()).then_some(layout)
}

/// Whether each row starts with a unique name for which the header has no cell, as in tables
/// written by R. `text` must start at the header.
fn has_row_names(text: &str, separator: Separator) -> bool {
    let lines = split_lines(text, separator);
    let Some((header, lines)) = lines.split_first() else {
        return false;
    };
    let all = lines.iter().filter(|line| line.filled_count() > 1 && !line.is_comment());
    let rows = Vec::from_iter(all.clone().filter(|row| row.cells.len() == header.cells.len() + 1));
    let names = HashSet::<&str>::from_iter(rows.iter().map(|row| row.cell(0)));
    let last_named = (0..header.cells.len()).rfind(|&column| !header.cell(column).is_empty());
    let is_one_wider = 10 * rows.len() >= 9 * all.count()
        && last_named.is_some_and(|last| rows.iter().any(|row| !row.cell(last + 1).is_empty()));
    // Unquoted decimal commas also make a row wider than its header. Rule them out by finding rows
    // numbered from 1, quoted or non-numeric names, or a decimal point.
    let is_no_decimal_comma = separator != Separator::COMMA
        || (rows.len() > 2 && (1..).zip(&rows).all(|(n, row)| row.cell(0).parse() == Ok(n)))
        || rows.iter().all(|row| text[row.start..].starts_with('"') || !row.has_number_at(0))
        || rows
            .iter()
            .flat_map(|row| row.filled_cells())
            .any(|cell| number::implied_decimal_mark(cell) == Some('.'));
    // A column of measurements may be unique too, but a row name is never a fraction.
    let is_name = |cell: &&str| !number::is_number(cell) || cell.parse::<u64>().is_ok();
    is_one_wider && names.len() == rows.len() && names.iter().all(is_name) && is_no_decimal_comma
}

/// Splits the first [`SAMPLE_LINES`] non-blank lines of `text` into cells. Each line is split on
/// its own, so a quoted cell that spans lines is not kept together.
fn split_lines(text: &str, separator: Separator) -> Vec<Line> {
    let lines = text
        .split_inclusive('\n')
        .scan(0, |next, line| Some((std::mem::replace(next, *next + line.len()), line)));
    let sample = lines.filter(|(_, line)| !line.trim().is_empty()).take(SAMPLE_LINES);
    let split = |(start, line): (usize, &str)| {
        Some(Line { start, cells: separator.split(line)?, hash: xxh3_64(line.trim().as_bytes()) })
    };
    sample.filter_map(split).collect()
}

impl Sample {
    /// Samples `text` with `separator`. Returns `None` if no line splits into two or more cells.
    fn new(text: &str, separator: Separator) -> Option<Self> {
        let lines = split_lines(text, separator);
        let counted =
            lines.iter().filter(|line| separator != Separator::Spaces || !line.is_comment());
        let width = mode(counted.map(|line| line.cells.len()).filter(|&width| width > 1))?;
        let is_numeric = |&column: &usize| {
            let full = lines.iter().filter(|line| line.cells.len() == width);
            let cells = full.filter(|line| !line.cell(column).is_empty());
            2 * cells.clone().filter(|line| line.has_number_at(column)).count()
                >= cells.count().max(1)
        };
        let numeric = (0..width).filter(is_numeric).collect();
        Some(Self { separator, lines, width, numeric })
    }

    /// Samples `text` split at whitespace. To rule out prose, most lines must have the same width;
    /// with no numeric column, all must, and there must be at least four.
    fn by_spaces(text: &str) -> Option<Self> {
        Self::new(text, Separator::Spaces).filter(|sample| {
            let (full, rows) = (sample.full_lines().count(), sample.rows());
            2 * full > rows && (!sample.numeric.is_empty() || full >= rows.max(4))
        })
    }

    /// Samples `text` with the most plausible delimiter.
    ///
    /// Among the delimiters that split at least three quarters as many lines as the best one does,
    /// the last in [`Separator::DELIMITERS`] wins. The comma thus has the lowest priority, because
    /// it also occurs in titles and numbers.
    pub fn by_delimiter(text: &str) -> Option<Self> {
        let samples = Vec::from_iter(
            Separator::DELIMITERS.iter().filter_map(|&delimiter| Self::new(text, delimiter)),
        );
        let max = samples.iter().map(Self::split_line_count).max()?;
        samples.into_iter().rev().find(|sample| 4 * sample.split_line_count() >= 3 * max)
    }

    /// The number of sampled lines that are not comments.
    fn rows(&self) -> usize {
        self.lines.iter().filter(|line| !line.is_comment()).count()
    }

    /// The number of sampled lines that split into more than one cell.
    fn split_line_count(&self) -> usize {
        self.lines.iter().filter(|line| line.cells.len() > 1).count()
    }

    /// The lines that have exactly `width` cells.
    fn full_lines(&self) -> impl Iterator<Item = &Line> + Clone {
        self.lines.iter().filter(|line| line.cells.len() == self.width)
    }

    /// Whether this whitespace-separated sample makes a better table than the `delimited` one.
    /// Spaces also occur within cells, so whitespace needs strong evidence to win.
    fn fits_better_than(&self, delimited: Option<&Self>) -> bool {
        let (full, rows) = (self.full_lines().count(), self.rows());
        let Some(delimited) =
            delimited.filter(|delimited| 2 * delimited.split_line_count() >= full)
        else {
            return true;
        };
        let cells = || self.full_lines().flat_map(Line::filled_cells);
        match delimited.separator {
            // Tabs may be mere padding that aligns the columns.
            Separator::TAB => {
                let is_padded = |line: &Line| {
                    line.cells.len() > self.width && line.filled_count() == self.width
                };
                let is_ragged =
                    delimited.full_lines().count() < rows && delimited.lines.iter().any(is_padded);
                full >= rows
                    && (is_ragged || (delimited.numeric.is_empty() && self.numeric.len() > 1))
            }
            // The commas may all be decimal marks.
            Separator::COMMA => {
                let is_decimal = |cell: &str| number::is_number(cell) && !cell.ends_with(',');
                self.numeric.len() > 1 && cells().filter(|cell| cell.contains(',')).all(is_decimal)
            }
            _ => false,
        }
    }

    /// Whether `line` has numbers in most of the numeric columns, and at least two non-empty cells.
    pub fn has_numbers(&self, line: &Line) -> bool {
        let numbers = self.numeric.iter().filter(|&&column| line.has_number_at(column)).count();
        2 * numbers > self.numeric.len() && 2 * line.filled_count() > self.numeric.len().max(2)
    }

    /// Whether `line` fills most columns, as a header does and a title does not. The line may be
    /// one cell short, to allow for row names.
    pub fn could_be_header(&self, line: &Line) -> bool {
        2 * line.filled_count() > self.width && line.cells.len() + 1 >= self.width
    }

    /// Whether the cell of `line` in `column` recurs in that column of another line. Exact copies
    /// of `line` do not count, since a header may be repeated.
    fn repeats(&self, line: &Line, column: usize) -> bool {
        let cell = line.cell(column);
        !cell.is_empty()
            && self.full_lines().any(|other| other.cell(column) == cell && other.hash != line.hash)
    }

    /// Indices of the columns that are not numeric.
    fn text_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.width).filter(|column| self.numeric.binary_search(column).is_err())
    }

    /// Whether `line` names a class-label column, such as `class`, with a word that does not recur
    /// as data. This identifies a header even if its other cells are numbers, such as years or
    /// wavelengths.
    fn names_label(&self, line: &Line) -> bool {
        (0..line.cells.len())
            .any(|column| label_rank(line.cell(column)).is_some() && !self.repeats(line, column))
    }

    /// Whether any cell of `line` in a text column recurs in that column, which suggests a data
    /// row.
    fn repeats_text(&self, line: &Line) -> bool {
        self.text_columns().any(|column| self.repeats(line, column))
    }

    /// Whether `line`, which lies above the first clearly numeric row, is a data row with missing
    /// values and not a header.
    fn is_incomplete_row(&self, line: &Line) -> bool {
        let any = |holds: fn(&Line, usize) -> bool| self.numeric.iter().any(|&at| holds(line, at));
        let has_only_values = self.numeric.iter().all(|&column| line.has_value_at(column));
        let is_like_rows = match self.repeats_text(line) {
            true => any(Line::has_value_at),
            false => has_only_values && (any(Line::has_number_at) || self.numeric.len() > 1),
        };
        line.cells.len() == self.width && is_like_rows && !self.names_label(line)
    }

    /// Finds the header, or else the first data row.
    fn layout(&self) -> Option<Layout> {
        let is_row = |line: &Line| {
            let is_comment = self.separator == Separator::Spaces && line.is_comment();
            self.has_numbers(line) && !is_comment && !self.names_label(line)
        };
        let Some(row) = self.lines.iter().position(is_row) else {
            return self.layout_without_numbers();
        };
        let above = &self.lines[..row];
        let candidates =
            above.iter().filter(|line| self.could_be_header(line) && !self.is_incomplete_row(line));
        // Prefer, in order: no text that recurs as data, a label column, the full width, and the
        // most distinct names (a line of units has few). On a tie, `max_by_key` takes the last
        // line, which is nearest to the data.
        let header = candidates.max_by_key(|line| {
            let names = HashSet::<&str>::from_iter(line.filled_cells()).len().min(self.width);
            let fits = line.cells.len() <= self.width;
            (
                !self.repeats_text(line),
                fits && self.names_label(line),
                line.cells.len() == self.width,
                names,
            )
        });
        if let Some(header) =
            header.or(Some(&self.lines[row]).filter(|line| line.is_column_numbering()))
        {
            return Some(self.starting_at(header, true));
        }
        // With no header, the table starts at any incomplete rows just above the first numeric one.
        let first_incomplete =
            above.iter().rev().take_while(|line| self.is_incomplete_row(line)).last();
        Some(self.starting_at(first_incomplete.unwrap_or(&self.lines[row]), false))
    }

    /// Header detection for a table with no numeric rows. The first full line is data if most of
    /// its cells recur in their columns, and otherwise it is the header.
    fn layout_without_numbers(&self) -> Option<Layout> {
        // A first line that is one cell short may be the header of a table with row names.
        let short = self.lines.first().filter(|first| {
            first.cells.len() + 1 == self.width
                && first.filled_count() > 1
                && self.numeric.is_empty()
        });
        let first = self.first_that_fits()?;
        let repeated = (0..self.width).filter(|&column| self.repeats(first, column)).count();
        Some(match 2 * repeated > self.width || (2 * repeated == self.width && short.is_some()) {
            true => short
                .map_or(self.starting_at(first, false), |header| self.starting_at(header, true)),
            false => self.starting_at(first, true),
        })
    }

    /// Sort key for how well `line` spans the table: whether it has the full width, and then its
    /// number of non-empty cells.
    pub fn fit(&self, line: &Line) -> (bool, usize) {
        (line.cells.len() == self.width, line.filled_count().min(self.width))
    }

    /// The earliest of the possible headers that have the best [`fit`](Self::fit).
    pub fn first_that_fits(&self) -> Option<&Line> {
        let candidates = self.lines.iter().rev().filter(|line| self.could_be_header(line));
        candidates.max_by_key(|line| self.fit(line))
    }

    pub fn starting_at(&self, line: &Line, has_header: bool) -> Layout {
        Layout {
            start: line.start,
            separator: self.separator,
            first: line.cells.clone(),
            has_header,
            has_row_names: false,
        }
    }
}

/// The most frequent of `values`. A tie goes to the value that occurs last.
fn mode(values: impl Iterator<Item = usize> + Clone) -> Option<usize> {
    values.clone().max_by_key(|&value| values.clone().filter(|&other| other == value).count())
}
