//! What the selected agent perceives and wants.

use bevy_ecs::prelude::*;
use bevy_math::Vec2;

use crate::Id;
use crate::canvas::Canvas;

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
    /// Where it is, in world units.
    pub position: Vec2,
    /// Named values, ready to show.
    pub values: Vec<(&'static str, String)>,
    /// The forces on it in the coming step.
    pub forces: Vec<Force>,
    /// The offset to each of its neighbours, in world units.
    pub neighbours: Vec<Vec2>,
}

/// One weighted force on an agent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Force {
    /// The behaviour that gives it.
    pub name: &'static str,
    /// In world units per step².
    pub vector: Vec2,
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
        };
        inspection.vector("position", position);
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
        self.forces.push(Force { name, vector });
    }

    /// Draws a ring round the agent, a line to each neighbour, and its forces as named arrows.
    pub fn draw(&self, canvas: &mut Canvas) {
        const MAX_LINKS: usize = 500;
        let (at, palette, point) = (self.position, canvas.palette(), canvas.point());
        for &offset in self.neighbours.iter().take(MAX_LINKS) {
            canvas.line(at, at + offset, 1.0, palette.ink.faded(0.35));
        }
        canvas.ring(at, 12.0 * point, 1.5, palette.ink);
        let lengths = self.forces.iter().map(|force| force.vector.length());
        let strongest = lengths.fold(1e-6, f32::max);
        for (index, force) in self.forces.iter().enumerate() {
            let arrow = force.vector / strongest * MAX_ARROW_LENGTH * point;
            canvas.labelled_arrow(at, arrow, force.name, palette.series(index));
        }
    }
}
