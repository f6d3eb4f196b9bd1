//! Reading and changing members' fields, by the rules of the pass.

use ruff_python_ast::{Expr, Identifier, Operator};

use super::value::Value;
use super::{Context, Lowered, Lowerer};
use crate::class::{Class, ColumnId, Field};
use crate::code::{Effect, Op, Record, Reg};
use crate::mistake::{Mistake, mistake, suggestion};
use crate::types::{ClassId, Member, Type, Who};
use crate::words::{self, Place};

impl<'c, 'a> Lowerer<'c, 'a> {
    pub(super) fn class_of(&self, class: ClassId) -> &'c Class {
        &self.symbols.outline.classes[usize::from(class)]
    }

    pub(super) fn own_class(&self) -> Option<&'c Class> {
        self.context.class().map(|class| self.class_of(class))
    }

    /// Whether a member may be the one whose pass it is, and so have its fields in registers.
    fn who(&self, member: Member) -> Who {
        let is_held = !self.context.is_in_turn() && self.context.class() == Some(member.class);
        if is_held { member.who } else { Who::Other }
    }

    pub(super) fn load(&mut self, class: ClassId, column: ColumnId, member: Reg) -> Reg {
        self.code.kernel.reads.insert((class, column));
        let op = |out| Op::Load { out, class, column, member };
        if self.context.is_in_turn() { self.code.anew(op) } else { self.code.once(&[member], op) }
    }

    /// The register that holds one of the member's own columns.
    fn own_reg(&mut self, column: ColumnId) -> Reg {
        self.earliest_read.0 = 0;
        self.code.kernel.reads.extend(self.context.class().map(|class| (class, column)));
        let (is_changing, code) = (self.facts.changing.contains(&column), &mut self.code);
        *self
            .own
            .entry(column)
            .or_insert_with(|| if is_changing { code.mutable() } else { code.fresh() })
    }

    /// The same, to be written.
    pub(super) fn own_reg_mut(&mut self, column: ColumnId) -> Reg {
        self.effects += 1;
        self.changed.insert(column);
        self.own_reg(column)
    }

    pub(super) fn may_have_changed(&self, column: ColumnId) -> bool {
        self.changed.contains(&column)
            || (!self.orders.is_empty() && self.facts.changing.contains(&column))
    }

    pub(super) fn field_value(&mut self, member: Member, row: Reg, field: &Field) -> Value {
        let (row, who) = (self.somebody(member, row), self.who(member));
        let word = |column: ColumnId| {
            if who == Who::Other || (who == Who::Either && !self.may_have_changed(column)) {
                return self.load(member.class, column, row);
            }
            let own = self.own_reg(column);
            self.note_read(own);
            // A method that is called later in the expression may change it.
            let own = self.code.frozen(own);
            if who == Who::Own {
                return own;
            }
            let (is_own, loaded) = (
                self.code.binary(Op::EqualInt, row, self.own_row),
                self.load(member.class, column, row),
            );
            self.code.ternary(Op::Select, [is_own, own, loaded])
        };
        let regs = Vec::from_iter(field.columns().map(word));
        self.value(field.kind.clone(), regs)
    }

    fn find_field(&self, owner: &Value, name: &Identifier) -> Lowered<(Member, &'c Field)> {
        match owner.kind {
            Type::Member(member) => {
                self.class_of(member.class).field(name).map(|field| (member, field))
            }
            _ => None,
        }
        .ok_or_else(|| self.no_attribute(owner, name).into())
    }

    pub(super) fn read_field(&mut self, owner: &Value, name: &Identifier) -> Lowered<Value> {
        let (member, field) = self.find_field(owner, name)?;
        Ok(self.field_value(member, owner.regs[0], field))
    }

    /// Refuses a change to the world where there may be none.
    pub(super) fn check_can_change(&self) -> Lowered<()> {
        match self.context {
            Context::Drawing(_) => {
                mistake!(self.code.span, "draw cannot change anything; do this in a step")
            }
            Context::Metric => {
                mistake!(self.code.span, "a metric cannot change anything; do this in a step")
            }
            _ => self.at_run_time(),
        }
    }

    fn changing_field(&self, owner: &Value, name: &Identifier) -> Lowered<(Member, &'c Field)> {
        if owner.kind == Type::Vec {
            mistake!(
                self.code.span,
                "a part of a Vec cannot be changed; make a new one, as in 'v = Vec(-v.x, v.y)'"
            );
        } else if let Type::Member(member) = owner.kind
            && let class = self.class_of(member.class)
            && class.field(name).is_none()
        {
            let guess = suggestion(name, class.all_fields().map(|field| &*field.name));
            let declare = format!("; declare it at the top of the class, as in '{name}: float'");
            mistake!(
                name,
                "{} has no field '{name}'{}",
                class.name,
                if guess.is_empty() { declare } else { guess }
            );
        }
        let (member, field) = self.find_field(owner, name)?;
        if !self.class_of(member.class).can_change(field) {
            mistake!(name, "'{name}' cannot be changed");
        }
        self.check_can_change().map(|()| (member, field))
    }

    pub(super) fn assign_field(
        &mut self,
        owner: &Value,
        name: &Identifier,
        value: &Value,
    ) -> Lowered<()> {
        let (member, field) = self.changing_field(owner, name)?;
        if !self.context.is_in_turn() && self.who(member) != Who::Own {
            mistake!(
                self.code.span,
                "while all act at once, another's field can only be added to, with += or -=; to set it, write @in_turn above the pass"
            );
        }
        let value = self.fitted(value, &field.kind, &format!("'{name}'"))?;
        let row = self.somebody(member, owner.regs[0]);
        self.require_finite(&value);
        for (column, &value) in field.columns().zip(&value.regs) {
            if self.context.is_in_turn() {
                self.code.emit(Op::Store { class: member.class, column, member: row, value });
            } else {
                let to = self.own_reg_mut(column);
                self.code.assign(to, value);
                self.note_write(to, false);
            }
        }
        Ok(())
    }

    /// `owner.name += amount`, or the like.
    pub(super) fn change_field(
        &mut self,
        owner: &Value,
        name: &Identifier,
        operator: Operator,
        amount: &'a Expr,
    ) -> Lowered<()> {
        let (member, field) = self.changing_field(owner, name)?;
        let (who, row) = (self.who(member), self.somebody(member, owner.regs[0]));
        let is_sum = matches!(operator, Operator::Add | Operator::Sub) && field.kind != Type::Bool;
        if self.context.is_in_turn() || !is_sum || (who == Who::Own && self.may_call_model(amount))
        {
            let (old, amount) = (self.field_value(member, row, field), self.expression(amount)?);
            let new = self.arithmetic(operator, &old, &amount)?;
            return self.assign_field(owner, name, &new);
        }
        let amount = self.expression(amount)?;
        let amount = self.fitted(&amount, &field.kind, &format!("what is added to '{name}'"))?;
        let depth = self.code.depth();
        let is_own =
            (who == Who::Either).then(|| self.code.binary(Op::EqualInt, row, self.own_row));
        if who != Who::Other {
            is_own.into_iter().for_each(|is_own| _ = self.code.enter_if(is_own, true));
            let regs = Vec::from_iter(field.columns().map(|column| self.own_reg_mut(column)));
            let total = self.value(field.kind.clone(), regs);
            self.increase(&total, operator, &amount)?;
            self.require_finite(&total);
            self.code.leave_to(depth);
        }
        if who != Who::Own {
            is_own.into_iter().for_each(|is_own| _ = self.code.enter_if(is_own, false));
            let amount = if operator == Operator::Sub { self.negated(&amount)? } else { amount };
            for (column, &amount) in field.columns().zip(&amount.regs) {
                let effect = Effect::Deposit {
                    class: member.class,
                    column,
                    is_float: field.kind != Type::Int,
                };
                self.log(effect, vec![row, amount]);
            }
            self.code.leave_to(depth);
        }
        Ok(())
    }

    pub(super) fn new_record(&mut self, effect: Effect, words: Vec<Reg>) -> u16 {
        self.effects += 1;
        self.code.kernel.records.push(Record { effect, words, span: self.code.span });
        (self.code.kernel.records.len() - 1) as u16
    }

    pub(super) fn log(&mut self, effect: Effect, words: Vec<Reg>) {
        let record = self.new_record(effect, words);
        self.code.emit(Op::Record { record, mask: self.code.mask() });
    }

    /// For a name after a dot that is no field.
    pub(super) fn no_attribute(&self, owner: &Value, name: &Identifier) -> Mistake {
        match owner.kind {
            Type::Member(Member { class, .. }) if self.symbols.method(class, name).is_some() => {
                Mistake::new(name, format!("'{name}' is a method; call it, as in {name}()"))
            }
            Type::Member(Member { class: number, .. }) => {
                let (class, methods) =
                    (self.class_of(number), &self.symbols.methods[usize::from(number)]);
                let own = class
                    .fields
                    .iter()
                    .map(|field| &*field.name)
                    .chain(methods.iter().map(|method| method.name.as_str()));
                self.lacks(
                    &class.name,
                    name,
                    if class.is_grid() { Place::Cell } else { Place::Agent },
                    own,
                )
            }
            Type::Class(class) if self.class_of(class).field(name).is_some() => Mistake::new(
                name,
                format!(
                    "each {} has its own '{name}'; write self.{name}",
                    self.class_of(class).name
                ),
            ),
            Type::Class(class) if self.class_of(class).is_grid() => {
                self.lacks(&self.describe(owner), name, Place::Grid, [])
            }
            Type::Vec => self.lacks("a Vec", name, Place::Vec, []),
            Type::List(..) => Mistake::new(
                name,
                format!("a list has no '{name}'; go through it with 'for', or pick one of it"),
            ),
            _ => Mistake::new(
                name,
                format!("this is {}, which has no '{name}'", self.describe(owner)),
            ),
        }
    }

    pub(super) fn lacks<'n>(
        &self,
        owner: &str,
        name: &Identifier,
        place: Place,
        own: impl IntoIterator<Item = &'n str>,
    ) -> Mistake {
        let advice = match (words::find(name, place), words::advice(name), name.as_str()) {
            (Some(word), ..) if word.is_called() => {
                return Mistake::new(name, format!("'{name}' is a method; write .{}", word.usage));
            }
            (Some(_), ..) => {
                return Mistake::new(
                    name,
                    format!("'{name}' is no method; write it without brackets"),
                );
            }
            (_, _, "x" | "y") => format!("; write .position.{name}"),
            (_, Some(advice), _) => format!("; {advice}"),
            _ => suggestion(name, own.into_iter().chain(words::at(place).map(|word| word.name()))),
        };
        Mistake::new(name, format!("{owner} has no '{name}'{advice}"))
    }
}
