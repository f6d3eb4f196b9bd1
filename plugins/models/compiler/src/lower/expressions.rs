//! Expressions: the dispatch on their kind, literals, and the operators that branch.

use ruff_python_ast::{BoolOp, Expr, ExprBoolOp, Number, UnaryOp};
use ruff_text_size::Ranged;

use super::calls::Closure;
use super::{Lowered, Lowering};
use crate::ir::{Op, Operand};
use crate::limits::{MAX_TUPLE_DEPTH, MAX_TUPLE_WORDS};
use crate::prelude::name_of;
use crate::types::{Type, Value};

impl<'a> Lowering<'a, '_> {
    /// Lowers an expression whose value is data, and so no function or generator of the model's.
    pub(super) fn expression(&mut self, expression: &'a Expr) -> Lowered<Value> {
        let value = match expression {
            Expr::List(_) | Expr::ListComp(_) if self.makes_containers() => {
                self.within(expression.range(), |this| {
                    let items = match expression {
                        Expr::ListComp(each) => this.generator(&each.elt, &each.generators)?,
                        _ => this.dispatch(expression)?,
                    };
                    this.changeable_copy(items)
                })?
            }
            _ => self.callable_or_value(expression)?,
        };
        match value.kind {
            Type::Closure(index) if self.is_model() => {
                self.within(expression.range(), |this| this.refuse(this.closures[index].misuse()))
            }
            _ => Ok(value),
        }
    }

    /// Lowers an argument of one of the model's functions, which may be data or a function.
    pub(super) fn function_or_data(&mut self, expression: &'a Expr) -> Lowered<Value> {
        match expression {
            Expr::Lambda(_) | Expr::Name(_) | Expr::Attribute(_) => {
                self.callable_or_value(expression)
            }
            _ => self.expression(expression),
        }
    }

    /// Lowers an expression, which may also be a function, a lambda or a generator.
    pub(super) fn callable_or_value(&mut self, expression: &'a Expr) -> Lowered<Value> {
        self.within(expression.range(), |this| this.dispatch(expression))
    }

    fn dispatch(&mut self, expression: &'a Expr) -> Lowered<Value> {
        match expression {
            Expr::NumberLiteral(number) => self.number(&number.value, false),
            Expr::BooleanLiteral(truth) => Ok(Value::bool(truth.value)),
            Expr::NoneLiteral(_) => Ok(Value::NONE),
            Expr::StringLiteral(text) => Ok(self.text(text.value.to_str())),
            Expr::Name(name) => self.name(&name.id),
            Expr::Tuple(tuple) => self.written_out(&tuple.elts, false),
            Expr::List(list) => self.written_out(&list.elts, true),
            Expr::FString(text) => self.f_string(text),
            Expr::Dict(dict) => self.dictionary(dict),
            Expr::Set(set) => {
                let items = self.written_out(&set.elts, false)?;
                self.call_prelude("word_set", vec![items])
            }
            Expr::SetComp(each) => {
                let items = self.generator(&each.elt, &each.generators)?;
                self.call_prelude("word_set", vec![items])
            }
            Expr::DictComp(each) => self.dictionary_comprehension(each),
            Expr::Attribute(attribute)
                if attribute
                    .value
                    .as_call_expr()
                    .is_some_and(|call| name_of(&call.func) == "super") =>
            {
                self.inherited(&attribute.attr)
            }
            Expr::Attribute(attribute) => {
                let owner = self.expression(&attribute.value)?;
                self.within(attribute.attr.range, |this| this.attribute(owner, &attribute.attr))
            }
            Expr::Subscript(subscript) => {
                let items = self.expression(&subscript.value)?;
                if let Expr::Slice(slice) = &*subscript.slice {
                    return self.slice(items, slice);
                }
                let index = self.expression(&subscript.slice)?;
                self.subscript(items, index)
            }
            Expr::Call(call) => self.call(call),
            Expr::BinOp(operation) => self.binary_expression(operation),
            Expr::UnaryOp(operation) if operation.op == UnaryOp::Not => {
                let truth = self.condition(&operation.operand)?;
                Ok(Value::bool(self.op(Op::Equal, [truth, Operand::Int(0)])))
            }
            Expr::UnaryOp(operation) => match (&*operation.operand, operation.op) {
                (Expr::NumberLiteral(number), UnaryOp::USub) => self.number(&number.value, true),
                (operand, op) => self.expression(operand).and_then(|value| self.unary(op, value)),
            },
            Expr::Compare(comparison) => self.comparison_chain(comparison),
            Expr::BoolOp(chain) => self.short_circuit(chain, false),
            Expr::If(choice) => {
                let condition = self.condition(&choice.test)?;
                self.branch(
                    condition,
                    |this| this.expression(&choice.body),
                    |this| this.expression(&choice.orelse),
                )
            }
            Expr::Lambda(lambda) => Ok(self.closure(Closure::Lambda(lambda, self.frame.clone()))),
            Expr::Generator(each) => self.generator(&each.elt, &each.generators),
            Expr::ListComp(each) => {
                let generator = self.generator(&each.elt, &each.generators)?;
                self.collect_list(generator)
            }
            _ => self.refuse("a model cannot use this"),
        }
    }

    pub(crate) fn text(&mut self, text: &str) -> Value {
        Value::new(Type::Text, self.unit.intern(text).into())
    }

    fn number(&mut self, number: &Number, is_negated: bool) -> Lowered<Value> {
        match *number {
            Number::Int(ref whole) => {
                let size = whole.as_u64().map(i128::from);
                let whole = size.map(|size| if is_negated { -size } else { size });
                // The prelude writes bit patterns, which may have the top bit set.
                match whole.filter(|&whole| !self.is_model() || i64::try_from(whole).is_ok()) {
                    Some(whole) => Ok(Value::int(whole as i64)),
                    None => self.refuse("this is too large for an int, which goes up to 9.2e18"),
                }
            }
            Number::Float(real) if real.is_finite() => {
                Ok(Value::new(Type::Float, Operand::Float(if is_negated { -real } else { real })))
            }
            _ => self.refuse(
                "this is too large for a float, which goes up to 1.8e308; infinity is written inf",
            ),
        }
    }

    /// A tuple, or a list whose items are written out.
    fn written_out(&mut self, items: &'a [Expr], is_list: bool) -> Lowered<Value> {
        let values = items.iter().map(|item| self.expression(item)).collect::<Lowered<Vec<_>>>()?;
        self.tuple(values, is_list)
    }

    pub(super) fn tuple(&self, items: Vec<Value>, is_list: bool) -> Lowered<Value> {
        let leaves: usize = items.iter().map(|item| item.kind.leaf_count()).sum();
        if leaves > MAX_TUPLE_WORDS || items.iter().any(|item| item.kind.depth() >= MAX_TUPLE_DEPTH)
        {
            return self.refuse(format!(
                "a tuple may hold at most {MAX_TUPLE_WORDS} numbers, {MAX_TUPLE_DEPTH} tuples deep"
            ));
        }
        Ok(Value::tuple(items, is_list))
    }

    /// Lowers an expression of which only the truth counts, to 0 or 1.
    pub(super) fn condition(&mut self, expression: &'a Expr) -> Lowered<Operand> {
        let value = match expression {
            Expr::BoolOp(chain) => {
                self.within(chain.range, |this| this.short_circuit(chain, true))?
            }
            _ => self.expression(expression)?,
        };
        self.within(expression.range(), |this| this.truth(&value))
    }

    /// Lowers `and` or `or`. If only its truth counts, its operands may have unlike types.
    fn short_circuit(&mut self, chain: &'a ExprBoolOp, is_condition: bool) -> Lowered<Value> {
        let (is_or, Some((last, earlier))) = (chain.op == BoolOp::Or, chain.values.split_last())
        else {
            return Ok(Value::NONE);
        };
        let operand = |this: &mut Self, operand| match is_condition {
            true => this.condition(operand).map(Value::bool),
            false => this.expression(operand),
        };
        self.join_results("the operands of 'and' and 'or'", |this, end| {
            for expression in earlier {
                let value = operand(this, expression)?;
                let truth = this.truth(&value)?;
                let decides =
                    if is_or { truth } else { this.op(Op::Equal, [truth, Operand::Int(0)]) };
                this.divert(decides, false, |this| this.jump(end, known_to_be(value, is_or)))?;
            }
            operand(this, last)
        })
    }

    /// Whether a value counts as true, as 0 or 1.
    pub(super) fn truth(&mut self, value: &Value) -> Lowered<Operand> {
        let number = match &value.kind {
            Type::Bool => return Ok(value.word()),
            Type::Float => {
                return Ok(self.op(Op::FloatNotEqual, [value.word(), Operand::Float(0.0)]));
            }
            Type::Member(member) if !member.may_be_none => return Ok(true.into()),
            Type::Row(_) => return Ok(true.into()),
            Type::Optional(kind) => {
                let (is_present, value) = value.split_optional();
                let is_present = self.op(Op::NotEqual, [is_present, Operand::Int(0)]);
                if matches!(**kind, Type::Vec | Type::Colour | Type::Enum(_)) {
                    return Ok(is_present);
                }
                let is_true = self.truth(&value)?;
                return Ok(self.op(Op::And, [is_present, is_true]));
            }
            Type::Int | Type::Member(_) | Type::None | Type::Text => value.word(),
            kind if kind.is_brain() => true.into(),
            Type::Tuple { .. }
            | Type::List(_)
            | Type::Container(_)
            | Type::Range
            | Type::Base(_)
            | Type::Class(_) => self.call_prelude("word_len", vec![value.clone()])?.word(),
            Type::Vec => {
                return self.refuse("a Vec is neither true nor false; write v.length() > 0");
            }
            other => {
                return self.refuse(format!("{} is neither true nor false", self.describe(other)));
            }
        };
        Ok(self.op(Op::NotEqual, [number, Operand::Int(0)]))
    }
}

/// A value on the path on which its truth is known.
fn known_to_be(mut value: Value, is_true: bool) -> Value {
    match &mut value.kind {
        Type::Bool => return Value::bool(is_true),
        Type::Member(_) if !is_true => return Value::NONE,
        Type::Member(member) => member.may_be_none = false,
        Type::Optional(_) if is_true => return value.split_optional().1,
        _ => {}
    }
    value
}
