//! What the selected agent perceives and wants.

use bevy_ecs::prelude::*;
use bevy_math::{Vec2, Vec3};

use crate::Id;
use crate::canvas::{Canvas, Projection};

/// The on-screen length, in points, of the strongest force's arrow.
const MAX_ARROW_LENGTH: f32 = 80.0;

/// One agent's account of itself, filled in by the plugins that act on it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// The agent in its world.
    pub entity: Entity,
    /// Its stable number.
    pub id: Id,
    /// What to call it, if not "Agent" and its number.
    pub name: Option<String>,
    /// Where it is, in world units. In three dimensions, this and the other vectors are as projected.
    pub position: Vec2,
    /// Named values, ready to show.
    pub values: Vec<(&'static str, String)>,
    /// The forces on it in the coming step.
    pub forces: Vec<Force>,
    /// The offset to each of its neighbours, in world units.
    pub neighbours: Vec<Vec2>,
    /// In three dimensions, where it is and how that is seen.
    space: Option<(Vec3, Projection)>,
}

/// One weighted force on an agent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Force {
    /// The behaviour that gives it.
    pub name: &'static str,
    /// In world units per step².
    pub vector: Vec2,
    /// Its length, which in three dimensions is more than that of its projection.
    pub strength: f32,
}

impl Inspection {
    /// An account that so far has only the position.
    pub fn new(entity: Entity, id: Id, position: Vec2) -> Self {
        let mut inspection = Self {
            entity,
            id,
            name: None,
            position,
            values: Vec::new(),
            forces: Vec::new(),
            neighbours: Vec::new(),
            space: None,
        };
        inspection.vector("position", position);
        inspection
    }

    /// The same for an agent in three dimensions.
    pub fn new_3d(entity: Entity, id: Id, position: Vec3, projection: Projection) -> Self {
        // One that is behind the camera is drawn far outside any picture.
        let seen = projection.project(position).map_or(Vec2::splat(1e9), |seen| seen.position);
        let space = Some((position, projection));
        let mut inspection = Self { values: Vec::new(), space, ..Self::new(entity, id, seen) };
        inspection.vector_3d("position", position);
        inspection
    }

    /// Lists a value.
    pub fn value(&mut self, name: &'static str, value: impl ToString) {
        self.values.push((name, value.to_string()));
    }

    /// Lists a vector.
    pub fn vector(&mut self, name: &'static str, vector: Vec2) {
        self.value(name, format!("{:.2}, {:.2}", vector.x, vector.y));
    }

    /// Lists a force, which is also drawn as an arrow. The n-th has the palette's n-th colour.
    pub fn force(&mut self, name: &'static str, vector: Vec2) {
        self.forces.push(Force { name, vector, strength: vector.length() });
    }

    /// Lists a vector in three dimensions.
    pub fn vector_3d(&mut self, name: &'static str, vector: Vec3) {
        // Three numbers have room for about three digits each.
        let places =
            [10.0, 100.0].iter().filter(|&&size| vector.abs().max_element() < size).count();
        self.value(name, format!("{vector:.places$}").trim_matches(['[', ']']));
    }

    /// Lists a force on an agent in three dimensions.
    pub fn force_3d(&mut self, name: &'static str, force: Vec3) {
        let vector = self.space.map_or(Vec2::ZERO, |(_, projection)| projection.flatten(force));
        self.forces.push(Force { name, vector, strength: force.length() });
    }

    /// Lists a neighbour of an agent in three dimensions, by its offset.
    pub fn neighbour_3d(&mut self, offset: Vec3) {
        let seen =
            self.space.and_then(|(position, projection)| projection.project(position + offset));
        self.neighbours.extend(seen.map(|seen| seen.position - self.position));
    }

    /// Draws a ring round the agent, a line to each neighbour, and its forces as named arrows.
    pub fn draw(&self, canvas: &mut Canvas) {
        const MAX_LINKS: usize = 500;
        let (at, palette, point) = (self.position, canvas.palette(), canvas.point());
        for &offset in self.neighbours.iter().take(MAX_LINKS) {
            canvas.line(at, at + offset, 1.0, palette.ink.faded(0.35));
        }
        canvas.ring(at, 12.0 * point, 1.5, palette.ink);
        let lengths = self.forces.iter().map(|force| force.strength);
        let strongest = lengths.fold(1e-6, f32::max);
        for (index, force) in self.forces.iter().enumerate() {
            let arrow = force.vector / strongest * MAX_ARROW_LENGTH * point;
            canvas.labelled_arrow(at, arrow, force.name, palette.series(index));
        }
    }
}
