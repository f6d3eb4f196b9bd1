//! Converting a value to a wider type.

use super::{Lowered, Lowering};
use crate::Collection;
use crate::containers::Container;
use crate::ir::{Op, Operand};
use crate::types::{Type, Value};

fn cannot_be_none(what: &str) -> String {
    format!("{what} cannot be None; test it with 'is not None' first")
}

impl Lowering<'_, '_> {
    /// Converts a value to `wide`, which must be the result of joining its type with another.
    pub(super) fn convert(&mut self, value: Value, wide: &Type) -> Lowered<Value> {
        let words = match (&value.kind, wide, value.items()) {
            (own, ..) if own == wide => value.words,
            (own, Type::Optional(inner), _) if !matches!(own, Type::None | Type::Undefined) => {
                let (is_present, value) = value.split_optional();
                [vec![is_present], self.convert(value, inner)?.words].concat()
            }
            (Type::Zero | Type::None | Type::Undefined, ..) => {
                wide.scalars().into_iter().map(Operand::zero).collect()
            }
            (Type::Bool | Type::Int, Type::Float, _) => vec![self.op(Op::ToFloat, [value.word()])],
            (_, Type::Tuple { items: kinds, .. }, Some(items)) => {
                let mut words = Vec::new();
                for (item, kind) in items.into_iter().zip(&**kinds) {
                    words.extend(self.convert(item, kind)?.words);
                }
                words
            }
            (Type::Tuple { .. } | Type::List(_), Type::Container(wanted), _) => {
                self.fit_container(value, wanted)?.words
            }
            (_, Type::List(item), Some(items)) => self.store_list(items, item)?.words,
            _ => value.words,
        };
        Ok(Value { kind: wide.clone(), words })
    }

    /// Converts a value to the type that a field or a parameter has, or refuses it. `what` names
    /// that.
    pub(super) fn coerce(&mut self, value: Value, wanted: &Type, what: &str) -> Lowered<Value> {
        match (&value.kind, wanted, value.items()) {
            (Type::None | Type::Undefined, ..) => {}
            (_, Type::Optional(inner), _) => {
                let (is_present, value) = value.split_optional();
                let words = [vec![is_present], self.coerce(value, inner, what)?.words].concat();
                return Ok(Value { kind: wanted.clone(), words });
            }
            (Type::Optional(_), ..) => {
                let (is_present, value) = value.split_optional();
                self.require(is_present, &cannot_be_none(what))?;
                return self.coerce(value, wanted, what);
            }
            (_, Type::Tuple { items: kinds, is_list }, Some(items))
                if items.len() == kinds.len() =>
            {
                let items = items
                    .into_iter()
                    .zip(&**kinds)
                    .map(|(item, kind)| self.coerce(item, kind, what));
                return Ok(Value::tuple(items.collect::<Lowered<_>>()?, *is_list));
            }
            (Type::Container(Container { collection, .. }), Type::Container(wanted), _)
                if *collection == wanted.collection =>
            {
                return self.fit_container(value, wanted);
            }
            (Type::Tuple { .. } | Type::List(_), Type::Container(wanted), _)
                if wanted.collection == Collection::List =>
            {
                return self.fit_container(value, wanted);
            }
            (Type::Member(own), Type::Member(member), _) if own.class == member.class => {
                if own.may_be_none && !member.may_be_none {
                    self.require(value.word(), &cannot_be_none(what))?;
                }
                return Ok(Value::new(wanted.clone(), value.word()));
            }
            _ => {}
        }
        if value.kind.join(wanted).as_ref() == Some(wanted) {
            return self.convert(value, wanted);
        }
        let advice = match (&value.kind, wanted) {
            (Type::Float, Type::Int) => "; write int(…), round(…) or //, or make it a float",
            (Type::Int | Type::Float, Type::Bool) => "; compare it with something",
            (Type::Member(_), Type::Vec) => "; write .position after it",
            (Type::Tuple { .. }, Type::Vec) => "; write Vec(x, y)",
            (_, Type::Container(own)) if own.collection == Collection::Set => {
                "; write set(…) round it, or set() for an empty one"
            }
            (kind, _) if kind.is_brain() => "",
            (Type::Class(_) | Type::Range | Type::Container(_), Type::Container(own))
                if own.collection == Collection::List =>
            {
                "; write list(…) round it"
            }
            _ => "",
        };
        let (wanted, found) = (self.describe(wanted), self.describe(&value.kind));
        self.refuse(format!("{what} must be {wanted}, but this is {found}{advice}"))
    }

    /// The value within an optional one, with a fault if it is `None`. Others are returned as they
    /// are.
    pub(super) fn present(&mut self, value: Value) -> Lowered<Value> {
        if !matches!(value.kind, Type::Optional(_)) {
            return Ok(value);
        }
        let (is_present, value) = value.split_optional();
        let message =
            "this is None, or a missing value in a data file; test it with 'is not None' first";
        self.require(is_present, message).map(|()| value)
    }

    /// A number as a float.
    pub(super) fn float(&mut self, number: &Value) -> Operand {
        match number.kind {
            Type::Float => number.word(),
            _ => self.op(Op::ToFloat, [number.word()]),
        }
    }
}
