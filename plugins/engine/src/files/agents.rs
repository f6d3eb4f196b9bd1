//! Agents from a user's CSV.

use std::collections::HashSet;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_math::{Vec2, vec2};

use super::{InputFile, Loaded, Reader, Row, TextTable};
use crate::{Id, MAX_AGENTS, Position, Result, Velocity, quoted, refuse};

/// Reads the columns `x,y` and optionally `vx,vy` and `id`, for a scene that spawns through
/// [`Starts`](crate::Starts). It sets `count` to the number of rows.
pub const AGENTS: Reader = Reader {
    description: "agents from a CSV file with the columns x,y and optionally vx,vy and id",
    extensions: &["csv", "tsv", "txt"],
    recognises: |file| TextTable::find(&file.opening(), has_positions).is_some(),
    read: |file| {
        let rows = read(file)?;
        let count = rows.len() as i64;
        Ok(Loaded::resource(AgentRows(rows.into())).setting("count", count))
    },
};

/// The file's agents, by id.
#[derive(Resource, Clone)]
pub(crate) struct AgentRows(pub Arc<[(Id, Position, Velocity)]>);

fn has_positions(header: &[String]) -> bool {
    ["x", "y"].iter().all(|name| header.iter().any(|column| column == name))
}

fn read(file: &InputFile) -> Result<Vec<(Id, Position, Velocity)>> {
    let text = file.text()?;
    let missing_header = || match text.lines().find(|line| !line.trim().is_empty()) {
        Some(first) => format!("no header names the columns x and y; it starts {}", quoted(first)),
        None => "it is empty".to_owned(),
    };
    let Some(table) = TextTable::find(&text, has_positions) else {
        refuse!("{}. Agents need the columns x,y, and may have vx,vy and id", missing_header());
    };
    let (id, position) = (table.column("id")?, pair(&table, "x", "y")?);
    let velocity = pair(&table, "vx", "vy")?;

    let mut agents = Vec::new();
    let mut seen = HashSet::new();
    table.for_each_row(|row| {
        if agents.len() == MAX_AGENTS as usize {
            refuse!("there are more than {MAX_AGENTS} agents, which is the limit");
        }
        let id = match id {
            Some(column) => whole_number(row, column)?,
            None => agents.len() as u64,
        };
        if !seen.insert(id) {
            refuse!("id {id} is used twice; each agent needs its own");
        }
        agents.push((Id(id), Position(vector(row, position)?), Velocity(vector(row, velocity)?)));
        Ok(())
    })?;
    agents.sort_unstable_by_key(|agent| agent.0);
    Ok(agents)
}

fn pair(table: &TextTable<'_>, x: &str, y: &str) -> Result<Option<[usize; 2]>> {
    match (table.column(x)?, table.column(y)?) {
        (Some(x), Some(y)) => Ok(Some([x, y])),
        (None, None) => Ok(None),
        _ => refuse!("the header has only one of {x} and {y}; give both or neither"),
    }
}

fn vector(row: Row<'_>, columns: Option<[usize; 2]>) -> Result<Vec2> {
    let read = |column| row.number(column, "a number from -1e9 to 1e9", |n: &f32| n.abs() <= 1e9);
    columns.map_or(Ok(Vec2::ZERO), |[x, y]| Ok(vec2(read(x)?, read(y)?)))
}

/// Through a float, as spreadsheets and data frames may write 7 as `7.0`.
fn whole_number(row: Row<'_>, column: usize) -> Result<u64> {
    let is_id = |number: &f64| (0.0..=1e15).contains(number) && number.fract() == 0.0;
    row.number(column, "a whole number from 0 to 1e15", is_id).map(|number| number as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Result<Vec<(u64, [f32; 4])>, String> {
        let agents =
            read(&InputFile::new("agents.csv", text)).map_err(|error| error.to_string())?;
        Ok(agents.iter().map(|(id, p, v)| (id.0, [p.x, p.y, v.x, v.y])).collect())
    }

    #[test]
    fn spreadsheet_dialects_read_alike() {
        let dialects = [
            "x,y,vx,vy\n1234.5,2,-0.25,0\n3,4.125,0,1\n",
            "\u{feff}X , Y , VX , VY\r\n\r\n 1234.5 , 2 , -0.25 , 0\r\n3,4.125,0,1",
            "Flock, run 3;;;\n;;;\nx;y;vx;vy\n1.234,5;2;-0,25;0\n3;4,125;0;1\n;;;\n",
            "sep=;\nx;y;vx;vy;\n1234,5;2;-2,5E-01;0;\n3;4,125;0;1;\n",
            "vy\tname\tx (m)\ty (m)\tvx\n0\tAda, first\t1,234.5\t2\t−0.25\n1\tB\t3\t4.125\t0\n",
            "\"x\",\"y\",\"vx\",\"vy\"\n\"1234,5\",\"2\",\"-0,25\",\"0\"\n\"3\",\"4,125\",\"0\",\"1\"\n",
            "# x,y,vx,vy\n1234.5,2,-0.25,0\n# a remark\nx,y,vx,vy\n3,4.125,0,1\n",
            ",id,x,y,vx,vy,note\n0,1.0,3,4.125,0,1,\"two\nlines\"\n1,0.0,1234.5,2,-0.25,0\n",
        ];
        for text in dialects {
            let expected = vec![(0, [1234.5, 2.0, -0.25, 0.0]), (1, [3.0, 4.125, 0.0, 1.0])];
            assert_eq!(rows(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn agents_without_velocities_start_at_rest() {
        assert_eq!(rows("y,x\n1,2\n"), Ok(vec![(0, [2.0, 1.0, 0.0, 0.0])]));
        assert_eq!(rows("x,y\n"), Ok(vec![]));
    }

    #[test]
    fn faults_name_their_line_and_cause() {
        let faults = [
            ("title\nx,y\n1,2\n\n\n3,abc\n", "line 6: y is 'abc'"),
            ("x,y\n1,NaN\n", "line 2: y is 'NaN'"),
            ("x,y\n1e40,1\n", "line 2: x is '1e40'"),
            ("x,y\n#N/A,1\n", "line 2: x is '#N/A'"),
            ("x,y\n1\n", "line 2: y is empty"),
            ("x,y\n1,5,2,5\n", "line 2: there are 4 cells"),
            ("x\ty\n1,234\t2\n", "line 2: x: '1,234' could have a decimal or a thousands mark"),
            ("id,x,y\n4,1,1\n4,2,2\n", "line 3: id 4 is used twice"),
            ("id,x,y\n-1,1,1\n", "line 2: id is '-1'"),
            ("x,y,note\n1,1,\"oops\n2,2,b\n", "line 2: a quote is never closed"),
            ("x,y,x\n1,2,3\n", "line 1: two columns are named 'x'"),
            ("x,y,vx\n1,2,3\n", "the header has only one of vx and vy"),
            ("a,b\n1,2\n", "no header names the columns x and y"),
            ("", "it is empty"),
        ];
        for (text, message) in faults {
            let error = rows(text).unwrap_err();
            assert!(error.starts_with(message), "{error}");
        }
    }
}
