//! Normalises the text in each column of a table, by deciding which texts mark missing values and
//! whether letter case is significant.

use std::collections::{BTreeMap, HashMap};

use biotope_engine::quoted;

use super::classifier::MAX_CLASSES;
use super::sheet::{Cell, Content};

/// Maximum number of categories in a text column. A column with more holds names or remarks.
pub(super) const MAX_CATEGORIES: usize = 20;

/// Single letters that abbreviate a sex or an answer, and whose case is not significant.
const INITIALS: [&str; 5] = ["m", "f", "y", "n", "t"];

/// A view of a table's cells in which each column's texts are normalised.
pub(super) struct Columns<'a> {
    pub content: &'a Content,
    spellings: Vec<Spellings>,
}

/// A column's exceptions to the default rules, which are that letter case is ignored and that a
/// marker such as `NA` is a missing value.
#[derive(Default)]
struct Spellings {
    /// Maps each word that is exempt from the default rules to its canonical word, often itself.
    meanings: HashMap<u32, u32>,
    notes: Vec<String>,
}

impl<'a> Columns<'a> {
    /// Analyses each column for significant letter case, and for markers that are real values.
    pub fn new(content: &'a Content) -> Self {
        let columns = 0..content.header.len();
        Self { content, spellings: columns.map(|at| Spellings::of(content, at, false)).collect() }
    }

    /// Applies only the default rules: case is ignored, and every marker such as `NA` is missing.
    pub fn without_exceptions(content: &'a Content) -> Self {
        Self { content, spellings: content.header.iter().map(|_| Spellings::default()).collect() }
    }

    /// Analyses `column` again as the label. Among a feature's numbers a marker is always a missing
    /// value, but among numeric classes it may be another class.
    pub fn take_as_label(&mut self, column: usize) {
        self.spellings[column] = Spellings::of(self.content, column, true);
    }

    pub fn cell(&self, row: usize, column: usize) -> Cell {
        match self.content.cell(row, column) {
            Cell::Text(word) => match self.spellings[column].meanings.get(&word) {
                Some(&meaning) => Cell::Text(meaning),
                None if self.content.is_missing_marker(word) => Cell::Missing,
                None => Cell::Text(self.content.caseless(word)),
            },
            cell => cell,
        }
    }

    pub fn cells_in(&self, rows: &[usize], column: usize) -> impl Iterator<Item = Cell> {
        rows.iter().map(move |&row| self.cell(row, column))
    }

    /// The cells of a column that are not missing.
    pub fn present(&self, column: usize) -> impl Iterator<Item = Cell> + Clone {
        let cells = (0..self.content.lines.len()).map(move |row| self.cell(row, column));
        cells.filter(|&cell| cell != Cell::Missing)
    }

    /// Counts the distinct values in a column, stopping at `limit`.
    pub fn count_distinct(&self, column: usize, limit: usize) -> usize {
        kinds(self.present(column), limit).len()
    }

    /// Returns the notes that tell the user how a column's texts were interpreted.
    pub fn notes(&self, column: usize) -> impl Iterator<Item = String> {
        self.spellings[column].notes.iter().cloned()
    }
}

/// Returns the first `limit` distinct cells, in order of appearance.
pub(super) fn kinds(cells: impl Iterator<Item = Cell>, limit: usize) -> Vec<Cell> {
    let mut kinds = Vec::new();
    for cell in cells {
        if kinds.len() == limit {
            break;
        } else if !kinds.contains(&cell) {
            kinds.push(cell);
        }
    }
    kinds
}

impl Spellings {
    /// Finds the exceptions in one column. A column with very many distinct values has none.
    fn of(content: &Content, column: usize, is_label: bool) -> Self {
        let (mut spellings, name) = (Self::default(), &content.names[column]);
        // Groups of words that differ only in case, with the number of rows for each word.
        let mut groups = BTreeMap::<u32, BTreeMap<u32, usize>>::new();
        let mut numbers = Vec::new();
        for cell in content.column(column) {
            match cell {
                Cell::Text(word) => {
                    *groups.entry(content.caseless(word)).or_default().entry(word).or_default() += 1
                }
                Cell::Number(number) if !numbers.contains(&number) => numbers.push(number),
                _ => {}
            }
            if groups.len() + numbers.len() > 2 * MAX_CLASSES {
                return spellings;
            }
        }
        let (markers, words): (Vec<_>, Vec<_>) =
            groups.iter().partition(|(word, _)| content.is_missing_marker(**word));
        let kinds = words.len() + numbers.len();
        let are_initials = words
            .iter()
            .all(|(word, _)| INITIALS.contains(&content.word(**word).to_lowercase().as_str()));

        for (_, group) in words {
            let (rows, variants) =
                (group.values().sum::<usize>(), Vec::from_iter(group.keys().copied()));
            let texts = Vec::from_iter(variants.iter().map(|&word| content.word(word)));
            let is_common = |count: &&usize| **count >= 2 && 10 * **count >= rows;
            let differs_by_case = group.values().filter(is_common).count() >= 2
                && (kinds == 1
                    || !(are_initials || texts.iter().all(|text| is_ordinary_word(text))));
            let listed = Vec::from_iter(texts.iter().take(MAX_CATEGORIES).map(|text| quoted(text)))
                .join(", ");
            if differs_by_case {
                spellings.meanings.extend(variants.iter().map(|&word| (word, word)));
                spellings.notes.push(format!("In {name}, letter case tells {listed} apart."));
            } else if variants.len() > 1 {
                spellings.notes.push(format!("In {name}, {listed} are taken to be the same."));
            }
        }

        let marked: usize = markers.iter().flat_map(|(_, group)| group.values()).sum();
        let valued = content.column(column).filter(|&cell| cell != Cell::Missing).count() - marked;
        let is_label_like = kinds > 0 && 2 * kinds <= valued && (numbers.is_empty() || is_label);
        for (_, group) in markers.into_iter().filter(|_| is_label_like) {
            // A marker is a category if it is at least half as common as the average category.
            let rows: usize = group.values().sum();
            if let Some(&first) =
                group.keys().next().filter(|_| rows >= 2 && 2 * rows * kinds >= valued)
            {
                spellings.meanings.extend(group.keys().map(|&word| (word, first)));
                spellings.notes.push(format!(
                    "In {name}, {} fills {rows} of {} rows, so it is taken as a {} of its own. \
                     If it means that the value is missing, leave those cells empty.",
                    quoted(content.word(first)),
                    content.lines.len(),
                    if is_label { "class" } else { "value" }
                ));
            }
        }
        spellings
    }
}

/// Returns whether `text` is an ordinary word, whose case is not significant: it is in lower case,
/// upper case or capitalised. Mixed-case codes such as `AaBb` are not, and neither are those that
/// repeat a single letter, such as `Aa`.
fn is_ordinary_word(text: &str) -> bool {
    let lower = text.to_lowercase();
    let has_two_letters = lower.chars().any(|letter| !lower.starts_with(letter));
    let has_plain_case = |word: &str| {
        !word.contains(char::is_lowercase) || !word.chars().skip(1).any(char::is_uppercase)
    };
    has_two_letters && text.split([' ', '-', '_']).all(has_plain_case)
}

/// Maximum number of items that a note lists. The rest are only counted.
pub(super) const MAX_LISTED: usize = 12;

/// Joins up to `MAX_LISTED` items with `separator`, and counts the rest.
pub(super) fn listed(items: Vec<String>, separator: &str) -> String {
    biotope_engine::listed(items, MAX_LISTED, separator)
}
