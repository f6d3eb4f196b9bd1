//! Arithmetic and comparison.

use ruff_python_ast::{CmpOp, Operator, UnaryOp};

use super::value::Value;
use super::{Lowered, Lowerer};
use crate::code::{Check, OVERFLOW, Op, Reg};
use crate::mistake::{mistake, suggestion};
use crate::types::Type;

const BY_ZERO: &str = "division by zero";

/// Higher powers are left to the general routine.
const MAX_UNROLLED_POWER: i32 = 8;

impl Lowerer<'_, '_> {
    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
    ) -> Lowered<Value> {
        use Operator::{Add, BitAnd, BitOr, BitXor, Div, LShift, Mult, Pow, RShift, Sub};
        let is_bitwise = matches!(operator, BitAnd | BitOr | BitXor | LShift | RShift);
        let exponent =
            right.regs.first().and_then(|&reg| self.code.constant_in(reg)).map(u32::cast_signed);
        let exponent = exponent.filter(|_| operator == Pow && right.kind.is_whole());
        let (kind, regs) = match (&left.kind, operator, &right.kind) {
            (a, _, b)
                if a.is_whole()
                    && b.is_whole()
                    && operator != Div
                    && exponent.is_none_or(|power| power >= 0) =>
            {
                let stays_bool =
                    matches!((a, operator, b), (Type::Bool, BitAnd | BitOr | BitXor, Type::Bool));
                let reg = self.on_ints(operator, left.regs[0], right.regs[0]);
                (if stays_bool { Type::Bool } else { Type::Int }, vec![reg])
            }
            (a, _, b) if a.is_number() && b.is_number() && !is_bitwise => {
                let (a, b) = (self.float(left)?, self.float(right)?);
                let reg = match exponent {
                    Some(power @ 1..=MAX_UNROLLED_POWER) => self.small_power(a, power),
                    _ => self.on_floats(operator, a, b),
                };
                (Type::Float, vec![reg])
            }
            (Type::Vec, Add | Sub | Mult | Div, Type::Vec) => (
                Type::Vec,
                (0..2)
                    .map(|axis| self.on_floats(operator, left.regs[axis], right.regs[axis]))
                    .collect(),
            ),
            (Type::Vec, Mult | Div, scale) if scale.is_number() => {
                let scale = self.float(right)?;
                (
                    Type::Vec,
                    left.regs.iter().map(|&reg| self.on_floats(operator, reg, scale)).collect(),
                )
            }
            (scale, Mult, Type::Vec) if scale.is_number() => {
                return self.arithmetic(operator, right, left);
            }
            (a, _, b) => {
                let advice = match (a, operator, b) {
                    (_, BitXor, _) => "; a power is written **",
                    (Type::Int | Type::Float, Add | Sub, Type::Vec) => {
                        "; to total Vecs, start from Vec(0, 0)"
                    }
                    (Type::Member(_), ..) | (.., Type::Member(_)) => "; name one of its fields",
                    (Type::Colour, ..) | (.., Type::Colour) => "; use mix or fade",
                    _ => "",
                };
                let (left, right) = (self.describe(left), self.describe(right));
                mistake!(
                    self.code.span,
                    "'{}' does not work on {left} and {right}{advice}",
                    operator.as_str()
                )
            }
        };
        Ok(self.value(kind, regs))
    }

    fn small_power(&mut self, base: Reg, power: i32) -> Reg {
        if power == 1 {
            return base;
        }
        let half = self.small_power(base, power / 2);
        let square = self.code.binary(Op::Multiply, half, half);
        if power % 2 == 1 { self.code.binary(Op::Multiply, square, base) } else { square }
    }

    fn on_floats(&mut self, operator: Operator, a: Reg, b: Reg) -> Reg {
        let op = match operator {
            Operator::Add => Op::Add,
            Operator::Sub => Op::Subtract,
            Operator::Mult => Op::Multiply,
            Operator::Div => Op::Divide,
            Operator::Mod => Op::Modulo,
            Operator::FloorDiv => Op::FloorDivide,
            _ => Op::Power,
        };
        if matches!(operator, Operator::Div | Operator::Mod | Operator::FloorDiv) {
            self.code.require(Check::NotZero, [b, b], BY_ZERO);
        }
        let result = self.code.binary(op, a, b);
        if operator == Operator::Pow {
            self.code.require(Check::Finite, [result; 2], "this power is not a finite number");
        }
        result
    }

    pub(super) fn on_ints(&mut self, operator: Operator, a: Reg, b: Reg) -> Reg {
        let half_range = self.int_constant(i32::MIN);
        let (op, check): (fn(Reg, Reg, Reg) -> Op, _) = match operator {
            Operator::Add => (Op::AddInt, Some(Check::SumFits)),
            Operator::Sub => (Op::SubtractInt, Some(Check::DifferenceFits)),
            Operator::Mult => (Op::MultiplyInt, Some(Check::ProductFits)),
            Operator::Pow => {
                self.code.require(
                    Check::Below,
                    [b, half_range],
                    "an int to the power of {} is no int; make the base a float, as in 2.0 ** n",
                );
                (Op::PowerInt, Some(Check::PowerFits))
            }
            Operator::Mod | Operator::FloorDiv => {
                self.code.require(Check::True, [b, b], BY_ZERO);
                let can_overflow = operator == Operator::FloorDiv
                    && self.code.constant_in(b).is_none_or(|word| word == u32::MAX);
                (
                    if operator == Operator::Mod { Op::ModuloInt } else { Op::FloorDivideInt },
                    can_overflow.then_some(Check::QuotientFits),
                )
            }
            Operator::LShift | Operator::RShift => {
                self.code.require(
                    Check::Below,
                    [b, half_range],
                    "bits cannot be shifted by {} places",
                );
                if operator == Operator::LShift {
                    (Op::ShiftLeft, Some(Check::ShiftFits))
                } else {
                    (Op::ShiftRight, None)
                }
            }
            Operator::BitAnd => (Op::And, None),
            Operator::BitOr => (Op::Or, None),
            _ => (Op::Xor, None),
        };
        check.into_iter().for_each(|check| self.code.require(check, [a, b], OVERFLOW));
        self.code.binary(op, a, b)
    }

    /// Adds one word to a mutable register, for those in the mask.
    pub(super) fn add_to(&mut self, to: Reg, value: Reg, kind: &Type) {
        if *kind == Type::Int {
            self.code.require(Check::SumFits, [to, value], OVERFLOW);
        }
        self.code.write(to, |mask| match kind.is_whole() {
            true => Op::IncreaseInt { to, value, mask },
            false => Op::Increase { to, value, mask },
        });
    }

    pub(super) fn negated(&mut self, value: &Value) -> Lowered<Value> {
        self.signed(UnaryOp::USub, value)
    }

    pub(super) fn signed(&mut self, operator: UnaryOp, value: &Value) -> Lowered<Value> {
        let kind = if value.kind.is_whole() { Type::Int } else { value.kind.clone() };
        let regs = match (operator, &kind) {
            (UnaryOp::UAdd, Type::Int | Type::Float | Type::Vec) => value.regs.clone(),
            (UnaryOp::USub, Type::Float | Type::Vec) => {
                value.regs.iter().map(|&reg| self.code.unary(Op::Negate, reg)).collect()
            }
            (UnaryOp::USub, Type::Int) => {
                let zero = self.int_constant(0);
                vec![self.on_ints(Operator::Sub, zero, value.regs[0])]
            }
            (UnaryOp::Invert, Type::Int) => {
                let ones = self.int_constant(-1);
                vec![self.code.binary(Op::Xor, ones, value.regs[0])]
            }
            _ => mistake!(
                self.code.span,
                "'{}' does not work on {}",
                operator.as_str(),
                self.describe(value)
            ),
        };
        Ok(self.value(kind, regs))
    }

    pub(super) fn compare(&mut self, operator: CmpOp, left: &Value, right: &Value) -> Lowered<Reg> {
        let truth = match operator {
            CmpOp::Lt | CmpOp::LtE => return self.is_below(left, right, operator == CmpOp::LtE),
            CmpOp::Gt | CmpOp::GtE => return self.is_below(right, left, operator == CmpOp::GtE),
            CmpOp::In | CmpOp::NotIn => self.contains(right, left)?,
            CmpOp::Eq | CmpOp::NotEq => self.are_equal(left, right)?,
            CmpOp::Is | CmpOp::IsNot => {
                let is_somebody =
                    |value: &&Value| matches!(value.kind, Type::Member(_) | Type::None);
                if let Some(other) = [left, right].into_iter().find(|value| !is_somebody(value)) {
                    mistake!(
                        other,
                        "'is' compares agents, cells and None, but this is {}; write '=='",
                        self.describe(other)
                    );
                }
                self.are_equal(left, right)?
            }
        };
        let is_negated = matches!(operator, CmpOp::NotEq | CmpOp::NotIn | CmpOp::IsNot);
        Ok(if is_negated { self.code.unary(Op::Not, truth) } else { truth })
    }

    pub(super) fn is_below(&mut self, low: &Value, high: &Value, or_equal: bool) -> Lowered<Reg> {
        if low.kind.is_whole() && high.kind.is_whole() {
            return Ok(self.code.binary(
                if or_equal { Op::AtMostInt } else { Op::LessInt },
                low.regs[0],
                high.regs[0],
            ));
        }
        let (low, high) = (self.float(low)?, self.float(high)?);
        Ok(self.code.binary(if or_equal { Op::AtMost } else { Op::Less }, low, high))
    }

    pub(super) fn are_equal(&mut self, left: &Value, right: &Value) -> Lowered<Reg> {
        if let (Type::Option(options), Type::Text(text))
        | (Type::Text(text), Type::Option(options)) = (&left.kind, &right.kind)
        {
            let Some(place) = options.iter().position(|option| option == text) else {
                let guess = suggestion(text, options.iter().map(|option| &**option));
                mistake!(
                    self.code.span,
                    "the options are {}, and '{text}' is none of them{guess}",
                    options.join(", ")
                );
            };
            let (chosen, place) =
                ([&left.regs[..], &right.regs].concat()[0], self.code.constant(place as u32));
            return Ok(self.code.binary(Op::EqualInt, chosen, place));
        }
        if let Some((left, right)) = left.items().zip(right.items()) {
            let mut all = self.code.constant((left.len() == right.len()).into());
            for (left, right) in left.iter().zip(&right) {
                let is_equal = self.are_equal(left, right)?;
                all = self.code.binary(Op::And, all, is_equal);
            }
            return Ok(all);
        }
        let both = self.alike(vec![left.clone(), right.clone()], "things that are compared")?;
        let op = match both[0].kind {
            Type::Float | Type::Vec => Op::Equal,
            Type::Bool | Type::Int | Type::None | Type::Member(_) | Type::Option(_) => Op::EqualInt,
            _ => mistake!(self.code.span, "{} cannot be compared", self.describe(left)),
        };
        let parts = Vec::from_iter(
            both[0].regs.iter().zip(&both[1].regs).map(|(&a, &b)| self.code.binary(op, a, b)),
        );
        Ok(parts.into_iter().reduce(|all, part| self.code.binary(Op::And, all, part)).unwrap_or(0))
    }
}
