//! Which columns of a table say what about its agents, and which rows are the present ones.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::mem::discriminant;

use super::whole_number;
use crate::files::{ReaderVersion, Row, TextTable};
use crate::{Result, listed, quoted, refuse};

/// Other names for the columns, as letters and digits alone, the likeliest first. `*` is an axis.
const POSITIONS: [&str; 6] = ["pos*", "position*", "*pos", "*position", "*cor", "p*"];
const VELOCITIES: [&str; 9] =
    ["v*", "vel*", "velocity*", "*vel", "*velocity", "*v", "speed*", "*speed", "d*"];
const IDS: [&str; 7] = ["agentid", "uniqueid", "who", "agent", "boidid", "particle", "trackid"];
const RUNS: [&str; 3] = ["runid", "run", "runnumber"];
const STEPS: [&str; 7] = ["step", "timestep", "tick", "ticks", "frame", "steps", "iteration"];
/// These may as well say when each agent was born or seen.
const TIMES: [&str; 2] = ["time", "t"];

/// How many unused columns a note names before it counts the rest.
const MAX_LISTED: usize = 12;

pub(super) struct Columns {
    pub position: Option<[usize; 2]>,
    pub velocity: Option<[usize; 2]>,
    /// For agents in three dimensions, the columns of z and vz.
    pub depth: Option<[Option<usize>; 2]>,
    pub id: Option<usize>,
    /// In a log, the columns of the run and the step, each with its last value.
    latest: Vec<(usize, Time)>,
}

#[derive(PartialEq, PartialOrd)]
enum Time {
    Number(f64),
    /// Such as a date.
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

pub(super) fn has_x_and_y(header: &[String]) -> bool {
    ["x", "y"].iter().all(|name| header.iter().any(|column| column == name))
}

pub(super) fn has_positions(header: &[String]) -> bool {
    find_pair(header, &POSITIONS).is_some()
}

impl Columns {
    pub fn choose(table: &TextTable<'_>, version: ReaderVersion) -> Result<Self> {
        let header = table.header();
        let id = table.column("id")?;
        let position = match has_x_and_y(header) {
            true => exact_pair(table, "x", "y")?,
            false => find_pair(header, &POSITIONS),
        };
        let velocity = exact_pair(table, "vx", "vy")?;
        let mut columns = Self { position, velocity, depth: None, id, latest: Vec::new() };
        if version >= ReaderVersion::V2 {
            columns.velocity = velocity.or_else(|| find_pair(header, &VELOCITIES));
            let other_id = find(header, &IDS).filter(|_| id.is_none());
            columns.latest = latest_moment(table, id.or(other_id))?;
            if let Some(column) = other_id {
                columns.id = columns.holds_ids(table, column)?.then_some(column);
            }
        }
        Ok(columns)
    }

    /// Looks for the third column of the position and of the velocity: one that is named as the
    /// other two are, or else by any of the usual names.
    pub fn add_depth(&mut self, table: &TextTable<'_>) -> Result<()> {
        let named =
            |pattern: &str, axis: &str| find(table.header(), &[&pattern.replace('*', axis)]);
        let third = |pair: Option<[usize; 2]>, plain: &str, others: &[&str]| {
            let patterns = || std::iter::once(plain).chain(others.iter().copied());
            let alike = patterns().filter(|own| named(own, "x") == pair.map(|[x, _]| x));
            let column = alike.chain(patterns()).find_map(|pattern| named(pattern, "z"));
            // A name that stands twice is refused.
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

    /// Whether a row is of the last step, if the table has several.
    pub fn is_current(&self, row: Row<'_>) -> bool {
        self.latest.iter().all(|(column, last)| Time::of(row, *column) == *last)
    }

    fn holds_ids(&self, table: &TextTable<'_>, column: usize) -> Result<bool> {
        let (mut seen, mut holds) = (HashSet::new(), true);
        table.for_each_row(|row| {
            if holds && self.is_current(row) {
                holds = whole_number(row, column).is_ok_and(|id| seen.insert(id));
            }
            Ok(())
        })?;
        Ok(holds)
    }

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

/// The last run and step of a table that logs several. Empty for any other.
fn latest_moment(table: &TextTable<'_>, id: Option<usize>) -> Result<Vec<(usize, Time)>> {
    let header = table.header();
    let step = find(header, &STEPS);
    let clocks = [find(header, &RUNS), step.or_else(|| find(header, &TIMES))];
    let clocks = Vec::from_iter(clocks.into_iter().flatten());
    if clocks.is_empty() {
        return Ok(Vec::new());
    }
    let (mut last, mut rows_at_last, mut rows) = (Vec::new(), 0, 0);
    let (mut ids, mut ids_repeat, mut stray) = (HashSet::new(), false, None);
    table.for_each_row(|row| {
        let moment = Vec::from_iter(clocks.iter().map(|&column| Time::of(row, column)));
        if moment.iter().zip(&last).any(|(own, other)| discriminant(own) != discriminant(other)) {
            stray.get_or_insert(row.line());
        }
        // Texts have no order that can be trusted, so they go by that of the rows.
        let is_later = moment > last || moment.iter().any(|time| matches!(time, Time::Text(_)));
        if moment == last {
            rows_at_last += 1;
        } else if is_later {
            (last, rows_at_last) = (moment, 1);
        }
        if let Some(column) = id.filter(|_| !ids_repeat) {
            ids_repeat = !ids.insert(row.text(column).to_owned());
        }
        rows += 1;
        Ok(())
    })?;
    let is_counted = step.is_some() && matches!(last.last(), Some(Time::Number(_)));
    let is_log = if id.is_some() { ids_repeat } else { is_counted || rows_at_last > 1 };
    if let Some(line) = stray.filter(|_| is_log) {
        let names = Vec::from_iter(clocks.iter().map(|&column| table.column_title(column)));
        refuse!(
            "line {line}: {} has a number in some rows and not in others, so the last step cannot be told",
            names.join(" or ")
        );
    }
    Ok(if is_log && rows_at_last < rows {
        clocks.into_iter().zip(last).collect()
    } else {
        Vec::new()
    })
}

fn exact_pair(table: &TextTable<'_>, x: &str, y: &str) -> Result<Option<[usize; 2]>> {
    match (table.column(x)?, table.column(y)?) {
        (Some(x), Some(y)) => Ok(Some([x, y])),
        (None, None) => Ok(None),
        _ => refuse!("the header has only one of {x} and {y}; give both or neither"),
    }
}

fn find(header: &[String], names: &[&str]) -> Option<usize> {
    let is_named = |own: &str, name: &str| {
        own.chars().filter(|letter| letter.is_alphanumeric()).eq(name.chars())
    };
    names.iter().find_map(|name| header.iter().position(|own| is_named(own, name)))
}

fn find_pair(header: &[String], patterns: &[&str]) -> Option<[usize; 2]> {
    patterns.iter().find_map(|pattern| {
        let [x, y] = ["x", "y"].map(|axis| find(header, &[&pattern.replace('*', axis)]));
        Some([x?, y?])
    })
}
