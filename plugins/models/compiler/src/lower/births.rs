//! `spawn`, and the functions that create agents.
//!
//! Each call of `spawn` has a function that takes the given fields' words, creates the agent and
//! runs its `setup`. While members act in turn, it is called at once. In a simultaneous pass its
//! arguments are logged, and it is called after the pass.

use ruff_python_ast::Expr;
use ruff_text_size::{Ranged, TextRange};

use super::calls::{Argument, Closure, variables_of};
use super::names::Frame;
use super::{Lowered, Lowering, Mode, finished};
use crate::Field;
use crate::arguments::Call;
use crate::ir::{Effect, FunctionId, Operand, Scalar, Width};
use crate::layout::POSITION;
use crate::link::VARIABLE_STREAMS;
use crate::mistake::{mistake, suggestion};
use crate::prelude::Dialect;
use crate::types::{ClassId, Type, Value, Who};

/// The function for one call of `spawn` and one class.
pub(super) struct Birth {
    site: TextRange,
    class: ClassId,
    function: FunctionId,
}

impl<'a, 'c> Lowering<'a, 'c> {
    pub(super) fn spawn(&mut self, call: Call<'a, Argument>) -> Lowered<Value> {
        let class = match &call.positional[..] {
            [Argument { value: Value { kind: Type::Class(class), .. }, .. }] => *class,
            _ => return self.refuse("write spawn(Kind, position=…), with a name for each field"),
        };
        let declared = &self.symbols.outline.classes[class];
        if declared.is_grid() {
            return self.refuse(format!("{} is a grid, and cells are not born", declared.name));
        } else if declared.ends().is_some() {
            return self
                .refuse(format!("write link({}, source, target) to make a link", declared.name));
        }
        self.require_changes_allowed()?;
        let (mut fields, mut values) = (Vec::new(), Vec::new());
        self.given_fields(class, call, &mut fields, &mut values)?;
        self.give_birth(class, fields, values)
    }

    /// Adds the fields that a call names, and their values.
    pub(super) fn given_fields(
        &mut self,
        class: ClassId,
        call: Call<'a, Argument>,
        fields: &mut Vec<&'c Field>,
        values: &mut Vec<Value>,
    ) -> Lowered<()> {
        let declared = &self.symbols.outline.classes[class];
        for (name, Argument { value, span }) in call.named {
            let Some(field) = declared.field(name).filter(|field| !fields.contains(field)) else {
                let guess = suggestion(name, declared.fields.iter().map(|field| &*field.name));
                mistake!(name, "{} has no field '{name}' to give{guess}", declared.name);
            };
            values.push(self.within(span, |this| {
                this.coerce(value, &Type::from(&field.kind), &format!("'{name}'"))
            })?);
            fields.push(field);
        }
        Ok(())
    }

    /// Creates a member with these fields and returns it, or logs its birth and returns `None`.
    pub(super) fn give_birth(
        &mut self,
        class: ClassId,
        fields: Vec<&'c Field>,
        values: Vec<Value>,
    ) -> Lowered<Value> {
        let values =
            values.into_iter().map(|value| self.kept(value)).collect::<Lowered<Vec<_>>>()?;
        self.note(Effect::Spawns(class));
        let function = self.birth_function(class, &fields)?;
        if self.mode.is_serial() {
            // The newborn's `setup` may make lists.
            self.note(Effect::Allocates);
            return Ok(self.emit_call(function, &values, Type::member(class, Who::Other)));
        }
        self.log_birth(function, &values).map(|()| Value::NONE)
    }

    fn log_birth(&mut self, function: FunctionId, values: &[Value]) -> Lowered<()> {
        self.note(Effect::DefersBirth(function));
        let deferred = &mut self.unit.deferred_births;
        let variant = deferred.iter().position(|&own| own == function).unwrap_or(deferred.len());
        deferred.extend((variant == deferred.len()).then_some(function));
        let words = Vec::from_iter(values.iter().flat_map(|value| value.words.iter().copied()));
        let arguments = [variant, words.len()].map(|number| Value::int(number as i64));
        let address = self.call_prelude("log_birth", arguments.into())?.word();
        (0..).step_by(8).zip(words).try_for_each(|(offset, word)| {
            self.store(width_of(self.builder.scalar_of(word)), address, offset, word)
        })
    }

    /// Calls a birth's function with the arguments that were logged at `address`.
    pub(super) fn replay_birth(
        &mut self,
        function: FunctionId,
        address: Operand,
    ) -> Lowered<Value> {
        let callee = &self.unit.program.functions[function];
        let mut arguments = Vec::new();
        for (offset, scalar) in
            (0..).step_by(8).zip(callee.scalars[..callee.parameters.len()].to_vec())
        {
            arguments.push(Value::int(self.load(width_of(scalar), address, offset)?));
        }
        Ok(self.emit_call(function, &arguments, Type::Int))
    }

    fn birth_function(&mut self, class: ClassId, fields: &[&'c Field]) -> Lowered<FunctionId> {
        let site = self.span;
        if let Some(known) =
            self.unit.births.iter().find(|own| (own.site, own.class) == (site, class))
        {
            return Ok(known.function);
        }
        let function = self.unit.reserve_function();
        self.unit.births.push(Birth { site, class, function });
        let setup =
            self.setup_function(class, fields.iter().map(|field| field.offset).collect())?;
        let name = format!("birth of {}", self.symbols.outline.classes[class].name);
        let mut inner = self.nested(Mode::Unrestricted);
        let values =
            Vec::from_iter(fields.iter().map(|field| inner.fresh(Type::from(&field.kind))));
        let born = finished(inner.create(class, fields, &values, setup))?.unwrap_or(Value::NONE);
        inner.finish(function, name, variables_of(&values), vec![born.word()]);
        Ok(function)
    }

    fn create(
        &mut self,
        class: ClassId,
        fields: &[&Field],
        values: &[Value],
        setup: Option<FunctionId>,
    ) -> Lowered<Value> {
        let kind = Value::of_type(Type::Class(class));
        let population = self.call_prelude("population_of", vec![kind.clone()])?;
        self.call_prelude("check_room", vec![population.clone()])?;
        let agent = self.call_prelude("create_agent", vec![population])?;
        let declared = &self.symbols.outline.classes[class];
        let heading = declared.fields.last().filter(|_| declared.has_own_heading);
        if declared.is_of_agents()
            && (heading.is_some() || fields.iter().all(|field| field.offset != POSITION))
        {
            let heading = Value::int(heading.map_or(0, |field| i64::from(field.offset)));
            self.call_prelude("place_at_random", vec![agent.clone(), heading])?;
        }
        for (index, field) in declared.fields.iter().enumerate() {
            let mut defaults = self.symbols.container_defaults.iter();
            let value = match (
                fields.iter().position(|own| *own == field),
                defaults.find(|own| (own.0, own.1) == (class, index)),
            ) {
                (Some(given), _) => values[given].clone(),
                (None, Some(&(.., default))) => {
                    let stream = Value::int(i64::from(VARIABLE_STREAMS) + index as i64);
                    let outer =
                        self.call_prelude("enter_own_stream", vec![stream, agent.clone()])?;
                    let value = self.default_of(field, default)?;
                    self.call_prelude("leave_own_stream", vec![outer]).map(|_| value)?
                }
                (None, None) if Type::from(&field.kind).holds_list() => {
                    self.with_empty_containers(field)?
                }
                (None, None) => continue,
            };
            for (offset, &word) in field.offsets().zip(&value.words) {
                self.store(width_of(self.builder.scalar_of(word)), agent.word(), offset, word)?;
            }
        }
        if declared.ends().is_some() {
            self.call_prelude("attach", vec![kind.clone(), agent.clone()])?;
        }
        let setup = setup.map_or(Value::NONE, |id| self.closure(Closure::Lowered(id, Type::None)));
        self.call_prelude("welcome", vec![kind, agent.clone(), setup]).map(|_| agent)
    }

    /// The default of a field that holds a container, made anew for one member. Only a brain's may
    /// be random.
    pub(super) fn default_of(&mut self, field: &Field, default: &'a Expr) -> Lowered<Value> {
        let (draws, what) = (self.random_draws, format!("'{}'", field.name));
        let value = self.in_frame(Frame::new(Dialect::Model), |this| {
            let value = this.expression(default)?;
            this.within(default.range(), |this| this.coerce(value, &Type::from(&field.kind), &what))
        })?;
        if self.random_draws > draws && !value.kind.any(&Type::is_brain) {
            mistake!(
                default,
                "a default is the same for every member; draw random values in setup"
            );
        }
        self.kept(value)
    }

    /// The value of a field that has no default, with a new container for each that it holds.
    fn with_empty_containers(&mut self, field: &Field) -> Lowered<Value> {
        let kind = Type::from(&field.kind);
        let word = |(scalar, &bits): (Scalar, &u64)| match scalar {
            Scalar::Float => Operand::Float(f64::from_bits(bits)),
            _ => Operand::Int(bits.cast_signed()),
        };
        let words = kind.scalars().into_iter().zip(&field.default).map(word).collect();
        self.map_leaves(Value { kind, words }, &mut |this, leaf| match leaf.kind {
            Type::Container(_) => {
                Ok(Value::new(leaf.kind, this.call_prelude("new_kept_header", Vec::new())?.word()))
            }
            _ => Ok(leaf),
        })
    }

    /// A class's `setup`, if it has one, specialised to keep the own fields at these offsets.
    fn setup_function(
        &mut self,
        class: ClassId,
        mut kept: Vec<u32>,
    ) -> Lowered<Option<FunctionId>> {
        let Some(method) = self.symbols.method(class, "setup") else {
            return Ok(None);
        };
        kept.sort_unstable();
        if let Some(known) = self.unit.setups.iter().find(|own| (own.0, &own.1) == (class, &kept)) {
            return Ok(Some(known.2));
        }
        let function = self.unit.reserve_function();
        self.unit.setups.push((class, kept.clone(), function));
        self.nested(Mode::Setup(kept)).turn_as(function, class, method)?;
        Ok(Some(function))
    }
}

pub(super) fn width_of(scalar: Scalar) -> Width {
    if scalar == Scalar::Float { Width::Float } else { Width::Int }
}
