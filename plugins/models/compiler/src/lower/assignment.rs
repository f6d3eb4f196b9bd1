//! Assignments to variables, to fields, and to several targets at once.

use ruff_python_ast::{
    Expr, ExprAttribute, ExprSubscript, Operator, StmtAnnAssign, StmtAugAssign, UnaryOp,
};
use ruff_text_size::Ranged;

use super::names::Slot;
use super::{Lowered, Lowering, Mode, annotated_type};
use crate::declare::field_type;
use crate::ir::Op;
use crate::types::{Type, Value, Who};

impl<'a> Lowering<'a, '_> {
    /// Assigns a value, which is that of the expression `source`.
    pub(super) fn assign(
        &mut self,
        target: &'a Expr,
        value: Value,
        source: &'a Expr,
    ) -> Lowered<()> {
        match target {
            Expr::Name(name) => match self.frame.slot_of(&name.id) {
                Some(slot) => {
                    self.slots[slot] = Slot::Set(self.for_variable(&name.id, value, source)?)
                }
                None if let Some(index) = self.variable_named(&name.id) => {
                    self.write_variable(index, value)?
                }
                None => return self.refuse(format!("'{}' cannot be changed here", name.id)),
            },
            Expr::Tuple(tuple) => self.unpack(&tuple.elts, value, source)?,
            Expr::List(list) => self.unpack(&list.elts, value, source)?,
            Expr::Attribute(attribute) => {
                let owner = self.expression(&attribute.value)?;
                self.set_attribute(&owner, attribute, value, source)?;
            }
            Expr::Subscript(item) => {
                let (items, index) = self.place_in(item)?;
                self.call_prelude("set_item_of", vec![items, index, value])?;
            }
            _ => {
                return self.refuse("this cannot be changed; only variables, fields and items can");
            }
        }
        Ok(())
    }

    /// The container and the index or key of an item that is to be changed.
    fn place_in(&mut self, item: &'a ExprSubscript) -> Lowered<(Value, Value)> {
        if item.slice.is_slice_expr() {
            return self
                .refuse("a slice cannot be changed; make a new list, as in 'items = items[1:]'");
        }
        let items = self.expression(&item.value).and_then(|items| self.present(items))?;
        if items.kind.is_set() {
            return self.refuse("a set has no indices; write .add(item) or .discard(item)");
        }
        self.require_changeable(&items)?;
        Ok((items, self.expression(&item.slice)?))
    }

    pub(super) fn delete(&mut self, target: &'a Expr) -> Lowered<()> {
        let Expr::Subscript(item) = target else {
            return self.refuse(
                "'del' removes an item of a list or a dictionary; an agent leaves by die()",
            );
        };
        let (items, index) = self.place_in(item)?;
        let pop = self.attribute(items, "pop")?;
        self.call_value(pop, vec![index]).map(drop)
    }

    /// The result of `old op= operand`, or `None` if that has changed a list in place.
    fn augmented(&mut self, change: &'a StmtAugAssign, old: Value) -> Lowered<Option<Value>> {
        let operand = self.expression(&change.value)?;
        let old = self.present(old)?;
        if old.kind.is_set() && operand.kind.is_set() {
            self.require_changeable(&old)?;
            let (function, items) = match change.op {
                Operator::BitOr => ("set_update", operand),
                op => ("replace_items", self.binary(op, old.clone(), operand)?),
            };
            return self.call_prelude(function, vec![old, items]).map(|_| None);
        } else if matches!(old.kind, Type::Container(_))
            && old.kind.is_list()
            && change.op == Operator::Add
        {
            return self.call_prelude("list_extend", vec![old, operand]).map(|_| None);
        }
        self.binary(change.op, old, operand).map(Some)
    }

    fn unpack(&mut self, targets: &'a [Expr], value: Value, source: &'a Expr) -> Lowered<()> {
        let (count, value) = (targets.len(), self.present(value)?);
        let items = match (value.items(), &value.kind) {
            (Some(items), _) if items.len() == count => items,
            (None, Type::Vec) if count == 2 => {
                value.words.iter().map(|&word| Value::new(Type::Float, word)).collect()
            }
            (None, kind) if kind.is_list() || *kind == Type::Range => {
                let length = self.call_prelude("word_len", vec![value.clone()])?;
                let fits = self.op(Op::Equal, [length.word(), (count as i64).into()]);
                self.require(
                    fits,
                    &format!("there are {count} names to fill, but another number of items"),
                )?;
                let item = |index| self.subscript(value.clone(), Value::int(index as i64));
                (0..count).map(item).collect::<Lowered<_>>()?
            }
            (_, kind) => {
                let advice =
                    if let Type::Row(_) = kind { "; name its columns, as in row.x" } else { "" };
                let found = self.describe(kind);
                return self.refuse(format!(
                    "there are {count} names to fill, but this is {found}{advice}"
                ));
            }
        };
        let sources =
            source.as_tuple_expr().map(|tuple| &tuple.elts).filter(|all| all.len() == count);
        for (index, (target, item)) in targets.iter().zip(items).enumerate() {
            self.assign(target, item, sources.map_or(source, |all| &all[index]))?;
        }
        Ok(())
    }

    pub(super) fn annotated_assignment(&mut self, assign: &'a StmtAnnAssign) -> Lowered<()> {
        let Some(source) = &assign.value else {
            return self.refuse("give this a value, as in 'total: float = 0'");
        };
        let (value, kind) =
            (self.expression(source)?, annotated_type(self.symbols, &assign.annotation)?);
        let value = self.conform(value, kind.as_ref(), "this variable")?;
        if let (Type::Container(own), Ok(annotated)) =
            (&value.kind, field_type(self.symbols, &assign.annotation))
            && let Type::Container(wanted) = Type::from(&annotated)
        {
            own.items.widen(&wanted.items.get());
        }
        self.assign(&assign.target, value, source)
    }

    pub(super) fn augmented_assignment(&mut self, change: &'a StmtAugAssign) -> Lowered<()> {
        let is_deposit =
            self.mode == Mode::Together && matches!(change.op, Operator::Add | Operator::Sub);
        let attribute = match &*change.target {
            Expr::Attribute(attribute) => attribute,
            Expr::Subscript(item) => {
                let (items, index) = self.place_in(item)?;
                let old = self.subscript(items.clone(), index.clone())?;
                let new = self.augmented(change, old)?;
                return new.map_or(Ok(()), |new| {
                    self.call_prelude("set_item_of", vec![items, index, new]).map(drop)
                });
            }
            Expr::Name(name) if is_deposit && let Some(index) = self.variable_named(&name.id) => {
                let amount = self.expression(&change.value)?;
                let amount = if change.op == Operator::Sub {
                    self.unary(UnaryOp::USub, amount)?
                } else {
                    amount
                };
                return self.add_to_variable(index, amount);
            }
            target => {
                let old = self.expression(target)?;
                let new = self.augmented(change, old)?;
                return new.map_or(Ok(()), |new| self.assign(target, new, &change.value));
            }
        };
        let owner = self.expression(&attribute.value)?;
        let holds_list = |class: usize| {
            let field = self.symbols.outline.classes[class].field(&attribute.attr);
            field.is_some_and(|field| Type::from(&field.kind).holds_list())
        };
        match owner.kind {
            Type::Member(member)
                if is_deposit && self.who(member) != Who::Own && !holds_list(member.class) =>
            {
                self.add_to_other(owner, attribute, change)
            }
            _ => self.change_attribute(&owner, attribute, change),
        }
    }

    fn change_attribute(
        &mut self,
        owner: &Value,
        attribute: &'a ExprAttribute,
        change: &'a StmtAugAssign,
    ) -> Lowered<()> {
        let old = self
            .within(attribute.attr.range, |this| this.attribute(owner.clone(), &attribute.attr))?;
        let new = self.augmented(change, old)?;
        new.map_or(Ok(()), |new| self.set_attribute(owner, attribute, new, &change.value))
    }

    /// Lowers `+=` or `-=` in a simultaneous pass, on a member that may be another. The amount is
    /// then a deposit, but a member that turns out to be the acting one changes at once.
    fn add_to_other(
        &mut self,
        owner: Value,
        attribute: &'a ExprAttribute,
        change: &'a StmtAugAssign,
    ) -> Lowered<()> {
        let (member, field) = self
            .within(attribute.attr.range(), |this| this.field_to_change(&owner, &attribute.attr))?;
        let own = self
            .actor
            .as_ref()
            .map(|(own, _)| own.clone())
            .filter(|_| self.who(member) == Who::Either);
        let old = own.as_ref().map(|own| self.read_field(own, field)).transpose()?;
        let amount = self.expression(&change.value)?;
        let amount = self.coerce(
            amount,
            &Type::from(&field.kind),
            &format!("what is added to '{}'", field.name),
        )?;
        if !matches!(amount.kind, Type::Int | Type::Float | Type::Vec) {
            return self.refuse(format!(
                "'{}' is {}, and cannot be added to",
                field.name,
                self.describe(&amount.kind)
            ));
        }
        let amount =
            if change.op == Operator::Sub { self.unary(UnaryOp::USub, amount)? } else { amount };
        let is_own =
            own.as_ref().map_or(false.into(), |own| self.op(Op::Equal, [own.word(), owner.word()]));
        let change_own = |this: &mut Self| {
            if let Some((own, old)) = own.zip(old) {
                let new = this.binary(Operator::Add, old, amount.clone())?;
                this.write_field(&own, field, &new)?;
            }
            Ok(Value::NONE)
        };
        let deposit = |this: &mut Self| this.deposit(&owner, field, &amount).map(|()| Value::NONE);
        self.branch(is_own, change_own, deposit).map(drop)
    }
}
