//! Readers for a CSV table of agents' starting positions and velocities.
//!
//! [`TextTable`] deals with the CSV dialect, and [`columns`] decides what each column means. The
//! agents reach a run as the [`AgentRows`] resource, which [`Starts`](crate::Starts) reads when the
//! scene spawns its population.

mod columns;
mod migration;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::fmt::Write;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_math::{Vec2, Vec3, vec2};
use columns::{has_positions, has_x_and_y, whole_number};

use super::{InputFile, Loaded, Reader, Row, Sharing, TextTable};
use crate::params::Value;
use crate::{Error, Id, MAX_AGENTS, Result, Setup, quoted, refuse};

/// Reader for a CSV table of agents, with the columns `x,y` and optionally `vx,vy` and `id`.
///
/// Use it in a scene that spawns through [`Starts`](crate::Starts). It sets the parameter `count`
/// to the number of agents. If the table is a log of several steps, only the last step is read.
pub const AGENTS: Reader = Reader {
    description: "agents from a CSV file with the columns x,y and optionally vx,vy and id",
    extensions: &["csv", "tsv", "txt"],
    recognises: |file| has_agents(file) && !has_depth(file),
    read: |file| load(file, false),
    sharing: Sharing {
        description: "the agents' ids, positions and velocities, and no other column",
        reduce: |file, setup| reduce(file, setup, false),
        ..Sharing::WHOLE
    },
};

/// Like [`AGENTS`], but also reads the columns `z` and `vz`, which default to zero. Use it in a
/// scene that spawns through [`Starts::placed_3d`](crate::Starts::placed_3d).
pub const AGENTS_3D: Reader = Reader {
    description: "agents from a CSV file with the columns x,y and optionally z, vx,vy,vz and id",
    recognises: has_agents,
    read: |file| load(file, true),
    sharing: Sharing { reduce: |file, setup| reduce(file, setup, true), ..AGENTS.sharing },
    ..AGENTS
};

/// An agent's id, position and velocity.
type Agent = (Id, Vec3, Vec3);

/// The agents read from the input file, sorted by id.
#[derive(Resource, Clone)]
pub(crate) struct AgentRows(pub Arc<[Agent]>);

/// Whether `file` starts like a table with the columns x and y.
fn has_agents(file: &InputFile) -> bool {
    TextTable::find_in(file, &file.opening(), has_x_and_y).is_some()
}

/// Whether `file` is a table of agents in which z or vz is anywhere other than zero, so that a flat
/// scene would lose data.
fn has_depth(file: &InputFile) -> bool {
    let mentions_z =
        |header: &[String]| has_x_and_y(header) && header.iter().any(|name| name.contains('z'));
    TextTable::find_in(file, &file.opening(), mentions_z).is_some()
        && read(file, true).is_ok_and(|(agents, _)| {
            agents.iter().any(|(_, position, velocity)| position.z != 0.0 || velocity.z != 0.0)
        })
}

/// Rewrites `file` as a plain table of the agents that a run of `setup` starts with.
fn reduce(file: &InputFile, setup: &Setup, has_depth: bool) -> Result<InputFile> {
    let count = setup.value("count").and_then(Value::as_number).unwrap_or(f64::INFINITY);
    let mut table = if has_depth { "id,x,y,z,vx,vy,vz" } else { "id,x,y,vx,vy" }.to_owned();
    for (id, position, velocity) in read(file, has_depth)?.0.into_iter().take(count as usize) {
        write!(table, "\n{}", id.0).map_err(Error::failure)?;
        for vector in [position, velocity] {
            for component in &vector.to_array()[..2 + usize::from(has_depth)] {
                write!(table, ",{component}").map_err(Error::failure)?;
            }
        }
    }
    Ok(InputFile::new(file.base_name(), table + "\n"))
}

fn load(file: &InputFile, has_depth: bool) -> Result<Loaded> {
    let (rows, notes) = read(file, has_depth)?;
    let count = rows.len() as i64;
    Ok(Loaded::resource(AgentRows(rows.into())).setting("count", count).noting(notes).versioned())
}

/// Parses the agents, and returns them sorted by id, with notes on how the table was interpreted.
/// `has_depth` says whether to read z and vz.
fn read(file: &InputFile, has_depth: bool) -> Result<(Vec<Agent>, Vec<String>)> {
    let text = file.text()?;
    let missing_header = || match text.lines().find(|line| !line.trim().is_empty()) {
        Some(first) => format!("no header names the columns x and y; it starts {}", quoted(first)),
        None => "it is empty".to_owned(),
    };
    let table = TextTable::find_in(file, &text, has_x_and_y)
        .or_else(|| TextTable::find_in(file, &text, has_positions));
    let Some(table) = table else {
        refuse!("{}. Agents need the columns x,y, and may have vx,vy and id", missing_header());
    };
    let mut columns = migration::columns_of(file, &table)?;
    if has_depth {
        columns.add_depth(&table)?;
    }

    let (mut agents, mut seen, mut earlier_rows) = (Vec::new(), HashSet::new(), 0);
    table.for_each_row(|row| {
        if !columns.is_current(row) {
            earlier_rows += 1;
            return Ok(());
        }
        if agents.len() == MAX_AGENTS as usize {
            refuse!("there are more than {MAX_AGENTS} agents, which is the limit");
        }
        let id = match columns.id {
            Some(column) => whole_number(row, column)?,
            None => agents.len() as u64,
        };
        if !seen.insert(id) {
            let error = Error::input(format!("id {id} is used twice; each agent needs its own"));
            return Err(error.located(row.locate(columns.id.unwrap_or(0))));
        }
        let [z, vz] = columns.depth.unwrap_or_default();
        agents.push((
            Id(id),
            vector(row, columns.position, z)?,
            vector(row, columns.velocity, vz)?,
        ));
        Ok(())
    })?;
    agents.sort_unstable_by_key(|agent| agent.0);
    Ok((agents, [table.notes(), columns.notes(&table, earlier_rows)].concat()))
}

/// Reads a vector from the x and y `columns` and the `z` column. Components with no column are
/// zero.
fn vector(row: Row<'_>, columns: Option<[usize; 2]>, z: Option<usize>) -> Result<Vec3> {
    let read = |column| row.number(column, "a number from -1e9 to 1e9", |n: &f32| n.abs() <= 1e9);
    let flat: Result<Vec2> = columns.map_or(Ok(Vec2::ZERO), |[x, y]| Ok(vec2(read(x)?, read(y)?)));
    Ok(flat?.extend(z.map_or(Ok(0.0), read)?))
}
