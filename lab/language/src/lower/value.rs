//! Values in registers, and turning them into the types that are wanted.

use ruff_text_size::{Ranged, TextRange};

use super::{Lowered, Lowerer};
use crate::code::{Check, Input, NOT_FINITE, Op, Reg};
use crate::mistake::mistake;
use crate::types::{ClassId, Constant, Member, NOBODY, Type};

#[derive(Debug, Clone)]
pub(super) struct Value {
    pub kind: Type,
    /// One for each of its words.
    pub regs: Vec<Reg>,
    /// The expression that it came from.
    pub span: TextRange,
}

impl Ranged for Value {
    fn range(&self) -> TextRange {
        self.span
    }
}

impl Value {
    /// A tuple's items.
    pub fn items(&self) -> Option<Vec<Self>> {
        let (Type::Tuple(kinds), mut regs) = (&self.kind, self.regs.iter().copied()) else {
            return None;
        };
        let item = |kind: &Type| Self {
            kind: kind.clone(),
            regs: regs.by_ref().take(kind.words()).collect(),
            span: self.span,
        };
        Some(kinds.iter().map(item).collect())
    }
}

impl Lowerer<'_, '_> {
    pub(super) fn value(&self, kind: Type, regs: impl Into<Vec<Reg>>) -> Value {
        Value { kind, regs: regs.into(), span: self.code.span }
    }

    pub(super) fn float_constant(&mut self, number: f32) -> Reg {
        self.code.constant(number.to_bits())
    }

    pub(super) fn int_constant(&mut self, number: i32) -> Reg {
        self.code.constant(number.cast_unsigned())
    }

    pub(super) fn none(&mut self) -> Value {
        let nobody = self.code.constant(NOBODY);
        self.value(Type::None, [nobody])
    }

    pub(super) fn known(&mut self, constant: &Constant) -> Value {
        let regs = Vec::from_iter(
            constant.words.iter().map(|&words| self.code.input(Input::Constant(words))),
        );
        self.value(constant.kind.clone(), regs)
    }

    pub(super) fn frozen(&mut self, mut value: Value) -> Value {
        value.regs.iter_mut().for_each(|reg| *reg = self.code.frozen(*reg));
        value
    }

    pub(super) fn describe(&self, value: &Value) -> String {
        self.symbols.describe(&value.kind)
    }

    /// `kind` must be a [join](Type::join) of the value's own.
    pub(super) fn widened(&mut self, value: Value, kind: &Type) -> Value {
        let regs = match (value.items(), kind) {
            _ if value.kind == *kind => value.regs,
            (Some(items), Type::Tuple(kinds)) => items
                .into_iter()
                .zip(kinds)
                .flat_map(|(item, kind)| self.widened(item, kind).regs)
                .collect(),
            (_, Type::Float) => vec![self.int_to_float(value.regs[0])],
            _ => value.regs,
        };
        Value { kind: kind.clone(), regs, span: value.span }
    }

    pub(super) fn int_to_float(&mut self, reg: Reg) -> Reg {
        match self.code.constant_in(reg) {
            Some(word) => self.float_constant(word.cast_signed() as f32),
            None => self.code.unary(Op::ToFloat, reg),
        }
    }

    /// Several values in the one type that holds them all. `what` they are goes into the mistake.
    pub(super) fn alike(&mut self, values: Vec<Value>, what: &str) -> Lowered<Vec<Value>> {
        let mut kind = values.first().map_or(Type::None, |first| first.kind.clone());
        for value in &values {
            let Some(joined) = kind.join(&value.kind) else {
                let [one, other] = [&kind, &value.kind].map(|kind| self.symbols.describe(kind));
                mistake!(value, "{what} must be alike, but one is {one} and another is {other}");
            };
            kind = joined;
        }
        Ok(values.into_iter().map(|value| self.widened(value, &kind)).collect())
    }

    /// The value as `kind`, which is no member. `what` needs it.
    pub(super) fn fitted(&mut self, value: &Value, kind: &Type, what: &str) -> Lowered<Value> {
        if value.kind.join(kind).as_ref() == Some(kind) {
            return Ok(self.widened(value.clone(), kind));
        }
        let advice = match (&value.kind, kind) {
            (Type::Float, Type::Int) => "; write int(…), or divide with //",
            (Type::Vec, Type::Float | Type::Int) => "; write .length(), .x or .y",
            (Type::Tuple(_) | Type::Int | Type::Float, Type::Vec) => "; write Vec(x, y)",
            (Type::Member(_), Type::Vec) => "; write .position",
            (Type::Tuple(_) | Type::Text(_), Type::Colour) => {
                "; write rgb(red, green, blue), or a name such as BLUE"
            }
            _ => "",
        };
        let wanted =
            if *kind == Type::Float { "a number".to_owned() } else { self.symbols.describe(kind) };
        mistake!(value, "{what} must be {wanted}, but this is {}{advice}", self.describe(value))
    }

    pub(super) fn word_as(&mut self, value: &Value, kind: Type) -> Lowered<Reg> {
        Ok(self.fitted(value, &kind, "the value here")?.regs[0])
    }

    pub(super) fn float(&mut self, value: &Value) -> Lowered<Reg> {
        self.word_as(value, Type::Float)
    }

    pub(super) fn int(&mut self, value: &Value) -> Lowered<Reg> {
        self.word_as(value, Type::Int)
    }

    pub(super) fn vector(&mut self, value: &Value) -> Lowered<[Reg; 2]> {
        let regs = self.fitted(value, &Type::Vec, "the value here")?.regs;
        Ok([regs[0], regs[1]])
    }

    pub(super) fn class(&self, value: &Value) -> Lowered<ClassId> {
        match value.kind {
            Type::Class(class) => Ok(class),
            _ => mistake!(
                value,
                "this must be the name of a class, but it is {}",
                self.describe(value)
            ),
        }
    }

    /// A member's row. The run is refused if it is `None`.
    pub(super) fn somebody(&mut self, member: Member, row: Reg) -> Reg {
        if member.may_be_none {
            let end = self.code.constant(NOBODY);
            self.code.require(
                Check::Below,
                [row, end],
                "there is nobody here, only None; test with 'is not None' first",
            );
        }
        row
    }

    pub(super) fn require_finite(&mut self, value: &Value) {
        if let (Type::Float | Type::Vec, Some((&first, &last))) =
            (&value.kind, value.regs.first().zip(value.regs.last()))
        {
            self.code.require(Check::Finite, [first, last], NOT_FINITE);
        }
    }

    /// Whether a value counts as true.
    pub(super) fn truth(&mut self, value: &Value) -> Lowered<Reg> {
        let (zero, nobody) = (self.code.constant(0), self.code.constant(NOBODY));
        let is_false = match value.kind {
            Type::Bool => return Ok(value.regs[0]),
            Type::Int => self.code.binary(Op::EqualInt, value.regs[0], zero),
            Type::Float => self.code.binary(Op::Equal, value.regs[0], zero),
            Type::None | Type::Member(_) => self.code.binary(Op::EqualInt, value.regs[0], nobody),
            Type::List(..) | Type::Range | Type::Tuple(_) => {
                let length = self.length(value)?;
                self.code.binary(Op::EqualInt, length, zero)
            }
            _ => mistake!(
                value,
                "this is {}, which is neither true nor false; compare it with something",
                self.describe(value)
            ),
        };
        Ok(self.code.unary(Op::Not, is_false))
    }

    /// By a condition, the first or the second.
    pub(super) fn select(
        &mut self,
        condition: Reg,
        values: [Value; 2],
        what: &str,
    ) -> Lowered<Value> {
        let values = self.alike(values.into(), what)?;
        let pairs = values[0].regs.iter().zip(&values[1].regs);
        let regs = Vec::from_iter(
            pairs.map(|(&yes, &no)| self.code.ternary(Op::Select, [condition, yes, no])),
        );
        Ok(self.value(values[0].kind.clone(), regs))
    }
}
