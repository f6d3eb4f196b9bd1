//! The functions of numbers, of `Vec`s and of chance.

use ruff_python_ast::Operator;

use super::value::Value;
use super::{Lowered, Lowerer};
use crate::arguments::Call;
use crate::code::{Check, NOT_FINITE, OVERFLOW, Op, Reg};
use crate::mistake::mistake;
use crate::types::Type;
use crate::words::Word;

impl Lowerer<'_, '_> {
    /// Each argument as a float; 0 for one that is left out.
    pub(super) fn floats<const N: usize>(
        &mut self,
        word: &Word,
        call: Call<Value>,
    ) -> Lowered<[Reg; N]> {
        let (mut regs, ([], given)) = ([self.float_constant(0.0); N], call.bind_word(word)?);
        for (reg, value) in regs.iter_mut().zip(given) {
            *reg = value.map_or(Ok(*reg), |value| self.float(&value))?;
        }
        Ok(regs)
    }

    pub(super) fn mathematics(&mut self, word: &Word, call: Call<Value>) -> Lowered<Value> {
        let (kind, regs) = match word.name() {
            "Vec" => (Type::Vec, self.floats::<2>(word, call)?.to_vec()),
            "direction" => {
                let [angle] = self.floats(word, call)?;
                (Type::Vec, self.direction(angle).to_vec())
            }
            "atan2" => {
                let [y, x] = self.floats(word, call)?;
                (Type::Float, vec![self.code.binary(Op::Atan2, y, x)])
            }
            "noise" => {
                self.at_run_time()?;
                let point = self.floats(word, call)?;
                (Type::Float, vec![self.code.ternary(Op::Noise, point)])
            }
            "clamp" => {
                let ([x, low, high], _) = call.bind_word(word)?;
                let raised = self.extreme(true, x, low)?;
                return self.extreme(false, raised, high);
            }
            "abs" | "int" | "floor" | "ceil" | "round" | "bool" => {
                let ([x], _) = call.bind_word(word)?;
                return self.rounded(word.name(), &x);
            }
            "float" | "sin" | "cos" | "tanh" | "exp" | "log" | "sqrt" => {
                let [x] = self.floats(word, call)?;
                (Type::Float, vec![self.of_float(word.name(), x)])
            }
            name => mistake!(call.span, "'{name}' cannot be used here"),
        };
        Ok(self.value(kind, regs))
    }

    fn direction(&mut self, angle: Reg) -> [Reg; 2] {
        [Op::Cos, Op::Sin].map(|op| self.code.unary(op, angle))
    }

    fn of_float(&mut self, name: &str, x: Reg) -> Reg {
        let zero = self.float_constant(0.0);
        let mut require = |op, complaint| {
            let is_in_range = self.code.binary(op, zero, x);
            self.code.require(Check::True, [is_in_range; 2], complaint);
        };
        let op = match name {
            "sin" => Op::Sin,
            "cos" => Op::Cos,
            "tanh" => Op::Tanh,
            "exp" => Op::Exp,
            "log" => {
                require(Op::Less, "log needs a number above zero");
                Op::Log
            }
            "sqrt" => {
                require(Op::AtMost, "sqrt needs a number that is not negative");
                Op::Sqrt
            }
            _ => return x,
        };
        self.code.unary(op, x)
    }

    /// The functions that keep an int as it is, or nearly.
    fn rounded(&mut self, name: &str, x: &Value) -> Lowered<Value> {
        let (kind, reg) = match (name, x.kind.is_whole()) {
            ("bool", _) => (Type::Bool, self.truth(x)?),
            ("abs", true) => {
                let opposite = self.negated(x)?.regs[0];
                (Type::Int, self.code.binary(Op::MaxInt, x.regs[0], opposite))
            }
            (_, true) => (Type::Int, x.regs[0]),
            ("abs", false) => (Type::Float, self.float(x).map(|x| self.code.unary(Op::Abs, x))?),
            (_, false) => {
                let x = self.float(x)?;
                self.code.require(Check::Finite, [x; 2], NOT_FINITE);
                self.code.require(Check::FloatFits, [x; 2], OVERFLOW);
                let ops: &[fn(Reg, Reg) -> Op] = match name {
                    "floor" => &[Op::Floor, Op::Truncate],
                    "ceil" => &[Op::Negate, Op::Floor, Op::Negate, Op::Truncate],
                    "round" => &[Op::Round, Op::Truncate],
                    _ => &[Op::Truncate],
                };
                (Type::Int, ops.iter().fold(x, |x, &op| self.code.unary(op, x)))
            }
        };
        Ok(self.value(kind, [reg]))
    }

    /// The greater or the lesser of two numbers, and the first if they are equal.
    pub(super) fn extreme(&mut self, is_max: bool, first: Value, second: Value) -> Lowered<Value> {
        let kind = first.kind.join(&second.kind).filter(Type::is_whole).unwrap_or(Type::Float);
        let (a, b) = (self.word_as(&first, kind.clone())?, self.word_as(&second, kind.clone())?);
        let ops = if kind.is_whole() { [Op::MinInt, Op::MaxInt] } else { [Op::Min, Op::Max] };
        let reg = self.code.binary(ops[usize::from(is_max)], a, b);
        Ok(self.value(kind, [reg]))
    }

    pub(super) fn vector_method(
        &mut self,
        [x, y]: [Reg; 2],
        word: &Word,
        call: Call<Value>,
    ) -> Lowered<Value> {
        let regs = match word.name() {
            "dot" => {
                let ([other], _) = call.bind_word(word)?;
                let other = self.vector(&other)?;
                vec![self.products(Op::Add, [x, y], other)]
            }
            "rotate" => {
                let [angle] = self.floats(word, call)?;
                let [cosine, sine] = self.direction(angle);
                vec![
                    self.products(Op::Subtract, [x, y], [cosine, sine]),
                    self.products(Op::Add, [x, y], [sine, cosine]),
                ]
            }
            "limit" => {
                let ([limit], length) =
                    (self.floats(word, call)?, self.code.binary(Op::Length, x, y));
                let factor = self.code.binary(Op::Shrink, length, limit);
                [x, y].map(|part| self.code.binary(Op::Multiply, part, factor)).to_vec()
            }
            "angle" => {
                self.floats::<0>(word, call).map(|[]| vec![self.code.binary(Op::Atan2, y, x)])?
            }
            name => {
                let ([], length) = (self.floats(word, call)?, self.code.binary(Op::Length, x, y));
                if name == "unit" {
                    [x, y].map(|part| self.code.binary(Op::Share, part, length)).to_vec()
                } else {
                    vec![length]
                }
            }
        };
        Ok(self.value(if regs.len() == 2 { Type::Vec } else { Type::Float }, regs))
    }

    fn products(&mut self, join: fn(Reg, Reg, Reg) -> Op, a: [Reg; 2], b: [Reg; 2]) -> Reg {
        let [first, second] = [0, 1].map(|axis| self.code.binary(Op::Multiply, a[axis], b[axis]));
        self.code.binary(join, first, second)
    }

    /// A draw from the stream of each in the mask.
    pub(super) fn drawn(&mut self, op: impl FnOnce(Reg, Reg) -> Op) -> Lowered<Reg> {
        self.at_run_time()?;
        self.note_effect();
        self.code.kernel.has_chance = true;
        let mask = self.code.mask();
        Ok(self.code.anew(|out| op(out, mask)))
    }

    pub(super) fn random(&mut self, word: &Word, call: Call<Value>) -> Lowered<Value> {
        let (kind, reg) = match word.name() {
            "chance" => {
                let [probability] = self.floats(word, call)?;
                (Type::Bool, self.drawn(|out, mask| Op::Chance { out, probability, mask })?)
            }
            "randint" => {
                let ([low, high], _) = call.bind_word(word)?;
                let (low, high) = (self.int(&low)?, self.int(&high)?);
                let is_in_order = self.code.binary(Op::AtMostInt, low, high);
                self.code.require(Check::True, [is_in_order; 2], "randint's low is above its high");
                (Type::Int, self.drawn(|out, mask| Op::RandomInt { out, low, high, mask })?)
            }
            name => {
                let [start, second] = self.floats(word, call)?;
                let (spread, drawn) = match name {
                    "uniform" => (
                        self.code.binary(Op::Subtract, second, start),
                        self.drawn(|out, mask| Op::Unit { out, mask })?,
                    ),
                    _ => (second, self.drawn(|out, mask| Op::Normal { out, mask })?),
                };
                let offset = self.code.binary(Op::Multiply, spread, drawn);
                (Type::Float, self.code.binary(Op::Add, start, offset))
            }
        };
        Ok(self.value(kind, [reg]))
    }

    /// A random place among `count`, which must be above zero.
    pub(super) fn random_place(&mut self, count: Reg) -> Lowered<Reg> {
        let (low, one) = (self.int_constant(0), self.int_constant(1));
        let high = self.on_ints(Operator::Sub, count, one);
        self.drawn(|out, mask| Op::RandomInt { out, low, high, mask })
    }
}
