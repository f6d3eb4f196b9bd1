//! The report shown for a selected agent: its values, its neighbours and the forces acting on it.
//!
//! The lab, or a game's inspector, creates an [`Inspection`] for the agent. Each plugin that acts
//! on the agent adds its own entries. The result is listed in a panel and drawn as an overlay.

use bevy_ecs::prelude::*;
use bevy_math::{Vec2, Vec3};

use crate::canvas::{Canvas, Projection};
use crate::{CowStr, Id};

/// The on-screen length, in points, of the strongest force's arrow.
const MAX_ARROW_LENGTH: f32 = 80.0;

/// A report on a single agent for display, filled in by the plugins that act on that agent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// The agent's entity in the simulation world.
    pub entity: Entity,
    /// The agent's stable identifier.
    pub id: Id,
    /// The agent's display name. If `None`, it is shown as "Agent" followed by its id.
    pub name: Option<String>,
    /// The agent's position, in world units. For a 3D agent, this position, the force vectors and
    /// the neighbour offsets are all projected on to the canvas.
    pub position: Vec2,
    /// Pairs of a label and a value formatted for display.
    pub values: Vec<(CowStr, String)>,
    /// For each of the `values` that names another agent, its index and that agent's id.
    pub references: Vec<(usize, Id)>,
    /// The forces that will act on the agent in the next step.
    pub forces: Vec<Force>,
    /// The offset from the agent to each of its neighbours, in world units.
    pub neighbours: Vec<Vec2>,
    /// For a 3D agent, its unprojected position and the camera's projection.
    view_3d: Option<(Vec3, Projection)>,
}

/// A weighted force acting on an inspected agent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Force {
    /// The name of the behaviour that produces the force.
    pub name: CowStr,
    /// The force, in world units per step². A 3D force is projected on to the canvas's axes.
    pub vector: Vec2,
    /// The magnitude of the force before any projection, so in 3D it can exceed the length of
    /// `vector`.
    pub strength: f32,
}

impl Inspection {
    /// Creates a report that lists only the agent's position.
    pub fn new(entity: Entity, id: Id, position: Vec2) -> Self {
        let mut inspection = Self {
            entity,
            id,
            name: None,
            position,
            values: Vec::new(),
            references: Vec::new(),
            forces: Vec::new(),
            neighbours: Vec::new(),
            view_3d: None,
        };
        inspection.vector("position", position);
        inspection
    }

    /// Creates a report for a 3D agent seen through `projection`, listing only its position.
    pub fn new_3d(entity: Entity, id: Id, position: Vec3, projection: Projection) -> Self {
        // An agent behind the camera is placed far off screen.
        let projected =
            projection.project(position).map_or(Vec2::splat(1e9), |projected| projected.position);
        let view_3d = Some((position, projection));
        let mut inspection =
            Self { values: Vec::new(), view_3d, ..Self::new(entity, id, projected) };
        inspection.vector_3d("position", position);
        inspection
    }

    /// Adds a labelled value to the report.
    pub fn value(&mut self, name: impl Into<CowStr>, value: impl ToString) {
        self.values.push((name.into(), value.to_string()));
    }

    /// Appends a value that names another agent, which the user can then go to.
    pub fn reference(&mut self, name: impl Into<CowStr>, value: impl ToString, other: Id) {
        self.references.push((self.values.len(), other));
        self.value(name, value);
    }

    /// Adds a labelled vector to the report, formatted to two decimal places.
    pub fn vector(&mut self, name: impl Into<CowStr>, vector: Vec2) {
        self.value(name, format!("{:.2}, {:.2}", vector.x, vector.y));
    }

    /// Adds a force to the report. The force is also drawn as an arrow, the n-th force in the
    /// palette's n-th series colour.
    pub fn force(&mut self, name: impl Into<CowStr>, vector: Vec2) {
        self.forces.push(Force { name: name.into(), vector, strength: vector.length() });
    }

    /// Adds a labelled 3D vector to the report.
    pub fn vector_3d(&mut self, name: impl Into<CowStr>, vector: Vec3) {
        // Show fewer decimals for larger vectors: there is room for about three digits each.
        let decimals =
            [10.0, 100.0].iter().filter(|&&size| vector.abs().max_element() < size).count();
        self.value(name, format!("{vector:.decimals$}").trim_matches(['[', ']']));
    }

    /// Adds a force to a report created with [`new_3d`](Self::new_3d).
    pub fn force_3d(&mut self, name: impl Into<CowStr>, force: Vec3) {
        let vector = self.view_3d.map_or(Vec2::ZERO, |(_, projection)| projection.flatten(force));
        self.forces.push(Force { name: name.into(), vector, strength: force.length() });
    }

    /// Adds a neighbour, given by its offset from the agent, to a report created with
    /// [`new_3d`](Self::new_3d). A neighbour behind the camera is omitted.
    pub fn neighbour_3d(&mut self, offset: Vec3) {
        let projected =
            self.view_3d.and_then(|(position, projection)| projection.project(position + offset));
        self.neighbours.extend(projected.map(|projected| projected.position - self.position));
    }

    /// Draws a ring round the agent, lines to its neighbours, and its forces as labelled arrows.
    /// The arrows are scaled relative to the strongest force.
    pub fn draw(&self, canvas: &mut Canvas) {
        const MAX_NEIGHBOUR_LINES: usize = 500;
        let (at, palette, point) = (self.position, canvas.palette(), canvas.point());
        for &offset in self.neighbours.iter().take(MAX_NEIGHBOUR_LINES) {
            canvas.line(at, at + offset, 1.0, palette.ink.faded(0.35));
        }
        canvas.ring(at, 12.0 * point, 1.5, palette.ink);
        let lengths = self.forces.iter().map(|force| force.strength);
        let strongest = lengths.fold(1e-6, f32::max);
        for (index, force) in self.forces.iter().enumerate() {
            let arrow = force.vector / strongest * MAX_ARROW_LENGTH * point;
            canvas.labelled_arrow(at, arrow, &force.name, palette.series(index));
        }
    }
}
