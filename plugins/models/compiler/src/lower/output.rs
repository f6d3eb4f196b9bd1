//! Text that a model shows: f-strings, `print` and `label`.
//!
//! A model has no text in memory. It logs each piece as a word with the index of a format, and the
//! host puts the pieces together.

use ruff_python_ast::{
    ConversionFlag, ExprFString, FStringPart, InterpolatedElement, InterpolatedStringElement,
};

use super::calls::Argument;
use super::names::Slot;
use super::{Lowered, Lowering, Mode, Stop};
use crate::arguments::Call;
use crate::format::{Format, Piece, Specification};
use crate::ir::{Op, Operand};
use crate::mistake::mistake;
use crate::types::{Type, Value, Wrapper};

impl<'a> Lowering<'a, '_> {
    /// Text that is put together from values, each with its format specification.
    pub(super) fn formatted(&mut self, parts: Vec<(Value, &str)>) -> Lowered<Value> {
        let pair =
            |(value, specification)| Value::tuple(vec![value, self.text(specification)], false);
        let pairs = parts.into_iter().map(pair).collect();
        Ok(self.tuple(pairs, false)?.wrapped(Wrapper::Formatted))
    }

    pub(super) fn f_string(&mut self, text: &'a ExprFString) -> Lowered<Value> {
        let mut parts = Vec::new();
        for part in text.value.iter() {
            match part {
                FStringPart::Literal(literal) => parts.push((self.text(literal), "")),
                FStringPart::FString(inner) => {
                    for element in &inner.elements {
                        match element {
                            InterpolatedStringElement::Literal(literal) => {
                                parts.push((self.text(&literal.value), ""))
                            }
                            InterpolatedStringElement::Interpolation(own) => {
                                self.interpolate(own, &mut parts)?
                            }
                        }
                    }
                }
            }
        }
        self.formatted(parts)
    }

    fn interpolate(
        &mut self,
        element: &'a InterpolatedElement,
        parts: &mut Vec<(Value, &'a str)>,
    ) -> Lowered<()> {
        let specification = match element.format_spec.as_ref().map(|own| &own.elements[..]) {
            None | Some([]) => "",
            Some([InterpolatedStringElement::Literal(literal)]) => &literal.value,
            Some(_) => {
                mistake!(element, "the format after ':' must be written out, as in {{x:.2f}}")
            }
        };
        if element.conversion != ConversionFlag::None || element.debug_text.is_some() {
            mistake!(element, "a model's f-strings take neither '!' nor '='; write f\"x={{x}}\"");
        }
        parts.push((self.expression(&element.expression)?, specification));
        Ok(())
    }

    /// `+` on text, or `None` for other operands.
    pub(super) fn on_texts(&mut self, left: &Value, right: &Value) -> Lowered<Option<Value>> {
        let is_text =
            |value: &Value| matches!(value.kind, Type::Text | Type::Wrapped(Wrapper::Formatted, _));
        match (self.unit.text(left), self.unit.text(right)) {
            (Some(left), Some(right)) if left.len() + right.len() < 1_000 => {
                Ok(Some(self.text(&format!("{left}{right}"))))
            }
            _ if is_text(left) && is_text(right) => {
                self.formatted(vec![(left.clone(), ""), (right.clone(), "")]).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub(super) fn print(&mut self, call: Call<'a, Argument>) -> Lowered<Value> {
        if matches!(self.mode, Mode::Draw | Mode::Metric) {
            return self.refuse("draw and metrics cannot print, as they run whenever they are looked at; print in a step");
        }
        let mut separator = self.text(" ");
        for (name, argument) in call.named {
            if name.as_str() != "sep" {
                mistake!(name, "a model's print takes only values and sep=");
            }
            separator = argument.value;
        }
        for (index, argument) in call.positional.iter().enumerate() {
            if index > 0 {
                self.show(&separator, "", false)?;
            }
            self.within(argument.span, |this| this.show(&argument.value, "", false))?;
        }
        self.log_piece(Piece::EndOfLine, "", Operand::Int(0)).map(|()| Value::NONE)
    }

    fn log_piece(&mut self, kind: Piece, specification: &str, word: Operand) -> Lowered<()> {
        let Some(specification) = Specification::parse(specification, kind) else {
            return self.refuse(format!("':{specification}' is no format for this; write one such as :.2f, :.0%, :5d or :>10"));
        };
        let (format, formats) = (Format { kind, specification }, &mut self.unit.program.formats);
        let index = formats.iter().position(|own| *own == format).unwrap_or(formats.len());
        formats.extend((index == formats.len()).then_some(format));
        let word = if kind == Piece::Float { self.op(Op::Bits, [word]) } else { word };
        let function = if self.mode == Mode::Draw { "log_piece_of_label" } else { "log_piece" };
        self.call_prelude(function, vec![Value::int(index as i64), Value::int(word)]).map(drop)
    }

    fn show_literal(&mut self, text: &str) -> Lowered<()> {
        let word = self.unit.intern(text).into();
        self.log_piece(Piece::Text, "", word)
    }

    /// Logs a value as Python's `format` shows it, or as `repr` does if it `is_item` of a list.
    pub(super) fn show(
        &mut self,
        value: &Value,
        specification: &str,
        is_item: bool,
    ) -> Lowered<()> {
        let is_plain =
            matches!(value.kind.if_present(), Type::Text | Type::Bool | Type::Int | Type::Float);
        if !is_plain && !specification.is_empty() {
            return self.refuse("only a number or text takes a format after ':'");
        }
        match &value.kind {
            Type::Text if is_item => {
                self.show_between(["'", "'"], |this| this.show(value, "", false))
            }
            Type::Text => self.log_piece(Piece::Text, specification, value.word()),
            Type::Bool if specification.is_empty() => self.log_piece(Piece::Bool, "", value.word()),
            Type::Bool | Type::Int => self.log_piece(Piece::Int, specification, value.word()),
            Type::Float => self.log_piece(Piece::Float, specification, value.word()),
            Type::None => self.show_literal("None"),
            Type::Optional(_) => {
                let (is_present, value) = value.split_optional();
                let show = |this: &mut Self| this.show(&value, specification, is_item);
                self.show_either(is_present, show, "None")
            }
            kind if kind.is_brain() => self.show_literal("Brain"),
            Type::Row(_) => {
                self.show_between(["Row ", ""], |this| this.log_piece(Piece::Int, "", value.word()))
            }
            kind if kind.is_set() => {
                let (has_items, items) = (self.truth(value)?, value.clone());
                let show = |this: &mut Self| {
                    this.show_between(["{", "}"], |this| this.show_items(items, false))
                };
                self.show_either(has_items, show, "set()")
            }
            &Type::Enum(index) => {
                self.show_literal(&format!("{}.", self.symbols.outline.enums[index].name))?;
                self.log_piece(Piece::Text, "", value.word())
            }
            Type::Member(_) => self.show_member(value),
            Type::Vec => {
                let parts = value.words.iter().map(|&word| Value::new(Type::Float, word));
                self.show_literal("Vec")?;
                self.show(&Value::tuple(parts.collect(), false), "", false)
            }
            Type::Wrapped(Wrapper::Formatted, _) => {
                for pair in
                    value.unwrapped().items().into_iter().flatten().filter_map(|own| own.items())
                {
                    let Some(specification) = self.unit.text(&pair[1]).map(str::to_owned) else {
                        return self
                            .refuse("the texts that may stand here must have the same formats");
                    };
                    self.show(&pair[0], &specification, false)?;
                }
                Ok(())
            }
            Type::Container(own) if own.collection.is_keyed() => {
                let entries = self.call_prelude("dict_items", vec![value.clone()])?;
                self.show_between(["{", "}"], |this| this.show_items(entries, true))
            }
            kind if kind.is_list() => {
                self.show_between(["[", "]"], |this| this.show_items(value.clone(), false))
            }
            Type::Tuple { items, .. } => {
                let close = if items.len() == 1 { ",)" } else { ")" };
                self.show_between(["(", close], |this| {
                    for (index, item) in value.items().into_iter().flatten().enumerate() {
                        if index > 0 {
                            this.show_literal(", ")?;
                        }
                        this.show(&item, "", true)?;
                    }
                    Ok(())
                })
            }
            // The items of a list that is known to be empty have no type, and are never reached.
            Type::Undefined => Ok(()),
            other => self.refuse(format!("{} cannot be shown", self.describe(other))),
        }
    }

    /// Logs what `show` does if the condition holds, and otherwise a text.
    fn show_either(
        &mut self,
        condition: Operand,
        show: impl FnOnce(&mut Self) -> Lowered<()>,
        otherwise: &str,
    ) -> Lowered<()> {
        let show_text = |this: &mut Self| this.show_literal(otherwise).map(|()| Value::NONE);
        self.branch(condition, |this| show(this).map(|()| Value::NONE), show_text).map(drop)
    }

    fn show_between(
        &mut self,
        [open, close]: [&str; 2],
        inner: impl FnOnce(&mut Self) -> Lowered<()>,
    ) -> Lowered<()> {
        self.show_literal(open)?;
        inner(self)?;
        self.show_literal(close)
    }

    fn show_items(&mut self, items: Value, are_entries: bool) -> Lowered<()> {
        let lower = |this: &mut Self, _| {
            let (empty, comma, separator) = (this.text(""), this.text(", "), this.slots.len());
            this.slots.push(Slot::Set(empty));
            this.iterate(items, &[separator], &mut |this, item, _| {
                let before =
                    std::mem::replace(&mut this.slots[separator], Slot::Set(comma.clone()));
                this.show(before.value().ok_or(Stop::Diverged)?, "", false)?;
                match item.items().filter(|_| are_entries) {
                    Some(pair) => this
                        .show_between(["", ": "], |this| this.show(&pair[0], "", true))
                        .and_then(|()| this.show(&pair[1], "", true)),
                    None => this.show(&item, "", true),
                }
            })?;
            Ok(Value::NONE)
        };
        self.join(lower).map(drop)
    }

    /// Logs "Fish 7", "Patch at (3, 4)" or "None".
    fn show_member(&mut self, value: &Value) -> Lowered<()> {
        let is_present = self.truth(value)?;
        let present = |this: &mut Self| {
            let Type::Member(mut member) = value.kind else { return Ok(()) };
            member.may_be_none = false;
            let (known, class) = (
                Value::new(Type::Member(member), value.word()),
                &this.symbols.outline.classes[member.class],
            );
            this.show_literal(&format!(
                "{} {}",
                class.name,
                if class.is_grid() { "at " } else { "" }
            ))?;
            let place = match class.is_grid() {
                true => Value::tuple(
                    vec![this.attribute(known.clone(), "column")?, this.attribute(known, "row")?],
                    false,
                ),
                false => this.attribute(known, "id")?,
            };
            this.show(&place, "", false)
        };
        self.show_either(is_present, present, "None")
    }
}
