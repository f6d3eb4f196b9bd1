//! A run's agents as rows and columns.

use bevy_ecs::prelude::*;

use crate::{Id, Position, Position3d, Velocity, Velocity3d};

/// Named columns of equal length, a row for each agent.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Table {
    /// The columns, left to right.
    pub columns: Vec<(&'static str, Column)>,
}

/// One column's cells.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Ids and counts.
    Whole(Vec<u64>),
    /// Coordinates on a grid.
    Signed(Vec<i64>),
    /// Measurements.
    Real(Vec<f32>),
    /// Words, which may be a user's.
    Text(Vec<String>),
}

impl Table {
    /// The columns `id,x,y,vx,vy`, by id.
    pub fn of_movers<'a>(
        agents: impl Iterator<Item = (&'a Id, &'a Position, &'a Velocity)>,
    ) -> Self {
        let mut rows: Vec<(&Id, &Position, &Velocity)> = agents.collect();
        rows.sort_unstable_by_key(|row| row.0);
        let real = |cell: fn(&Position, &Velocity) -> f32| {
            Column::Real(rows.iter().map(|row| cell(row.1, row.2)).collect())
        };
        Self {
            columns: vec![
                ("id", Column::Whole(rows.iter().map(|row| row.0.0).collect())),
                ("x", real(|position, _| position.x)),
                ("y", real(|position, _| position.y)),
                ("vx", real(|_, velocity| velocity.x)),
                ("vy", real(|_, velocity| velocity.y)),
            ],
        }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, column)| match column {
            Column::Whole(cells) => cells.len(),
            Column::Signed(cells) => cells.len(),
            Column::Real(cells) => cells.len(),
            Column::Text(cells) => cells.len(),
        })
    }
}

impl Column {
    /// A cell, as the shortest text that reads back to exactly the same number.
    pub fn cell(&self, row: usize) -> Option<&dyn std::fmt::Display> {
        match self {
            Self::Whole(cells) => Some(cells.get(row)?),
            Self::Signed(cells) => Some(cells.get(row)?),
            Self::Real(cells) => Some(cells.get(row)?),
            Self::Text(cells) => Some(cells.get(row)?),
        }
    }
}

/// The table `id,x,y,vx,vy` of the moving entities that have a `T`, by id.
pub fn moving_agents<T: Component>(agents: Query<(&Id, &Position, &Velocity), With<T>>) -> Table {
    Table::of_movers(agents.iter())
}

/// The table `id,x,y,z,vx,vy,vz` of the entities that have a `T` and move in three dimensions, by id.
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
    Table { columns: std::iter::once(ids).chain(reals).collect() }
}
