//! A run's agents as a column-oriented table, for export to formats such as CSV.

use bevy_ecs::prelude::*;

use crate::{CowStr, Id, Position, Position3d, Velocity, Velocity3d};

/// A table of named columns of equal length, with one row per agent.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Table {
    /// Each column's name and values, from left to right.
    pub columns: Vec<(CowStr, Column)>,
}

/// The values in one column of a [`Table`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Unsigned integers, such as ids and counts.
    Whole(Vec<u64>),
    /// Signed integers, such as grid coordinates.
    Signed(Vec<i64>),
    /// Floating-point measurements.
    Real(Vec<f32>),
    /// Floating-point measurements with 64 bits.
    Double(Vec<f64>),
    /// Signed integers, any of which may be missing.
    OptionalSigned(Vec<Option<i64>>),
    /// Floating-point measurements with 64 bits, any of which may be missing.
    OptionalDouble(Vec<Option<f64>>),
    /// Strings, which may come from the user and so may need escaping.
    Text(Vec<String>),
}

impl Table {
    /// Builds a table from each column's name and values, from left to right.
    pub fn new(columns: impl IntoIterator<Item = (impl Into<CowStr>, Column)>) -> Self {
        let mut table = Self::default();
        table.extend(columns);
        table
    }

    /// Appends columns on the right.
    pub fn extend(&mut self, columns: impl IntoIterator<Item = (impl Into<CowStr>, Column)>) {
        self.columns.extend(columns.into_iter().map(|(name, cells)| (name.into(), cells)));
    }

    /// Builds a table with the columns `id,x,y,vx,vy`, sorted by id.
    pub fn of_movers<'a>(
        agents: impl Iterator<Item = (&'a Id, &'a Position, &'a Velocity)>,
    ) -> Self {
        let mut rows: Vec<(&Id, &Position, &Velocity)> = agents.collect();
        rows.sort_unstable_by_key(|row| row.0);
        let real = |cell: fn(&Position, &Velocity) -> f32| {
            Column::Real(rows.iter().map(|row| cell(row.1, row.2)).collect())
        };
        Self::new([
            ("id", Column::Whole(rows.iter().map(|row| row.0.0).collect())),
            ("x", real(|position, _| position.x)),
            ("y", real(|position, _| position.y)),
            ("vx", real(|_, velocity| velocity.x)),
            ("vy", real(|_, velocity| velocity.y)),
        ])
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, column)| match column {
            Column::Whole(cells) => cells.len(),
            Column::Signed(cells) => cells.len(),
            Column::Real(cells) => cells.len(),
            Column::Double(cells) => cells.len(),
            Column::OptionalSigned(cells) => cells.len(),
            Column::OptionalDouble(cells) => cells.len(),
            Column::Text(cells) => cells.len(),
        })
    }
}

impl Column {
    /// A column of a metric's readings: integers if all are counts that fit, and otherwise floats.
    pub fn of_readings(readings: impl Iterator<Item = crate::Reading>) -> Self {
        let readings = Vec::from_iter(readings);
        let count = |&reading| match reading {
            crate::Reading::Count(count) => i64::try_from(count).ok().map(Some),
            _ => reading.is_missing().then_some(None),
        };
        let real = |reading: &crate::Reading| Some(reading.as_f64()).filter(|own| !own.is_nan());
        let counts = readings
            .iter()
            .map(count)
            .collect::<Option<Vec<_>>>()
            .filter(|own| own.iter().any(Option::is_some));
        counts.map_or_else(
            || Self::OptionalDouble(readings.iter().map(real).collect()),
            Self::OptionalSigned,
        )
    }

    /// The value at `row`, or `None` if that is out of range. A number displays as the shortest
    /// text that parses back to exactly the same value, and a missing one as nothing.
    pub fn cell(&self, row: usize) -> Option<&dyn std::fmt::Display> {
        match self {
            Self::Whole(cells) => Some(cells.get(row)?),
            Self::Signed(cells) => Some(cells.get(row)?),
            Self::Real(cells) => Some(cells.get(row)?),
            Self::Double(cells) => Some(cells.get(row)?),
            Self::OptionalSigned(cells) => Some(cells.get(row)?.as_ref().map_or(&"", |own| own)),
            Self::OptionalDouble(cells) => Some(cells.get(row)?.as_ref().map_or(&"", |own| own)),
            Self::Text(cells) => Some(cells.get(row)?),
        }
    }
}

/// System that builds the table `id,x,y,vx,vy` of the moving entities with component `T`, sorted by
/// id.
pub fn moving_agents<T: Component>(agents: Query<(&Id, &Position, &Velocity), With<T>>) -> Table {
    Table::of_movers(agents.iter())
}

/// System that builds the table `id,x,y,z,vx,vy,vz` of the moving 3D entities with component `T`,
/// sorted by id.
pub fn moving_agents_3d<T: Component>(
    agents: Query<(&Id, &Position3d, &Velocity3d), With<T>>,
) -> Table {
    let mut rows =
        Vec::from_iter(agents.iter().map(|(id, at, velocity)| (id.0, [at.0, velocity.0])));
    rows.sort_unstable_by_key(|row| row.0);
    let reals = ["x", "y", "z", "vx", "vy", "vz"].into_iter().enumerate().map(|(place, name)| {
        (name, Column::Real(rows.iter().map(|row| row.1[place / 3][place % 3]).collect()))
    });
    let ids = ("id", Column::Whole(rows.iter().map(|row| row.0).collect()));
    Table::new(std::iter::once(ids).chain(reals))
}
