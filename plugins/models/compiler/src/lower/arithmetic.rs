//! The arithmetic operators, on numbers and on `Vec`s.
//!
//! A float that is not finite stays so through `+`, `-` and `*`, and as a dividend. A chain of
//! those is therefore checked once, at its end. That does not hold for a model that writes `inf`,
//! as it may compute with infinity, so there each operation is checked.

use ruff_python_ast::{Expr, ExprBinOp, Operator, UnaryOp};

use super::{Lowered, Lowering};
use crate::ir::{FaultKind, Op, Operand, Statement};
use crate::prelude::Dialect;
use crate::types::{Type, Value};

const NOT_FINITE: &str = "this gives a number that is not finite";
const DIVISION_BY_ZERO: &str = "this divides by zero";

/// The prelude's function for an operator between two sets.
fn set_operation(op: Operator) -> Option<&'static str> {
    Some(match op {
        Operator::BitOr => "set_union",
        Operator::BitAnd => "set_intersection",
        Operator::Sub => "set_difference",
        Operator::BitXor => "set_symmetric_difference",
        _ => return None,
    })
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn binary_expression(&mut self, operation: &'a ExprBinOp) -> Lowered<Value> {
        let value = self.unchecked_chain(operation)?;
        self.check_chain(value)
    }

    /// Applies an operator to values that have been checked, and checks the result.
    pub(super) fn binary(&mut self, op: Operator, left: Value, right: Value) -> Lowered<Value> {
        let value = self.unchecked_binary(op, left, right)?;
        self.check_chain(value)
    }

    fn unchecked_chain(&mut self, operation: &'a ExprBinOp) -> Lowered<Value> {
        let propagates = matches!(operation.op, Operator::Add | Operator::Sub | Operator::Mult);
        let mut operand = |expression: &'a Expr, propagates: bool| match expression {
            Expr::BinOp(inner) if propagates => {
                self.within(inner.range, |this| this.unchecked_chain(inner))
            }
            _ => self.expression(expression),
        };
        let left = operand(&operation.left, propagates || operation.op == Operator::Div)?;
        let right = operand(&operation.right, propagates)?;
        self.unchecked_binary(operation.op, left, right)
    }

    fn check_chain(&mut self, value: Value) -> Lowered<Value> {
        let is_checked = self.frame.dialect != Dialect::Machine && !self.unit.allows_infinity;
        if is_checked && matches!(value.kind, Type::Float | Type::Vec) {
            value.words.iter().try_for_each(|&word| self.require_finite(word, &[]))?;
        }
        Ok(value)
    }

    /// Faults if a float is not finite, unless it is an infinity that comes from one of `operands`.
    pub(super) fn require_finite(&mut self, result: Operand, operands: &[Operand]) -> Lowered<()> {
        if !self.unit.allows_infinity && result.bits().is_none() {
            let code = self.site(NOT_FINITE, FaultKind::Invalid);
            self.builder.push(Statement::RequireFinite(result, code));
            return Ok(());
        }
        let mut is_infinite = |number: Operand| {
            let size = self.builder.op(Op::FloatAbs, [number]);
            self.builder.op(Op::FloatEqual, [size, Operand::Float(f64::INFINITY)])
        };
        let (overflows, given) =
            (is_infinite(result), Vec::from_iter(operands.iter().copied().map(is_infinite)));
        let stays_finite = self.op(Op::Equal, [overflows, Operand::Int(0)]);
        let is_allowed =
            given.into_iter().fold(stays_finite, |any, own| self.op(Op::Or, [any, own]));
        let is_number = self.op(Op::FloatEqual, [result, result]);
        let is_sound = self.op(Op::And, [is_allowed, is_number]);
        self.require(is_sound, NOT_FINITE)
    }

    fn unchecked_binary(&mut self, op: Operator, left: Value, right: Value) -> Lowered<Value> {
        let (left, right) = (self.present(left)?, self.present(right)?);
        let zero_like = |other: &Value| if other.kind == Type::Vec { Type::Vec } else { Type::Int };
        let left =
            if left.kind == Type::Zero { self.convert(left, &zero_like(&right))? } else { left };
        if let Some(function) =
            set_operation(op).filter(|_| left.kind.is_set() && right.kind.is_set())
        {
            return self.call_prelude(function, vec![left, right]);
        } else if let Some(sequence) = self.on_sequences(op, &left, &right)? {
            return Ok(sequence);
        } else if op == Operator::Add
            && let Some(text) = self.on_texts(&left, &right)?
        {
            return Ok(text);
        }
        let is_scalable = |kind: &Type| kind.is_number() || *kind == Type::Vec;
        let result = match (&left.kind, op, &right.kind) {
            (a, _, b) if a.is_whole() && b.is_whole() && op != Operator::Div => {
                self.on_ints(op, &left, &right)?
            }
            (a, _, b) if a.is_number() && b.is_number() => {
                let (x, y) = (self.float(&left), self.float(&right));
                Value::new(Type::Float, self.on_floats(op, x, y)?)
            }
            (Type::Vec, Operator::Add | Operator::Sub, Type::Vec) => {
                self.on_vectors(op, &left, &right)?
            }
            (Type::Vec, Operator::Mult | Operator::Div, other)
            | (other, Operator::Mult, Type::Vec)
                if is_scalable(other) =>
            {
                self.on_vectors(op, &left, &right)?
            }
            (a, _, b) => {
                let (a, b) = (self.describe(a), self.describe(b));
                return self.refuse(format!("'{}' cannot be used on {a} and {b}", op.as_str()));
            }
        };
        self.trace_motion(op, &left, &right, &result);
        Ok(result)
    }

    fn on_vectors(&mut self, op: Operator, left: &Value, right: &Value) -> Lowered<Value> {
        let [left, right] = [left, right].map(|value| match value.kind {
            Type::Vec => [value.words[0], value.words[1]],
            _ => [self.float(value); 2],
        });
        let words =
            vec![self.on_floats(op, left[0], right[0])?, self.on_floats(op, left[1], right[1])?];
        Ok(Value { kind: Type::Vec, words })
    }

    fn on_floats(&mut self, op: Operator, x: Operand, y: Operand) -> Lowered<Operand> {
        let is_checked = self.frame.dialect != Dialect::Machine;
        let mut helper = |name: &str| {
            let arguments = [x, y].map(|word| Value::new(Type::Float, word));
            Ok(self.call_prelude(name, arguments.into())?.word())
        };
        let result = match op {
            Operator::Add => self.op(Op::FloatAdd, [x, y]),
            Operator::Sub => self.op(Op::FloatSubtract, [x, y]),
            Operator::Mult => self.op(Op::FloatMultiply, [x, y]),
            Operator::Pow if y == Operand::Float(2.0) => self.op(Op::FloatMultiply, [x, x]),
            Operator::Pow => return helper("float_power"),
            Operator::Mod => return helper("float_modulo"),
            Operator::FloorDiv => return helper("float_floor_divide"),
            Operator::Div => {
                if is_checked {
                    let is_not_zero = self.op(Op::FloatNotEqual, [y, Operand::Float(0.0)]);
                    self.require(is_not_zero, DIVISION_BY_ZERO)?;
                }
                self.op(Op::FloatDivide, [x, y])
            }
            _ => {
                return self
                    .refuse(format!("'{}' needs ints, but one of these is a float", op.as_str()));
            }
        };
        if is_checked && self.unit.allows_infinity {
            self.require_finite(result, &[x, y])?;
        }
        Ok(result)
    }

    fn on_ints(&mut self, op: Operator, left: &Value, right: &Value) -> Lowered<Value> {
        let (machine_op, checked) = match op {
            Operator::Add => (Op::Add, "int_add"),
            Operator::Sub => (Op::Subtract, "int_subtract"),
            Operator::Mult => (Op::Multiply, "int_multiply"),
            Operator::FloorDiv => (Op::Quotient, "int_floor_divide"),
            Operator::Mod => (Op::Remainder, "int_modulo"),
            Operator::LShift => (Op::ShiftLeft, "int_shift_left"),
            Operator::RShift => (Op::ShiftRight, "int_shift_right"),
            Operator::Pow if right.word().as_int().is_some_and(|exponent| exponent < 0) => {
                let (x, y) = (self.float(left), self.float(right));
                return Ok(Value::new(Type::Float, self.on_floats(op, x, y)?));
            }
            Operator::Pow if right.word() == Operand::Int(2) => {
                return self.on_ints(Operator::Mult, left, left);
            }
            Operator::Pow => {
                return self.call_prelude("int_power", vec![left.clone(), right.clone()]);
            }
            _ => {
                let bitwise = match op {
                    Operator::BitAnd => Op::And,
                    Operator::BitOr => Op::Or,
                    _ => Op::Xor,
                };
                let kind = left.kind.join(&right.kind).unwrap_or(Type::Int);
                return Ok(Value::new(kind, self.op(bitwise, [left.word(), right.word()])));
            }
        };
        // A total in the prelude starts as 0 or from the model's start, and one item adds at most
        // 1.
        let is_count = !self.is_model() && op == Operator::Add && right.kind == Type::Bool;
        if self.frame.dialect == Dialect::Machine || is_count {
            return Ok(Value::int(self.op(machine_op, [left.word(), right.word()])));
        }
        self.call_prelude(checked, vec![left.clone(), right.clone()])
    }

    pub(super) fn unary(&mut self, op: UnaryOp, value: Value) -> Lowered<Value> {
        let value = self.present(value)?;
        match (op, &value.kind) {
            (UnaryOp::UAdd, Type::Float | Type::Vec) => Ok(value),
            (UnaryOp::UAdd, Type::Bool | Type::Int) => Ok(Value::int(value.word())),
            (UnaryOp::USub, Type::Float | Type::Vec) => {
                let words =
                    value.words.iter().map(|&word| self.op(Op::FloatNegate, [word])).collect();
                Ok(Value { kind: value.kind, words })
            }
            (UnaryOp::USub, Type::Bool | Type::Int) => {
                self.on_ints(Operator::Sub, &Value::int(0), &value)
            }
            (UnaryOp::Invert, Type::Bool | Type::Int) => {
                Ok(Value::int(self.op(Op::Xor, [value.word(), Operand::Int(-1)])))
            }
            (_, kind) => {
                self.refuse(format!("'{}' cannot be used on {}", op.as_str(), self.describe(kind)))
            }
        }
    }
}
