//! The WebAssembly instruction for each operation of the IR, whose operands are on the stack.

use wasm_encoder::InstructionSink;

use crate::ir::Op;

/// Emits an operation on scalars. If `is_narrow`, it is one of logic on flags of 32 bits.
pub(super) fn scalar(code: &mut InstructionSink, op: Op, is_narrow: bool) {
    match op {
        Op::And if is_narrow => code.i32_and(),
        Op::Or if is_narrow => code.i32_or(),
        Op::Xor if is_narrow => code.i32_xor(),
        Op::Add => code.i64_add(),
        Op::AddNarrow => code.i32_add().i64_extend_i32_u(),
        Op::Subtract => code.i64_sub(),
        Op::Multiply => code.i64_mul(),
        Op::Quotient => code.i64_div_s(),
        Op::Remainder => code.i64_rem_s(),
        Op::And => code.i64_and(),
        Op::Or => code.i64_or(),
        Op::Xor => code.i64_xor(),
        Op::ShiftLeft => code.i64_shl(),
        Op::ShiftRight => code.i64_shr_u(),
        Op::ShiftSigned => code.i64_shr_s(),
        Op::Equal => code.i64_eq(),
        Op::NotEqual => code.i64_ne(),
        Op::Less => code.i64_lt_s(),
        Op::LessOrEqual => code.i64_le_s(),
        Op::LessUnsigned => code.i64_lt_u(),
        Op::FloatAdd => code.f64_add(),
        Op::FloatSubtract => code.f64_sub(),
        Op::FloatMultiply => code.f64_mul(),
        Op::FloatDivide => code.f64_div(),
        Op::FloatNegate => code.f64_neg(),
        Op::FloatAbs => code.f64_abs(),
        Op::Sqrt => code.f64_sqrt(),
        Op::Floor => code.f64_floor(),
        Op::Ceil => code.f64_ceil(),
        Op::RoundEven => code.f64_nearest(),
        Op::FloatEqual => code.f64_eq(),
        Op::FloatNotEqual => code.f64_ne(),
        Op::FloatLess => code.f64_lt(),
        Op::FloatLessOrEqual => code.f64_le(),
        Op::ToFloat => code.f64_convert_i64_s(),
        Op::ToInt => code.i64_trunc_sat_f64_s(),
        Op::Bits => code.i64_reinterpret_f64(),
        Op::Select => code.select(),
        Op::Math(function) => code.call(function.index() as u32),
        Op::FirstLane => code.i64x2_extract_lane(0),
        Op::AnyBit => code.v128_any_true(),
        Op::Splat | Op::Pair | Op::Complement | Op::Least | Op::Greatest => {
            unreachable!("{op:?} gives a vector")
        }
    };
}

/// Emits an operation on each lane of some vectors. A shift's count is a scalar of 64 bits.
pub(super) fn lanewise(code: &mut InstructionSink, op: Op) {
    match op {
        Op::Add => code.i64x2_add(),
        Op::Subtract => code.i64x2_sub(),
        Op::Multiply => code.i64x2_mul(),
        Op::And => code.v128_and(),
        Op::Or => code.v128_or(),
        Op::Xor => code.v128_xor(),
        Op::Complement => code.v128_not(),
        Op::ShiftLeft => code.i32_wrap_i64().i64x2_shl(),
        Op::ShiftRight => code.i32_wrap_i64().i64x2_shr_u(),
        Op::ShiftSigned => code.i32_wrap_i64().i64x2_shr_s(),
        Op::Equal => code.i64x2_eq(),
        Op::NotEqual => code.i64x2_ne(),
        Op::Less => code.i64x2_lt_s(),
        Op::LessOrEqual => code.i64x2_le_s(),
        Op::FloatAdd => code.f64x2_add(),
        Op::FloatSubtract => code.f64x2_sub(),
        Op::FloatMultiply => code.f64x2_mul(),
        Op::FloatDivide => code.f64x2_div(),
        Op::FloatNegate => code.f64x2_neg(),
        Op::FloatAbs => code.f64x2_abs(),
        Op::Sqrt => code.f64x2_sqrt(),
        Op::Floor => code.f64x2_floor(),
        Op::Ceil => code.f64x2_ceil(),
        Op::RoundEven => code.f64x2_nearest(),
        Op::FloatEqual => code.f64x2_eq(),
        Op::FloatNotEqual => code.f64x2_ne(),
        Op::FloatLess => code.f64x2_lt(),
        Op::FloatLessOrEqual => code.f64x2_le(),
        Op::Least => code.f64x2_pmin(),
        Op::Greatest => code.f64x2_pmax(),
        Op::Select => code.v128_bitselect(),
        _ => unreachable!("{op:?} is never applied to lanes"),
    };
}
