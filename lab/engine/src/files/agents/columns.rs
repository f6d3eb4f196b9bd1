//! Maps the columns of an agent table to ids, positions and velocities.
//!
//! Tables come from many programs, so columns are also matched by common aliases. A table may be a
//! log, with a row for each agent at each step. In that case only the rows of the last step of the
//! last run are used.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::mem::discriminant;

use crate::files::{Row, TextTable};
use crate::{Error, Result, listed, quoted, refuse};

/// Aliases for the position columns, most likely first. `*` stands for the axis. Like the lists
/// below, they are matched against only the letters and digits of a column's name.
const POSITIONS: [&str; 6] = ["pos*", "position*", "*pos", "*position", "*cor", "p*"];
/// Aliases for the velocity columns, most likely first. `*` stands for the axis.
const VELOCITIES: [&str; 9] =
    ["v*", "vel*", "velocity*", "*vel", "*velocity", "*v", "speed*", "*speed", "d*"];
/// Aliases for the `id` column.
const IDS: [&str; 7] = ["agentid", "uniqueid", "who", "agent", "boidid", "particle", "trackid"];
/// Names for a log's run-number column.
const RUNS: [&str; 3] = ["runid", "run", "runnumber"];
/// Names for a log's step-number column.
const STEPS: [&str; 7] = ["step", "timestep", "tick", "ticks", "frame", "steps", "iteration"];
/// Names for a log's time column. These are weaker evidence of a log than [`STEPS`], since they may
/// instead record when each agent was born or observed.
const TIMES: [&str; 2] = ["time", "t"];

/// Maximum number of unused columns that a note lists by name. The rest are only counted.
const MAX_LISTED: usize = 12;

/// The indices of the table columns from which agents are read.
pub(super) struct Columns {
    /// The x and y columns.
    pub position: Option<[usize; 2]>,
    /// The vx and vy columns.
    pub velocity: Option<[usize; 2]>,
    /// The z and vz columns, where present. `None` when reading agents in two dimensions.
    pub depth: Option<[Option<usize>; 2]>,
    pub id: Option<usize>,
    /// For a log, the run and step columns, each with its final value. Empty for other tables.
    latest: Vec<(usize, Time)>,
}

/// The value in a log's run, step or time column.
#[derive(PartialEq, PartialOrd)]
enum Time {
    Number(f64),
    /// A value that is not a number, such as a date.
    Text(String),
}

impl Time {
    fn of(row: Row<'_>, column: usize) -> Self {
        let number = row.any_number(column).ok().flatten();
        number.map_or_else(|| Self::Text(row.text(column).to_owned()), Self::Number)
    }
}

impl Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(out),
            Self::Text(text) => quoted(text).fmt(out),
        }
    }
}

/// Whether the header has columns named exactly `x` and `y`.
pub(super) fn has_x_and_y(header: &[String]) -> bool {
    ["x", "y"].iter().all(|name| header.iter().any(|column| column == name))
}

/// Whether the header has a pair of position columns under one of the [`POSITIONS`] aliases.
pub(super) fn has_positions(header: &[String]) -> bool {
    find_pair(header, &POSITIONS).is_some()
}

impl Columns {
    /// Finds the id, position and velocity columns, preferring standard names to aliases, and detects
    /// whether the table is a log.
    pub fn choose(table: &TextTable<'_>) -> Result<Self> {
        let (mut columns, header) = (Self::by_standard_names(table)?, table.header());
        columns.velocity = columns.velocity.or_else(|| find_pair(header, &VELOCITIES));
        let other_id = find(header, &IDS).filter(|_| columns.id.is_none());
        let survey = survey(table, columns.id.or(other_id))?;
        columns.latest = survey.latest;
        columns.id = columns.id.or(other_id.filter(|_| survey.has_valid_ids));
        Ok(columns)
    }

    /// Finds the position columns under any name, and the columns named exactly `id`, `vx` and `vy`.
    pub fn by_standard_names(table: &TextTable<'_>) -> Result<Self> {
        let id = table.column("id")?;
        let position = match has_x_and_y(table.header()) {
            true => exact_pair(table, "x", "y")?,
            false => find_pair(table.header(), &POSITIONS),
        };
        let velocity = exact_pair(table, "vx", "vy")?;
        Ok(Self { position, velocity, depth: None, id, latest: Vec::new() })
    }

    /// Finds the z and vz columns. A name in the same style as the x column is preferred (`pos_z`
    /// with `pos_x`), and then any alias.
    pub fn add_depth(&mut self, table: &TextTable<'_>) -> Result<()> {
        let named =
            |pattern: &str, axis: &str| find(table.header(), &[&pattern.replace('*', axis)]);
        let third = |pair: Option<[usize; 2]>, plain: &str, others: &[&str]| {
            let patterns = || std::iter::once(plain).chain(others.iter().copied());
            let alike = patterns().filter(|pattern| named(pattern, "x") == pair.map(|[x, _]| x));
            let column = alike.chain(patterns()).find_map(|pattern| named(pattern, "z"));
            // This look-up is only for its error, which rejects a duplicated column name.
            table.column(&plain.replace('*', "z")).map(|_| column)
        };
        let depth =
            [third(self.position, "*", &POSITIONS)?, third(self.velocity, "v*", &VELOCITIES)?];
        if self.velocity.is_none() && table.column("vz")?.is_some() {
            refuse!("the header has vz but not vx and vy; give all three, or leave it out");
        }
        self.depth = Some([depth[0], self.velocity.and(depth[1])]);
        Ok(())
    }

    /// Whether `row` belongs to the last step of a log. Always true for other tables.
    pub fn is_current(&self, row: Row<'_>) -> bool {
        is_at(row, &self.latest)
    }

    /// Sentences that tell the user which columns were missing, matched by alias or unused.
    /// `earlier_rows` is the number of rows that were skipped as earlier steps of a log.
    pub fn notes(&self, table: &TextTable<'_>, earlier_rows: usize) -> Vec<String> {
        let (header, title) = (table.header(), |column: usize| table.column_title(column));
        let pairs = [(self.position, ["x", "y"]), (self.velocity, ["vx", "vy"])].into_iter();
        let pairs = pairs.flat_map(|(columns, names)| columns.into_iter().flatten().zip(names));
        let depth = self.depth.into_iter().flatten().zip(["z", "vz"]);
        let pairs = pairs.chain(depth.filter_map(|(column, name)| Some((column?, name))));
        let used = Vec::from_iter(self.id.map(|column| (column, "id")).into_iter().chain(pairs));
        let mut notes = Vec::new();
        if let Some([z, vz]) = self.depth {
            let missing = [(z.is_none(), "z"), (vz.is_none() && self.velocity.is_some(), "vz")];
            for (_, name) in missing.into_iter().filter(|(is_missing, _)| *is_missing) {
                notes.push(format!("There is no column {name}, so that is 0 for all."));
            }
        }

        let renamed = used.iter().filter(|&&(column, name)| header[column] != name);
        let (titles, names): (Vec<_>, Vec<_>) =
            renamed.map(|&(at, name)| (title(at), name)).unzip();
        if !titles.is_empty() {
            let verb = if titles.len() == 1 { "is" } else { "are" };
            notes.push(format!("{} {verb} read as {}.", titles.join(", "), names.join(", ")));
        }
        if earlier_rows > 0 {
            let moment =
                self.latest.iter().map(|(column, last)| format!("{} is {last}", title(*column)));
            notes.push(format!(
                "Only the last step is taken, where {}; rows of earlier steps left out: {earlier_rows}.",
                Vec::from_iter(moment).join(" and ")
            ));
        }
        let is_unused = |&column: &usize| {
            !header[column].is_empty()
                && used.iter().all(|used| used.0 != column)
                && self.latest.iter().all(|latest| latest.0 != column)
        };
        let unused = listed((0..header.len()).filter(is_unused).map(title), MAX_LISTED, ", ");
        if !unused.is_empty() {
            let at_rest = match self.velocity {
                Some(_) => "",
                None => " With no columns vx and vy, the agents start at rest.",
            };
            notes.push(format!("Columns not used: {unused}.{at_rest}"));
        }
        notes
    }
}

/// What a first pass over the rows finds out.
#[derive(Default)]
struct Survey {
    /// For a log, the run and step columns, each with its final value. Empty for other tables.
    latest: Vec<(usize, Time)>,
    /// Whether the id column holds distinct whole numbers in the rows that will be read.
    has_valid_ids: bool,
}

/// Tracks whether a series of rows has distinct whole numbers in the id column.
#[derive(Default)]
struct IdCheck {
    seen: HashSet<u64>,
    has_failed: bool,
}

impl IdCheck {
    fn add(&mut self, id: Option<u64>) {
        self.has_failed = self.has_failed || !id.is_some_and(|id| self.seen.insert(id));
    }
}

/// Detects in one pass whether the table is a log of several steps, and whether the column `id` can
/// serve as ids.
///
/// A log needs a run, step or time column. If there is an id column, the table is a log when ids
/// repeat. Without one, it is a log when it has a numeric step column, or when several rows share
/// the final time.
fn survey(table: &TextTable<'_>, id: Option<usize>) -> Result<Survey> {
    let header = table.header();
    let step = find(header, &STEPS);
    let time_columns = [find(header, &RUNS), step.or_else(|| find(header, &TIMES))];
    let time_columns = Vec::from_iter(time_columns.into_iter().flatten());
    if time_columns.is_empty() && id.is_none_or(|id| header[id] == "id") {
        return Ok(Survey::default());
    }
    let (mut last, mut rows_at_last, mut rows) = (Vec::new(), 0, 0);
    let (mut ids, mut ids_repeat, mut mixed_type_line) = (HashSet::new(), false, None);
    let (mut all_ids, mut ids_at_last) = (IdCheck::default(), IdCheck::default());
    let mut has_text_times = false;
    table.for_each_row(|row| {
        let moment = Vec::from_iter(time_columns.iter().map(|&column| Time::of(row, column)));
        if moment.iter().zip(&last).any(|(new, old)| discriminant(new) != discriminant(old)) {
            mixed_type_line.get_or_insert(row.line());
        }
        // Text such as `9:59` cannot be ordered reliably, so the later row counts as the later
        // time.
        let is_text = moment.iter().any(|time| matches!(time, Time::Text(_)));
        has_text_times |= is_text;
        let number = id.and_then(|column| whole_number(row, column).ok());
        if moment == last {
            rows_at_last += 1;
            ids_at_last.add(number);
        } else if is_text || moment > last {
            (last, rows_at_last, ids_at_last) = (moment, 1, IdCheck::default());
            ids_at_last.add(number);
        }
        all_ids.add(number);
        if let Some(column) = id.filter(|_| !ids_repeat && !time_columns.is_empty()) {
            ids_repeat = !ids.insert(row.text(column).to_owned());
        }
        rows += 1;
        Ok(())
    })?;
    let has_numeric_step = step.is_some() && matches!(last.last(), Some(Time::Number(_)));
    let is_log = if id.is_some() { ids_repeat } else { has_numeric_step || rows_at_last > 1 };
    if let Some(line) = mixed_type_line.filter(|_| is_log) {
        let names = Vec::from_iter(time_columns.iter().map(|&column| table.column_title(column)));
        let message = format!(
            "{} has a number in some rows and not in others, so the last step cannot be told",
            names.join(" or ")
        );
        return Err(Error::input(message).at_line(table.locate_line(line)));
    }
    if !is_log || rows_at_last == rows {
        return Ok(Survey { latest: Vec::new(), has_valid_ids: !all_ids.has_failed });
    }
    let latest = Vec::from_iter(time_columns.into_iter().zip(last));
    // Rows that share a textual time need not be adjacent, so they are checked again.
    if let Some(column) = id.filter(|_| has_text_times) {
        ids_at_last = IdCheck::default();
        table.for_each_row(|row| {
            if is_at(row, &latest) {
                ids_at_last.add(whole_number(row, column).ok());
            }
            Ok(())
        })?;
    }
    Ok(Survey { latest, has_valid_ids: !ids_at_last.has_failed })
}

/// Whether `row` has each of these values in its column.
fn is_at(row: Row<'_>, moment: &[(usize, Time)]) -> bool {
    moment.iter().all(|(column, time)| Time::of(row, *column) == *time)
}

/// Reads a cell as an id. The cell is parsed as a float, because spreadsheets and data frames may
/// write 7 as `7.0`.
pub(super) fn whole_number(row: Row<'_>, column: usize) -> Result<u64> {
    let is_id = |number: &f64| (0.0..=1e15).contains(number) && number.fract() == 0.0;
    row.number(column, "a whole number from 0 to 1e15", is_id).map(|number| number as u64)
}

/// The columns named exactly `x` and `y`. Having only one of the two is an error.
fn exact_pair(table: &TextTable<'_>, x: &str, y: &str) -> Result<Option<[usize; 2]>> {
    match (table.column(x)?, table.column(y)?) {
        (Some(x), Some(y)) => Ok(Some([x, y])),
        (None, None) => Ok(None),
        _ => refuse!("the header has only one of {x} and {y}; give both or neither"),
    }
}

/// The column that matches the earliest of `names`, ignoring all but its letters and digits.
fn find(header: &[String], names: &[&str]) -> Option<usize> {
    let is_named = |heading: &str, name: &str| {
        heading.chars().filter(|character| character.is_alphanumeric()).eq(name.chars())
    };
    names.iter().find_map(|name| header.iter().position(|heading| is_named(heading, name)))
}

/// The x and y columns of the first of `patterns` for which the header has both.
fn find_pair(header: &[String], patterns: &[&str]) -> Option<[usize; 2]> {
    patterns.iter().find_map(|pattern| {
        let [x, y] = ["x", "y"].map(|axis| find(header, &[&pattern.replace('*', axis)]));
        Some([x?, y?])
    })
}
