//! Comparisons, `in` and `is`.

use ruff_python_ast::{CmpOp, ExprCompare};
use ruff_text_size::Ranged;

use super::{Lowered, Lowering};
use crate::ir::{Op, Operand};
use crate::types::{Type, Value};

/// The longest tuple in which `in` compares with every item, instead of looping.
const MAX_UNROLLED: usize = 16;

impl<'a> Lowering<'a, '_> {
    /// Lowers `a < b <= c`, which evaluates each operand once and stops at the first that fails.
    pub(super) fn comparison_chain(&mut self, chain: &'a ExprCompare) -> Lowered<Value> {
        self.join(|this, end| {
            let (mut left, mut left_span) = (this.expression(&chain.left)?, chain.left.range());
            let mut holds = Operand::from(true);
            for (&op, expression) in chain.ops.iter().zip(&chain.comparators) {
                let fails = this.op(Op::Equal, [holds, Operand::Int(0)]);
                this.divert(fails, false, |this| this.jump(end, Value::bool(false)))?;
                let right = match op {
                    CmpOp::In | CmpOp::NotIn => this.callable_or_value(expression)?,
                    _ => this.expression(expression)?,
                };
                this.check_edge_comparison(op, [(&left, left_span), (&right, expression.range())])?;
                holds = this.compare(op, &left, &right)?;
                (left, left_span) = (right, expression.range());
            }
            Ok(Value::bool(holds))
        })
    }

    pub(super) fn compare(&mut self, op: CmpOp, left: &Value, right: &Value) -> Lowered<Operand> {
        let holds = match op {
            CmpOp::Lt | CmpOp::LtE => return self.precedes(left, right, op == CmpOp::LtE),
            CmpOp::Gt | CmpOp::GtE => return self.precedes(right, left, op == CmpOp::GtE),
            CmpOp::Eq | CmpOp::NotEq => self.equals(left, right)?,
            CmpOp::In | CmpOp::NotIn => self.contains(right, left)?,
            CmpOp::Is | CmpOp::IsNot => {
                let has_identity = |value: &Value| {
                    matches!(
                        value.kind.if_present(),
                        Type::None
                            | Type::Member(_)
                            | Type::Class(_)
                            | Type::Enum(_)
                            | Type::Row(_)
                    )
                };
                let are_bools =
                    [left, right].iter().all(|own| *own.kind.if_present() == Type::Bool);
                if !(has_identity(left) || has_identity(right) || are_bools) {
                    return self.refuse(
                        "'is' compares agents, cells and None; write '==' for other values",
                    );
                }
                self.equals(left, right)?
            }
        };
        let is_negated = matches!(op, CmpOp::NotEq | CmpOp::NotIn | CmpOp::IsNot);
        Ok(if is_negated { self.op(Op::Equal, [holds, Operand::Int(0)]) } else { holds })
    }

    fn contains(&mut self, items: &Value, wanted: &Value) -> Lowered<Operand> {
        let items = &self.present(items.clone())?;
        if matches!(&items.kind, Type::Container(own) if own.collection.is_keyed()) {
            return Ok(self.call_prelude("has_key", vec![items.clone(), wanted.clone()])?.word());
        }
        let is_short = |own: &Vec<Value>| own.len() <= MAX_UNROLLED || items.kind.item().is_none();
        let Some(items) = items.items().filter(is_short) else {
            return Ok(self.call_prelude("contains", vec![items.clone(), wanted.clone()])?.word());
        };
        items.iter().try_fold(false.into(), |any, item| {
            let is_equal = self.equals(wanted, item)?;
            Ok(self.op(Op::Or, [any, is_equal]))
        })
    }

    fn equals(&mut self, left: &Value, right: &Value) -> Lowered<Operand> {
        let pairs: Vec<(Value, Value)> = match (&left.kind, &right.kind) {
            (a, b) if a.is_whole() && b.is_whole() => {
                return Ok(self.op(Op::Equal, [left.word(), right.word()]));
            }
            (a, b) if a.is_number() && b.is_number() => {
                let floats = [self.float(left), self.float(right)];
                return Ok(self.op(Op::FloatEqual, floats));
            }
            (Type::Member(own), Type::None) | (Type::None, Type::Member(own))
                if !own.may_be_none =>
            {
                return Ok(false.into());
            }
            (Type::Member(_) | Type::None, Type::Member(_) | Type::None) => {
                return Ok(self.op(Op::Equal, [left.word(), right.word()]));
            }
            (Type::Optional(_), _) | (_, Type::Optional(_)) => {
                return self.optional_equals(left, right);
            }
            (Type::None, _) | (_, Type::None) => return Ok(false.into()),
            (a, b) if a.is_set() && b.is_set() => {
                let is_within = self.precedes(left, right, true)?;
                let includes = self.precedes(right, left, true)?;
                return Ok(self.op(Op::And, [is_within, includes]));
            }
            (Type::Class(a), Type::Class(b)) => return Ok((a == b).into()),
            (Type::Enum(a), Type::Enum(b)) | (Type::Row(a), Type::Row(b)) if a == b => {
                return Ok(self.op(Op::Equal, [left.word(), right.word()]));
            }
            (a, b)
                if a.is_list()
                    && b.is_list()
                    && (left.items().is_none() || right.items().is_none()) =>
            {
                return Ok(self
                    .call_prelude("are_equal_lists", vec![left.clone(), right.clone()])?
                    .word());
            }
            (Type::Text, Type::Text) => {
                self.check_option(left, right).and(self.check_option(right, left))?;
                return Ok(self.op(Op::Equal, [left.word(), right.word()]));
            }
            (Type::Vec, Type::Vec) | (Type::Colour, Type::Colour) => {
                let float = |&word: &Operand| Value::new(Type::Float, word);
                left.words.iter().map(float).zip(right.words.iter().map(float)).collect()
            }
            (Type::Tuple { items, is_list }, Type::Tuple { items: others, is_list: also }) => {
                if items.len() != others.len() || is_list != also {
                    return Ok(false.into());
                }
                left.items()
                    .into_iter()
                    .flatten()
                    .zip(right.items().into_iter().flatten())
                    .collect()
            }
            _ => return self.refuse_comparison(left, right),
        };
        pairs.iter().try_fold(true.into(), |all, (left, right)| {
            let is_equal = self.equals(left, right)?;
            Ok(self.op(Op::And, [all, is_equal]))
        })
    }

    /// `left == right`, where at least one of them is optional.
    fn optional_equals(&mut self, left: &Value, right: &Value) -> Lowered<Operand> {
        let split = |value: &Value| match value.kind {
            Type::None => (false.into(), Value::NONE),
            _ => value.split_optional(),
        };
        let [(has_left, left), (has_right, right)] = [left, right].map(split);
        let is_equal = self.equals(&left, &right)?;
        let is_none = self.op(Op::Equal, [has_left, Operand::Int(0)]);
        let agree = self.op(Op::Equal, [has_left, has_right]);
        let is_none_or_equal = self.op(Op::Or, [is_none, is_equal]);
        Ok(self.op(Op::And, [agree, is_none_or_equal]))
    }

    /// `left < right`, or `left <= right`. Tuples are ordered by their first items that differ.
    fn precedes(&mut self, left: &Value, right: &Value, or_equal: bool) -> Lowered<Operand> {
        let (left, right) = (&self.present(left.clone())?, &self.present(right.clone())?);
        match (&left.kind, &right.kind, left.items().zip(right.items())) {
            (a, b, _) if a.is_set() && b.is_set() => {
                let function = if or_equal { "set_issubset" } else { "is_proper_subset" };
                Ok(self.call_prelude(function, vec![left.clone(), right.clone()])?.word())
            }
            (a, b, _) if a.is_whole() && b.is_whole() => Ok(self.op(
                if or_equal { Op::LessOrEqual } else { Op::Less },
                [left.word(), right.word()],
            )),
            (a, b, _) if a.is_number() && b.is_number() => {
                let floats = [self.float(left), self.float(right)];
                Ok(self.op(if or_equal { Op::FloatLessOrEqual } else { Op::FloatLess }, floats))
            }
            (
                Type::Tuple { is_list, .. },
                Type::Tuple { is_list: also, .. },
                Some((left, right)),
            ) if is_list == also => {
                let by_length = left.len() < right.len() + usize::from(or_equal);
                left.iter().zip(&right).rev().try_fold(by_length.into(), |later, (left, right)| {
                    let (is_less, is_equal) =
                        (self.precedes(left, right, false)?, self.equals(left, right)?);
                    let by_later = self.op(Op::And, [is_equal, later]);
                    Ok(self.op(Op::Or, [is_less, by_later]))
                })
            }
            _ => self.refuse_comparison(left, right),
        }
    }

    fn refuse_comparison<T>(&self, left: &Value, right: &Value) -> Lowered<T> {
        let advice = match (&left.kind, &right.kind) {
            (Type::Vec, _) | (_, Type::Vec) => "; compare its .length(), .x or .y",
            (Type::Member(_), Type::Member(_)) => {
                "; say what to compare them by, as in key=lambda other: other.id"
            }
            (Type::Text, Type::Text) => "; text has no order in a model",
            (Type::Enum(_), _) | (_, Type::Enum(_)) => {
                "; compare it with a member of the same Enum, or use its .value"
            }
            _ => "",
        };
        let (left, right) = (self.describe(&left.kind), self.describe(&right.kind));
        self.refuse(format!("{left} cannot be compared with {right} in this way{advice}"))
    }
}
