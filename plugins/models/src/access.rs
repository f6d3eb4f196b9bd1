//! The methods of `RunningModel` with which a game reads and changes a model by name.

use bevy_math::Vec2;
use biotope_core::Error;
use biotope_model_compiler::{Class, Control, ControlKind, Edges};
use biotope_model_runtime::{Measurement, Slot};

use crate::conversion::Context;
use crate::{FromModel, IntoModel, ModelError, ModelMember, NameKind, RunningModel};

fn finite(position: Vec2) -> Result<[f64; 2], ModelError> {
    let refusal =
        || ModelError::InvalidValue(Error::input(format!("the position {position} is not finite")));
    position.is_finite().then(|| position.as_dvec2().into()).ok_or_else(refusal)
}

impl RunningModel {
    /// The value of a field of an agent or a cell. [`FromModel`] lists the types.
    pub fn field<T: FromModel>(&self, member: &ModelMember, name: &str) -> Result<T, ModelError> {
        self.read(self.field_slot(member, name)?)
    }

    /// Sets a field of an agent or a cell. An agent's `position` and `velocity` are fields too.
    pub fn set_field(
        &mut self,
        member: &ModelMember,
        name: &str,
        value: impl IntoModel,
    ) -> Result<(), ModelError> {
        self.write(self.field_slot(member, name)?, value)
    }

    /// The value of a model variable. [`FromModel`] lists the types.
    pub fn variable<T: FromModel>(&self, name: &str) -> Result<T, ModelError> {
        self.read(self.variable_slot(name)?)
    }

    /// Sets a model variable.
    pub fn set_variable(&mut self, name: &str, value: impl IntoModel) -> Result<(), ModelError> {
        self.write(self.variable_slot(name)?, value)
    }

    /// The value of a function with `@metric`, or `None` if that is missing.
    pub fn metric(&self, name: &str) -> Result<Option<f64>, ModelError> {
        let index = NameKind::Metric.find(name, &self.model().metrics, |own| Some(&own.name))?;
        Ok(match self.simulation().measure(index, &self.inputs())? {
            Measurement::Whole(whole) => Some(whole as f64),
            Measurement::Real(real) => Some(real),
            Measurement::Missing => None,
        })
    }

    /// How many living agents a class has.
    pub fn count(&self, class: &str) -> Result<usize, ModelError> {
        let class = self.class_index(NameKind::AgentClass, class, Class::is_of_agents)?;
        Ok(self.simulation().count(class)?)
    }

    /// Calls a function with `@button`.
    pub fn press(&mut self, button: &str) -> Result<(), ModelError> {
        self.command(NameKind::Button, ControlKind::Button, button, Vec2::ZERO)
    }

    /// Calls a function with `@tool`.
    pub fn use_tool(&mut self, tool: &str, position: Vec2) -> Result<(), ModelError> {
        self.command(NameKind::Tool, ControlKind::Tool, tool, position)
    }

    /// Adds an agent at a position, and runs its `setup`, as `spawn` does in the model.
    pub fn spawn(&mut self, class: &str, position: Vec2) -> Result<ModelMember, ModelError> {
        let index = self.class_index(NameKind::AgentClass, class, Class::is_of_agents)?;
        let id = self.simulation().spawn(index, finite(position)?, &self.inputs())?;
        self.note_change();
        Ok(ModelMember { model: self.entity, class: class.into(), id })
    }

    /// The cell of a grid at a position, as `Patch.at` gives it in the model.
    pub fn cell_at(&self, grid: &str, position: Vec2) -> Result<ModelMember, ModelError> {
        let (outline, inputs, position) = (&self.model().outline, self.inputs(), finite(position)?);
        let class = &outline.classes[self.class_index(NameKind::Grid, grid, Class::is_grid)?];
        let counts = inputs.grid(class).unwrap_or([1; 2]);
        let [column, row] = [0, 1].map(|axis| {
            let size = inputs.world_size()[axis];
            let inside = if outline.edges == Edges::Wrap {
                position[axis].rem_euclid(size)
            } else {
                position[axis]
            };
            ((inside * counts[axis] as f64 / size) as usize).min(counts[axis] - 1)
        });
        Ok(ModelMember {
            model: self.entity,
            class: grid.into(),
            id: (row * counts[0] + column) as u32,
        })
    }

    fn context(&self) -> Context<'_> {
        Context { model: self.model(), entity: self.entity }
    }

    fn class_index(
        &self,
        kind: NameKind,
        name: &str,
        fits: fn(&Class) -> bool,
    ) -> Result<usize, ModelError> {
        kind.find(name, &self.model().outline.classes, |own| fits(own).then_some(&own.name))
    }

    fn command(
        &mut self,
        kind: NameKind,
        wanted: ControlKind,
        name: &str,
        position: Vec2,
    ) -> Result<(), ModelError> {
        let index = kind.find(name, &self.model().controls, |own: &Control| {
            (own.kind == wanted).then_some(&own.pass.name)
        })?;
        self.simulation().command(index, finite(position)?, &self.inputs())?;
        self.note_change();
        Ok(())
    }

    fn variable_slot(&self, name: &str) -> Result<Slot, ModelError> {
        NameKind::Variable
            .find(name, &self.model().outline.variables, |own| Some(&own.field.name))
            .map(Slot::Variable)
    }

    fn field_slot(&self, member: &ModelMember, name: &str) -> Result<Slot, ModelError> {
        let missing =
            || ModelError::NoSuchMember { class: member.class.to_string(), id: member.id };
        let (class, id) = (self.context().class_of(member).ok_or_else(missing)?, member.id);
        let declared = &self.model().outline.classes[class];
        // The ends of a link cannot be changed, and so are not offered.
        let skipped = if declared.ends().is_some() { 2 } else { 0 };
        let field = skipped
            + NameKind::Field.find(name, &declared.fields[skipped..], |own| Some(&own.name))?;
        self.simulation()
            .has_member(class, id)?
            .then_some(Slot::Field { class, id, field })
            .ok_or_else(missing)
    }

    fn wrong_type<T>(&self, slot: Slot) -> ModelError {
        let field = slot.field(self.model());
        let model_type = self.context().annotation(&field.kind);
        ModelError::WrongType {
            name: field.name.clone(),
            model_type,
            rust_type: std::any::type_name::<T>(),
        }
    }

    fn read<T: FromModel>(&self, slot: Slot) -> Result<T, ModelError> {
        let value = self.simulation().read(slot)?;
        value
            .and_then(|value| T::from_model(value, self.context()))
            .ok_or_else(|| self.wrong_type::<T>(slot))
    }

    fn write<T: IntoModel>(&mut self, slot: Slot, value: T) -> Result<(), ModelError> {
        let value = value.into_model(self.context()).ok_or_else(|| self.wrong_type::<T>(slot))?;
        if !self.simulation().write(slot, &value)? {
            return Err(self.wrong_type::<T>(slot));
        }
        self.note_change();
        Ok(())
    }
}
