//! [`Portable`] implementations for the metric readings and the agent details in a frame.

use biotope_engine::prelude::{Entity, Vec2};
use biotope_engine::{CowStr, Id, Inspection, Reading, Result};

use super::Portable;

impl Portable for Reading {
    /// The exact count, if the reading is a count, and the value as a float.
    type Data = (Option<u128>, f64);

    fn pack(&self) -> Self::Data {
        (if let Self::Count(count) = *self { Some(count) } else { None }, self.as_f64())
    }

    fn unpack((count, number): Self::Data) -> Result<Self> {
        Ok(count.map_or(Self::Real(number), Self::Count))
    }
}

/// Only the fields that the agent's card shows are sent. The others have been drawn already.
impl Portable for Inspection {
    type Data = (
        Id,
        Option<String>,
        Vec2,
        Vec<(CowStr, String)>,
        Vec<(CowStr, Vec2, f32)>,
        Vec<(usize, Id)>,
    );

    fn pack(&self) -> Self::Data {
        let forces =
            self.forces.iter().map(|force| (force.name.clone(), force.vector, force.strength));
        (
            self.id,
            self.name.clone(),
            self.position,
            self.values.clone(),
            forces.collect(),
            self.references.clone(),
        )
    }

    fn unpack((id, name, position, values, forces, references): Self::Data) -> Result<Self> {
        let mut inspection = Self::new(Entity::PLACEHOLDER, id, position);
        (inspection.name, inspection.values, inspection.references) = (name, values, references);
        for (place, (name, vector, strength)) in forces.into_iter().enumerate() {
            inspection.force(name, vector);
            inspection.forces[place].strength = strength;
        }
        Ok(inspection)
    }
}
