//! Constant folding, with exactly the results that the generated code would give.

use super::{MathFunction, Op, Operand};

/// The result of an operation, if it is a constant or one of the operands.
pub(super) fn fold(op: Op, operands: &[Operand]) -> Option<Operand> {
    use Operand::{Float, Int};
    match (op, operands) {
        (Op::Select, &[first, second, Int(condition)]) => {
            Some(if condition != 0 { first } else { second })
        }
        (Op::ToFloat, &[Int(whole)]) => Some(Float(whole as f64)),
        (_, &[Int(a), Int(b)]) => fold_ints(op, a, b).map(Int),
        (_, &[Float(x)]) => fold_float(op, x),
        (_, &[Float(x), Float(y)]) => fold_floats(op, x, y),
        (Op::Add | Op::Or | Op::Xor, &[Int(0), other] | &[other, Int(0)])
        | (Op::Subtract | Op::ShiftLeft, &[other, Int(0)])
        | (Op::Multiply, &[Int(1), other] | &[other, Int(1)]) => Some(other),
        (Op::And | Op::Multiply, &[Int(0), _] | &[_, Int(0)]) => Some(Int(0)),
        _ => None,
    }
}

fn fold_ints(op: Op, a: i64, b: i64) -> Option<i64> {
    Some(match op {
        Op::Add => a.wrapping_add(b),
        Op::Subtract => a.wrapping_sub(b),
        Op::Multiply => a.wrapping_mul(b),
        // A check faults before a division that has no result.
        Op::Quotient => a.checked_div(b).unwrap_or(0),
        Op::Remainder => a.checked_rem(b).unwrap_or(0),
        Op::And => a & b,
        Op::Or => a | b,
        Op::Xor => a ^ b,
        Op::ShiftLeft => a.wrapping_shl(b as u32),
        Op::ShiftRight => a.cast_unsigned().wrapping_shr(b as u32).cast_signed(),
        Op::ShiftSigned => a.wrapping_shr(b as u32),
        Op::Equal => (a == b).into(),
        Op::NotEqual => (a != b).into(),
        Op::Less => (a < b).into(),
        Op::LessOrEqual => (a <= b).into(),
        Op::LessUnsigned => (a.cast_unsigned() < b.cast_unsigned()).into(),
        _ => return None,
    })
}

fn fold_float(op: Op, x: f64) -> Option<Operand> {
    Some(Operand::Float(match op {
        Op::FloatNegate => -x,
        Op::FloatAbs => x.abs(),
        Op::Sqrt => x.sqrt(),
        Op::Floor => x.floor(),
        Op::Ceil => x.ceil(),
        Op::RoundEven => x.round_ties_even(),
        Op::ToInt => return Some(Operand::Int(x as i64)),
        _ => return None,
    }))
}

fn fold_floats(op: Op, x: f64, y: f64) -> Option<Operand> {
    Some(match op {
        Op::FloatAdd => Operand::Float(x + y),
        Op::FloatSubtract => Operand::Float(x - y),
        Op::FloatMultiply => Operand::Float(x * y),
        Op::FloatDivide => Operand::Float(x / y),
        Op::Math(function) => Operand::Float(MathFunction::ALL[function.index()].1(x, y)),
        Op::FloatEqual => (x == y).into(),
        Op::FloatNotEqual => (x != y).into(),
        Op::FloatLess => (x < y).into(),
        Op::FloatLessOrEqual => (x <= y).into(),
        _ => return None,
    })
}
