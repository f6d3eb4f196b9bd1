//! Telling what a call is of.

use ruff_python_ast::visitor::{Visitor, walk_expr};
use ruff_python_ast::{Expr, ExprCall, Identifier};
use ruff_text_size::Ranged;

use super::value::Value;
use super::{Lowered, Lowerer};
use crate::arguments::Call;
use crate::mistake::mistake;
use crate::symbols::Global;
use crate::types::Type;
use crate::words::{self, Place, Word};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn call(&mut self, call: &'a ExprCall) -> Lowered<Value> {
        let arguments = Call::of(call.range(), &call.arguments);
        match self.word(&call.func) {
            Some(word)
                if ["sum", "mean", "min", "max", "any", "all", "pick"].contains(&word.name()) =>
            {
                self.reduction(word, arguments)
            }
            _ => self.apply(&call.func, |this| this.evaluated(arguments)),
        }
    }

    pub(super) fn evaluated(&mut self, call: Call<'a, &'a Expr>) -> Lowered<Call<'a, Value>> {
        let positional = call
            .positional
            .into_iter()
            .map(|argument| self.expression(argument))
            .collect::<Lowered<_>>()?;
        let named =
            call.named.into_iter().map(|(name, argument)| Ok((name, self.expression(argument)?)));
        Ok(Call { span: call.span, positional, named: named.collect::<Lowered<_>>()? })
    }

    /// Calls a function, a method or a lambda. Its arguments are worked out after its owner.
    pub(super) fn apply(
        &mut self,
        callee: &'a Expr,
        arguments: impl FnOnce(&mut Self) -> Lowered<Call<'a, Value>>,
    ) -> Lowered<Value> {
        if let Some(word) = self.word(callee).filter(|word| word.is_called()) {
            let call = arguments(self)?;
            return self.call_word(word, call);
        }
        match (callee, self.global(callee)) {
            (_, Some(&Global::Function(function))) => {
                let call = arguments(self)?;
                self.inline(function, call)
            }
            (Expr::Name(name), Some(Global::Class(_))) => {
                mistake!(callee, "to make an agent, write spawn({}, position=…)", name.id)
            }
            (Expr::Attribute(attribute), _) => {
                let owner = self.expression(&attribute.value)?;
                let call = arguments(self)?;
                self.call_method(owner, &attribute.attr, call)
            }
            (Expr::Lambda(lambda), _) => {
                let parameters = lambda.parameters.iter().flat_map(|parameters| &parameters.args);
                let parameters =
                    Vec::from_iter(parameters.map(|parameter| (parameter.name().as_str(), false)));
                let (given, bound) =
                    (arguments(self)?.bind("this lambda", &parameters)?, self.frame.bound.len());
                self.frame.bound.extend(
                    parameters.iter().map(|&(name, _)| name).zip(given.into_iter().flatten()),
                );
                let result = self.expression(&lambda.body);
                self.frame.bound.truncate(bound);
                result
            }
            _ => {
                let value = self.expression(callee)?;
                let hidden = callee.as_name_expr().filter(|name| {
                    words::find(&name.id, Place::Module)
                        .or(words::find(&name.id, Place::Python))
                        .is_some()
                });
                let advice = hidden.map(|name| {
                    format!("; the model's own '{}' hides the function, so rename that", name.id)
                });
                mistake!(
                    callee,
                    "this is {}, which cannot be called{}",
                    self.describe(&value),
                    advice.unwrap_or_default()
                )
            }
        }
    }

    fn call_word(&mut self, word: &'static Word, call: Call<'a, Value>) -> Lowered<Value> {
        match word.name() {
            "World" | "slider" | "toggle" | "chooser" | "preset" => {
                mistake!(
                    call.span,
                    "{} belongs on a line of its own, at the top of the model",
                    word.usage
                )
            }
            "disc" | "ring" | "dart" | "line" | "fill" => self.draw(word, call),
            "rgb" | "hue" | "mix" | "fade" => self.colour(word, call),
            "uniform" | "normal" | "randint" | "chance" => self.random(word, call),
            "spawn" => self.spawn(call),
            "range" => self.range(word, call),
            "len" => {
                let ([items], _) = call.bind_word(word)?;
                let length = self.length(&items)?;
                Ok(self.value(Type::Int, [length]))
            }
            _ => self.mathematics(word, call),
        }
    }

    fn call_method(
        &mut self,
        owner: Value,
        name: &Identifier,
        mut call: Call<'a, Value>,
    ) -> Lowered<Value> {
        let place = match owner.kind {
            Type::Member(member) if self.class_of(member.class).field(name).is_some() => {
                mistake!(name, "'{name}' is a field; write it without brackets")
            }
            Type::Member(mut member) => {
                if let Some(method) = self.symbols.method(member.class, name) {
                    let row = self.somebody(member, owner.regs[0]);
                    member.may_be_none = false;
                    call.positional.insert(0, self.value(Type::Member(member), [row]));
                    return self.inline(method, call);
                }
                Some(if self.class_of(member.class).is_grid() { Place::Cell } else { Place::Agent })
            }
            Type::Class(class) => self.class_of(class).is_grid().then_some(Place::Grid),
            Type::Vec => Some(Place::Vec),
            _ => None,
        };
        let word = place.and_then(|place| words::find(name, place)).filter(|word| word.is_called());
        match (word, &owner.kind) {
            (Some(word), &Type::Member(member)) => {
                self.member_method(member, owner.regs[0], word, call)
            }
            (Some(word), &Type::Class(class)) => self.cell_at(class, word, call),
            (Some(word), _) => self.vector_method([owner.regs[0], owner.regs[1]], word, call),
            (None, _) => Err(self.no_attribute(&owner, name).into()),
        }
    }

    /// Whether a call is of a method that only a `Vec` has.
    pub(super) fn is_vector_method(&self, call: &ExprCall) -> bool {
        let name = call.func.as_attribute_expr().map(|attribute| attribute.attr.as_str());
        name.is_some_and(|name| {
            words::find(name, Place::Vec).is_some() && !self.is_own_function(name)
        })
    }

    fn is_own_function(&self, name: &str) -> bool {
        matches!(self.symbols.globals.get(name), Some(Global::Function(_)))
            || self.symbols.methods.iter().flatten().any(|method| method.name.as_str() == name)
    }

    /// Whether an expression names one of the model's own functions, which could change a field.
    pub(super) fn may_call_model(&self, expression: &Expr) -> bool {
        struct Search<'l, 'c, 'a>(&'l Lowerer<'c, 'a>, bool);

        impl Visitor<'_> for Search<'_, '_, '_> {
            fn visit_expr(&mut self, expression: &Expr) {
                self.1 |= match expression {
                    Expr::Name(name) => self.0.is_own_function(&name.id),
                    Expr::Attribute(attribute) => self.0.is_own_function(&attribute.attr),
                    _ => false,
                };
                walk_expr(self, expression);
            }
        }

        let mut search = Search(self, false);
        search.visit_expr(expression);
        search.1
    }
}
