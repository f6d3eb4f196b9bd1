//! Expressions: literals, names, attributes, and those that choose what to work out.

use biotope_engine::params::Kind;
use ruff_python_ast::{
    BoolOp, Expr, ExprAttribute, ExprBoolOp, ExprCompare, ExprIf, Number, UnaryOp,
};
use ruff_text_size::Ranged;

use super::value::Value;
use super::{Context, Lowered, Lowerer};
use crate::class::Layout;
use crate::code::{Input, OVERFLOW, Op, Reg};
use crate::limits::{MAX_TUPLE_DEPTH, MAX_TUPLE_WORDS};
use crate::mistake::{Mistake, mistake, suggestion};
use crate::model::{HEIGHT, WIDTH};
use crate::symbols::Global;
use crate::types::Type;
use crate::words::{self, Place, Word};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn expression(&mut self, expression: &'a Expr) -> Lowered<Value> {
        let span = expression.range();
        let value = self.nested(span, |this| this.any_expression(expression))?;
        self.spend(value.regs.len() / 8, span)?;
        Ok(Value { span, ..value })
    }

    fn any_expression(&mut self, expression: &'a Expr) -> Lowered<Value> {
        match expression {
            Expr::NumberLiteral(number) => self.number(&number.value, false),
            Expr::BooleanLiteral(truth) => {
                let reg = self.code.constant(truth.value.into());
                Ok(self.value(Type::Bool, [reg]))
            }
            Expr::NoneLiteral(_) => Ok(self.none()),
            Expr::StringLiteral(text) => {
                self.spend(text.value.len() / 64, text.range)?;
                Ok(self.value(Type::Text(text.value.to_str().to_owned()), []))
            }
            Expr::Name(name) => self.name(&name.id),
            Expr::Attribute(attribute) => self.attribute(attribute),
            Expr::Subscript(subscript) => self.subscript(subscript),
            Expr::Call(call) => self.call(call),
            Expr::Tuple(tuple) => self.tuple(&tuple.elts),
            Expr::List(list) => self.tuple(&list.elts),
            Expr::ListComp(_) => self.gathered(expression),
            Expr::UnaryOp(unary) => self.unary(unary.op, &unary.operand),
            Expr::BinOp(binary) => {
                let (left, right) =
                    (self.expression(&binary.left)?, self.expression(&binary.right)?);
                self.arithmetic(binary.op, &left, &right)
            }
            Expr::Compare(compare) => self.comparisons(compare),
            Expr::BoolOp(chain) => self.and_or(chain),
            Expr::If(choice) => self.conditional(choice),
            Expr::Generator(_) => mistake!(
                expression,
                "this can stand only inside sum, mean, min, max, any, all or pick; in [square brackets] it is a list"
            ),
            Expr::Lambda(_) => {
                mistake!(expression, "a lambda can stand only after 'key=' in min or max")
            }
            _ => mistake!(expression, "a model cannot use this"),
        }
    }

    fn number(&mut self, number: &Number, is_negative: bool) -> Lowered<Value> {
        let (kind, word) = match number {
            Number::Int(whole) => {
                let signed = whole.as_i64().map(|whole| if is_negative { -whole } else { whole });
                match signed.and_then(|whole| i32::try_from(whole).ok()) {
                    Some(whole) => (Type::Int, whole.cast_unsigned()),
                    None => mistake!(self.code.span, "{OVERFLOW}"),
                }
            }
            &Number::Float(number) if (number as f32).is_finite() => {
                (Type::Float, (if is_negative { -number } else { number } as f32).to_bits())
            }
            _ => mistake!(self.code.span, "this is too large for a float, which goes up to 3e38"),
        };
        let reg = self.code.constant(word);
        Ok(self.value(kind, [reg]))
    }

    fn unary(&mut self, operator: UnaryOp, operand: &'a Expr) -> Lowered<Value> {
        match (operator, operand) {
            (UnaryOp::USub, Expr::NumberLiteral(number)) => self.number(&number.value, true),
            (UnaryOp::Not, _) => {
                let truth = self.condition(operand)?;
                let opposite = self.code.unary(Op::Not, truth);
                Ok(self.value(Type::Bool, [opposite]))
            }
            _ => {
                let value = self.expression(operand)?;
                self.signed(operator, &value)
            }
        }
    }

    fn tuple(&mut self, items: &'a [Expr]) -> Lowered<Value> {
        let (mut kinds, mut regs) = (Vec::new(), Vec::new());
        for item in items {
            let value = self.expression(item)?;
            let holds_text =
                |kinds: &[Type]| kinds.iter().any(|kind| matches!(kind, Type::Text(_)));
            if matches!(&value.kind, Type::List(..) | Type::Class(_))
                || matches!(&value.kind, Type::Tuple(inner) if holds_text(inner))
            {
                mistake!(item, "a tuple cannot hold this");
            } else if regs.len() + value.regs.len() > MAX_TUPLE_WORDS
                || value.kind.depth() >= MAX_TUPLE_DEPTH
            {
                mistake!(
                    item,
                    "a tuple may hold at most {MAX_TUPLE_WORDS} numbers, {MAX_TUPLE_DEPTH} tuples deep"
                );
            }
            kinds.push(value.kind);
            regs.extend(value.regs);
        }
        if kinds.is_empty() {
            mistake!(
                self.code.span,
                "this is empty, and a model cannot add to it; write [x for x in items if …]"
            );
        }
        Ok(self.value(Type::Tuple(kinds), regs))
    }

    /// The one of the language's words that an expression is, unless the model has taken its name.
    pub(super) fn word(&self, expression: &Expr) -> Option<&'static Word> {
        self.word_named(&expression.as_name_expr()?.id)
    }

    fn word_named(&self, name: &str) -> Option<&'static Word> {
        let word = words::find(name, Place::Module).or_else(|| words::find(name, Place::Python));
        word.filter(|_| !self.frame.has(name) && self.symbols.is_word(name))
    }

    pub(super) fn global(&self, expression: &Expr) -> Option<&Global<'a>> {
        let name = expression.as_name_expr().filter(|name| !self.frame.has(&name.id))?;
        self.symbols.globals.get(name.id.as_str())
    }

    fn name(&mut self, name: &str) -> Lowered<Value> {
        let span = self.code.span;
        if self.frame.has(name) {
            return self.read_variable(name);
        }
        match (self.symbols.globals.get(name), self.word_named(name)) {
            (Some(&Global::Param(index)), _) => self.param(index),
            (Some(Global::Constant(constant)), _) => Ok(self.known(constant)),
            (Some(&Global::Class(class)), _) => {
                self.at_run_time().map(|()| self.value(Type::Class(class), []))
            }
            (Some(Global::World), _) => mistake!(span, "write {name}.width or {name}.height"),
            (Some(Global::Function(_)), _) => {
                mistake!(span, "'{name}' is a function; call it, as in {name}()")
            }
            (None, Some(word)) if word.is_called() => {
                mistake!(span, "'{name}' is a function; write {}", word.usage)
            }
            (None, Some(word)) => self.plain_word(word),
            (None, None) => Err(self.unknown(name).into()),
        }
    }

    fn plain_word(&mut self, word: &Word) -> Lowered<Value> {
        let (kind, reg) = match (word.name(), self.named_colour(word.name())) {
            (_, Some(colour)) => (Type::Colour, colour),
            ("pi", _) => (Type::Float, self.float_constant(std::f32::consts::PI)),
            ("step_number", _) => {
                (Type::Int, self.at_run_time().map(|()| self.code.input(Input::Step))?)
            }
            (name, _) => mistake!(self.code.span, "'{name}' cannot stand here. {}", word.doc),
        };
        Ok(self.value(kind, [reg]))
    }

    pub(super) fn unknown(&self, name: &str) -> Mistake {
        let is_own = self.own_class().is_some_and(|class| {
            let has_method =
                self.context.class().and_then(|class| self.symbols.method(class, name)).is_some();
            class.field(name).is_some() || has_method || words::find(name, Place::Member).is_some()
        });
        let advice = if words::find(name, Place::Module).is_some() {
            "; begin the model with 'from biotope import *'".to_owned()
        } else if is_own {
            format!("; did you mean 'self.{name}'?")
        } else if let Some(advice) = words::advice(name) {
            format!("; {advice}")
        } else {
            let words =
                words::at(Place::Module).chain(words::at(Place::Python)).map(|word| word.name());
            suggestion(
                name,
                self.frame.names().chain(self.symbols.globals.keys().copied()).chain(words),
            )
        };
        Mistake::new(self.code.span, format!("'{name}' is not defined{advice}"))
    }

    /// Refuses, in a constant, what is known only once the model runs.
    pub(super) fn at_run_time(&self) -> Lowered<()> {
        if self.context == Context::Constant {
            mistake!(
                self.code.span,
                "this is known only as the model runs, so a constant cannot use it; work it out in a function"
            );
        }
        Ok(())
    }

    pub(super) fn param(&mut self, index: usize) -> Lowered<Value> {
        self.at_run_time()?;
        let spec = &self.symbols.outline.params[index];
        let kind = match spec.kind {
            Kind::Int => Type::Int,
            Kind::Bool => Type::Bool,
            Kind::Choice => Type::Option(spec.choices.clone()),
            _ => Type::Float,
        };
        let reg = self.code.input(Input::Param(index));
        Ok(self.value(kind, [reg]))
    }

    fn attribute(&mut self, attribute: &'a ExprAttribute) -> Lowered<Value> {
        let (name, base) = (&attribute.attr, &*attribute.value);
        if matches!(self.global(base), Some(Global::World)) {
            return match name.as_str() {
                "width" => self.param(WIDTH),
                "height" => self.param(HEIGHT),
                _ => Err(self.lacks("the world", name, Place::World, []).into()),
            };
        } else if self.word(base).is_some_and(|word| word.name() == "pointer") {
            self.at_run_time()?;
            let [x, y, is_present] = [0, 1, 2].map(|part| self.code.input(Input::Pointer(part)));
            return match name.as_str() {
                "position" => Ok(self.value(Type::Vec, [x, y])),
                "is_present" => Ok(self.value(Type::Bool, [is_present])),
                _ => Err(self.lacks("the pointer", name, Place::Pointer, []).into()),
            };
        }
        let owner = self.expression(base)?;
        let layout = |class| self.symbols.outline.classes[usize::from(class)].layout;
        match (&owner.kind, name.as_str()) {
            (Type::Member(_), _) => self.read_field(&owner, name),
            (Type::Vec, "x") => Ok(self.value(Type::Float, [owner.regs[0]])),
            (Type::Vec, "y") => Ok(self.value(Type::Float, [owner.regs[1]])),
            (&Type::Class(class), "columns" | "rows") => match layout(class) {
                Layout::Cells { columns, rows, .. } => {
                    self.param(if name == "rows" { rows } else { columns })
                }
                Layout::Agents { .. } => Err(self.no_attribute(&owner, name).into()),
            },
            _ => Err(self.no_attribute(&owner, name).into()),
        }
    }

    /// Whether an expression is true. Unlike their values, the parts of `and` and `or` need not be alike for this.
    pub(super) fn condition(&mut self, test: &'a Expr) -> Lowered<Reg> {
        let Expr::BoolOp(chain) = test else {
            let value = self.expression(test)?;
            return self.truth(&value);
        };
        self.nested(test.range(), |this| {
            let mut parts = chain.values.iter();
            this.while_undecided(chain.op, |this| parts.next().map(|part| this.condition(part)))
        })
    }

    /// Joins truths with `and` or `or`, working each out only for those who still need it.
    fn while_undecided(
        &mut self,
        operator: BoolOp,
        mut next: impl FnMut(&mut Self) -> Option<Lowered<Reg>>,
    ) -> Lowered<Reg> {
        let (depth, goes_on, mut truths) =
            (self.code.depth(), operator == BoolOp::And, Vec::<Reg>::new());
        loop {
            let (start, inside) = (self.code.here(), self.code.depth());
            truths.last().into_iter().for_each(|&last| _ = self.code.enter_if(last, goes_on));
            let Some(truth) = next(self) else {
                self.code.leave_or_abandon(inside, start);
                break;
            };
            truths.push(truth?);
        }
        self.code.leave_to(depth);
        let join = if goes_on { Op::And } else { Op::Or };
        // A truth that was skipped is stale, but still 0 or 1, and so leaves a decided answer as it is.
        Ok(truths.into_iter().reduce(|all, truth| self.code.binary(join, all, truth)).unwrap_or(0))
    }

    fn comparisons(&mut self, compare: &'a ExprCompare) -> Lowered<Value> {
        let (mut left, mut links) =
            (self.expression(&compare.left)?, compare.ops.iter().zip(&compare.comparators));
        let truth = self.while_undecided(BoolOp::And, |this| {
            let (&operator, right) = links.next()?;
            Some(this.expression(right).and_then(|right| {
                let left = std::mem::replace(&mut left, right.clone());
                this.compare(operator, &left, &right)
            }))
        })?;
        Ok(self.value(Type::Bool, [truth]))
    }

    /// As in Python, the value is that of the part that decides.
    fn and_or(&mut self, chain: &'a ExprBoolOp) -> Lowered<Value> {
        let (mut parts, mut values) = (chain.values.iter(), Vec::new());
        let truth = self.while_undecided(chain.op, |this| {
            Some(this.expression(parts.next()?).and_then(|value| {
                let truth = this.truth(&value)?;
                values.push((truth, value));
                Ok(truth)
            }))
        })?;
        if values.iter().all(|(_, value)| value.kind == Type::Bool) {
            return Ok(self.value(Type::Bool, [truth]));
        }
        let mut result = values.pop().map_or_else(|| self.none(), |(_, last)| last);
        for (truth, value) in values.into_iter().rev() {
            let pair = if chain.op == BoolOp::And { [result, value] } else { [value, result] };
            result =
                self.select(truth, pair, "outside an 'if', the two sides of 'and' and 'or'")?;
        }
        Ok(result)
    }

    fn conditional(&mut self, choice: &'a ExprIf) -> Lowered<Value> {
        let (condition, depth) = (self.condition(&choice.test)?, self.code.depth());
        let mut side = |wanted: bool, expression: &'a Expr| {
            let start = self.code.here();
            self.code.enter_if(condition, wanted);
            let value = self.expression(expression);
            self.code.leave_or_abandon(depth, start);
            value
        };
        let values = [side(true, &choice.body)?, side(false, &choice.orelse)?];
        self.select(condition, values, "the two sides of this 'if'")
    }
}
