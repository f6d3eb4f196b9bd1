//! Exports a drawing's geometry as a table.

use biotope_engine::{Column, Table};

use super::{Circle, Drawing};

impl Drawing {
    /// Returns one row per circle or, if there are no circles, one per line that the metrics count.
    pub(crate) fn table(&self) -> Table {
        let mut columns = vec![("id", Column::Whole((0..self.count).collect()))];
        if self.circles.is_empty() {
            let uncounted = self.points.len() - self.strokes.len() - self.count as usize;
            for (name, end, axis) in [("x1", 0, 0), ("y1", 0, 1), ("x2", 1, 0), ("y2", 1, 1)] {
                columns.push((
                    name,
                    Column::Real(
                        self.segments().skip(uncounted).map(|ends| ends[end][axis]).collect(),
                    ),
                ));
            }
            for (name, end) in [("z1", 0), ("z2", 1)].into_iter().filter(|_| self.ball.is_some()) {
                columns.push((
                    name,
                    Column::Real(self.segments_3d().map(|ends| ends[end].z).collect()),
                ));
            }
        } else {
            let column =
                |cell: fn(&Circle) -> f32| Column::Real(self.circles.iter().map(cell).collect());
            columns.extend([
                ("x", column(|own| own.centre.x)),
                ("y", column(|own| own.centre.y)),
                ("radius", column(|own| own.radius)),
            ]);
        }
        Table::new(columns)
    }
}
