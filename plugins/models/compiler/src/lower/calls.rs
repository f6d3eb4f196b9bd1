//! Calls. Most are inlined; a function of the prelude that is marked `@outlined` is a real call.

use ruff_python_ast::{
    ArgOrKeyword, Comprehension, Expr, ExprCall, ExprLambda, Parameters, StmtFunctionDef,
};
use ruff_text_size::{Ranged, TextRange};

use super::names::{Assigned, Frame, Slot};
use super::{Lowered, Lowering, Mode, annotated_type, finished};
use crate::arguments::Call;
use crate::containers::Holders;
use crate::ir::{FaultKind, FunctionId, Operand, Statement};
use crate::limits::MAX_VARIABLES;
use crate::prelude::{Definition, Dialect, PRELUDE, REGISTERS};
use crate::types::{Type, Value};
use crate::words::{Place, Word};

/// A value that exists only at compile time: something to call or to iterate over.
#[derive(Clone)]
pub(crate) enum Closure<'a> {
    Function {
        function: &'a StmtFunctionDef,
        dialect: Dialect,
        /// For a method, the value before its dot.
        receiver: Option<Value>,
        /// The word of the language that it implements, if any.
        word: Option<&'static Word>,
    },
    Lambda(&'a ExprLambda, Frame<'a>),
    /// A function that is defined within another, whose variables it can read.
    Nested(&'a StmtFunctionDef, Frame<'a>),
    /// The lazy iterator that `map` or `filter` returns.
    Applied {
        function: Value,
        items: Value,
        is_filter: bool,
    },
    /// A generator expression. Its first iterable has been evaluated, as in Python.
    Generator {
        /// In a dictionary's comprehension, the key that goes with the item.
        key: Option<&'a Expr>,
        item: &'a Expr,
        clauses: &'a [Comprehension],
        first: Value,
        frame: Frame<'a>,
    },
    /// A function that has been lowered already, with the type of its result.
    Lowered(FunctionId, Type),
    /// The function that creates an agent. It is called with the address of its arguments in a log.
    LoggedBirth(FunctionId),
    /// A record type of the prelude, which is called with an address.
    Record(usize),
    /// A [special word](super::special), which the compiler lowers itself.
    Special(&'static Word),
}

impl<'a> Closure<'a> {
    pub(super) fn function(function: &'a StmtFunctionDef, dialect: Dialect) -> Self {
        Self::Function { function, dialect, receiver: None, word: None }
    }

    /// The message for a model that uses this closure as a value.
    pub(super) fn misuse(&self) -> String {
        match self {
            Self::Function { word: Some(word), .. } => format!("'{}' is a function; write {}", word.name(), word.usage),
            Self::Function { function, .. } => format!("'{0}' is a function; call it, as in {0}()", function.name),
            Self::Lambda(..) => "a lambda can only be called, given a name, or passed to a function".to_owned(),
            Self::Generator { .. } | Self::Applied { .. } => {
                "this can stand only inside a word such as sum, max, any or sorted; in [square brackets] it is a list".to_owned()
            }
            _ => "this is a function; call it".to_owned(),
        }
    }
}

/// An outlined function of the prelude, specialised to the types of its arguments.
pub(super) struct Outlined {
    name: &'static str,
    arguments: Vec<Type>,
    id: FunctionId,
    result: Type,
}

/// An evaluated argument.
pub(super) struct Argument {
    pub value: Value,
    pub span: TextRange,
}

impl Ranged for Argument {
    fn range(&self) -> TextRange {
        self.span
    }
}

/// A function of the prelude. Panics if there is none of this name.
pub(super) fn prelude_function(name: &str) -> (&'static StmtFunctionDef, Dialect) {
    match PRELUDE.get(name) {
        Some(Definition::Function(function, dialect)) => (function, dialect),
        _ => panic!("the prelude has no function {name}"),
    }
}

impl<'a> Lowering<'a, '_> {
    pub(crate) fn closure(&mut self, closure: Closure<'a>) -> Value {
        self.closures.push(closure);
        Value::of_type(Type::Closure(self.closures.len() - 1))
    }

    pub(super) fn call(&mut self, call: &'a ExprCall) -> Lowered<Value> {
        self.call_sites.push(call.range());
        let outcome = self.call_at_site(call);
        self.call_sites.pop();
        outcome
    }

    /// Calls a function or a method with these arguments.
    pub(super) fn call_value(&mut self, callee: Value, arguments: Vec<Value>) -> Lowered<Value> {
        let Type::Closure(index) = callee.kind else {
            return self.refuse("this cannot be called");
        };
        self.call_closure(self.closures[index].clone(), self.positional(arguments))
    }

    fn call_at_site(&mut self, call: &'a ExprCall) -> Lowered<Value> {
        if !self.is_model()
            && let Some(result) = self.intrinsic(call)?
        {
            return Ok(result);
        }
        let closure = match self.callable_or_value(&call.func)?.kind {
            Type::Closure(index) => self.closures[index].clone(),
            other => return self.refuse(self.not_callable(&call.func, &other)),
        };
        let (is_word, stores_arguments) = match closure {
            Closure::Function { word: Some(word), .. } => {
                (true, matches!(word.place, Place::List | Place::Dict | Place::Set))
            }
            Closure::Special(word) => (["map", "filter", "breed"].contains(&word.name()), false),
            _ => (false, false),
        };
        let mut arguments = Call { span: self.span, positional: Vec::new(), named: Vec::new() };
        let named_classes = self.named_classes.len();
        for argument in call.arguments.iter_source_order() {
            let expression = argument.value();
            let is_stored_list =
                stores_arguments && matches!(expression, Expr::List(_) | Expr::ListComp(_));
            let mut value = if !self.is_model() || (is_word && !is_stored_list) {
                self.callable_or_value(expression)?
            } else if matches!(closure, Closure::Special(_)) {
                self.expression(expression)?
            } else {
                self.function_or_data(expression)?
            };
            let is_default = matches!(argument, ArgOrKeyword::Keyword(own) if own.arg.as_deref() == Some("default"));
            let takes_none = matches!(closure, Closure::Function { word: Some(word), .. } if ["str", "bool", "label", "next"].contains(&word.name()));
            if is_word && !(stores_arguments || is_default || takes_none) {
                value = self.within(expression.range(), |this| this.present(value))?;
            }
            if matches!(closure, Closure::Function { word: Some(word), .. } if word.name() == "chance")
            {
                self.check_probability(&value, expression)?;
            }
            let evaluated = Argument { value, span: self.at(expression) };
            match argument {
                ArgOrKeyword::Keyword(keyword) => {
                    arguments.named.extend(keyword.arg.as_ref().zip(Some(evaluated)))
                }
                ArgOrKeyword::Arg(_) => arguments.positional.push(evaluated),
            }
            // To spawn a class is not to read it.
            if matches!(closure, Closure::Special(word) if word.name() == "spawn")
                && arguments.named.is_empty()
            {
                self.named_classes.truncate(named_classes);
            }
        }
        let old_defaults = self.unit.old_defaults.len();
        let outcome = self.call_closure(closure, arguments);
        if self.is_model() {
            self.complete_old_defaults(old_defaults, call);
        }
        outcome
    }

    fn not_callable(&self, callee: &Expr, kind: &Type) -> String {
        match (callee, kind) {
            (_, &Type::Class(class)) if self.symbols.outline.classes[class].ends().is_some() => {
                format!(
                    "to make a link, write link({}, source, target)",
                    self.symbols.class_names[class]
                )
            }
            (_, &Type::Class(class)) => {
                format!(
                    "to make an agent, write spawn({}, position=…)",
                    self.symbols.outline.classes[class].name
                )
            }
            (Expr::Attribute(attribute), _) => {
                format!("'{}' is a field; write it without brackets", attribute.attr)
            }
            _ => format!("this is {}, and cannot be called", self.describe(kind)),
        }
    }

    fn call_closure(
        &mut self,
        closure: Closure<'a>,
        mut call: Call<'a, Argument>,
    ) -> Lowered<Value> {
        let values =
            |call: Call<Argument>| Vec::from_iter(call.positional.into_iter().map(|own| own.value));
        match closure {
            Closure::Function { word: Some(word), .. }
                if ["min", "max"].contains(&word.name()) && call.positional.len() > 1 =>
            {
                self.extreme_of_several(word, call)
            }
            Closure::Function { function, dialect, receiver, word } => {
                call.positional
                    .splice(..0, receiver.map(|value| Argument { value, span: call.span }));
                self.call_function(function, dialect, word, call)
            }
            Closure::Lambda(lambda, frame) => {
                let empty = Parameters::default();
                let count = lambda.parameters.as_deref().unwrap_or(&empty).args.len();
                if count != call.positional.len() {
                    let given = call.positional.len();
                    return self.refuse(format!(
                        "this lambda has {count} parameters, but is called with {given}; a key takes one, as in key=lambda other: other.id"
                    ));
                }
                self.in_frame(frame, |this| {
                    let parameters = lambda.parameters.iter().flat_map(|all| &all.args);
                    for (parameter, value) in parameters.zip(values(call)) {
                        this.declare(parameter.name(), Slot::Set(value));
                    }
                    this.expression(&lambda.body)
                })
            }
            Closure::Lowered(function, result) => {
                Ok(self.emit_call(function, &values(call), result))
            }
            Closure::LoggedBirth(function) => self.replay_birth(function, values(call)[0].word()),
            Closure::Record(index) if PRELUDE.record(REGISTERS) == Some(index) => {
                Ok(Value::of_type(Type::Registers))
            }
            Closure::Record(index) => Ok(Value::new(Type::Record(index), values(call)[0].word())),
            Closure::Nested(function, frame) => self.call_nested(function, frame, call),
            Closure::Special(word) => self.call_special(word, call),
            Closure::Generator { .. } | Closure::Applied { .. } => {
                self.refuse("this cannot be called")
            }
        }
    }

    fn call_nested(
        &mut self,
        function: &'a StmtFunctionDef,
        outer: Frame<'a>,
        call: Call<'a, Argument>,
    ) -> Lowered<Value> {
        if self.callers.contains(&function.name.range) {
            return self.refuse(
                "a function inside another cannot call itself; move it out, and pass it what it needs",
            );
        }
        let arguments = self.bind(function, Dialect::Model, None, call)?;
        self.callers.push(function.name.range);
        let outcome = self.inline(function, Frame { innermost_loop: None, ..outer }, arguments);
        self.callers.pop();
        outcome
    }

    pub(super) fn call_prelude(&mut self, name: &str, arguments: Vec<Value>) -> Lowered<Value> {
        let (function, dialect) = prelude_function(name);
        self.call_function(function, dialect, None, self.positional(arguments))
    }

    pub(super) fn call_model_function(
        &mut self,
        function: &'a StmtFunctionDef,
        arguments: Vec<Value>,
    ) -> Lowered<Value> {
        self.call_function(function, Dialect::Model, None, self.positional(arguments))
    }

    pub(super) fn positional(&self, arguments: Vec<Value>) -> Call<'a, Argument> {
        let positional =
            arguments.into_iter().map(|value| Argument { value, span: self.span }).collect();
        Call { span: self.span, positional, named: Vec::new() }
    }

    pub(super) fn call_function(
        &mut self,
        function: &'a StmtFunctionDef,
        dialect: Dialect,
        word: Option<&'static Word>,
        call: Call<'a, Argument>,
    ) -> Lowered<Value> {
        let arguments = self.bind(function, dialect, word, call)?;
        let is_outlined = dialect != Dialect::Model && !function.decorator_list.is_empty();
        if is_outlined && self.mode != Mode::Constant {
            return self.call_outlined(&function.name, arguments);
        } else if dialect != Dialect::Model {
            let value = self.inline(function, Frame::new(dialect), arguments)?;
            // An empty sum is the int 0 in a model.
            return if value.kind == Type::Zero && self.is_model() {
                Ok(Value::int(0))
            } else {
                Ok(value)
            };
        }
        let name = function.name.range;
        self.check_call_of_pass(function)?;
        self.unit.called.insert(name);
        if self.mode == Mode::Constant {
            self.inline_model_function(function, arguments)
        } else if self.unit.inference.recursive.contains(&name) {
            self.call_recursive(function, arguments)
        } else if self.callers.contains(&name) {
            self.unit.inference.recursive.insert(name);
            self.unit.inference.note_change();
            self.fault("this is lowered again", FaultKind::Invalid)
        } else {
            self.inline_model_function(function, arguments)
        }
    }

    /// Lowers the body of one of the model's functions, and checks its result against its
    /// annotation.
    pub(super) fn inline_model_function(
        &mut self,
        function: &'a StmtFunctionDef,
        arguments: Vec<Value>,
    ) -> Lowered<Value> {
        let (name, dialect) = (&function.name, Dialect::Model);
        self.callers.push(name.range);
        let outcome = self.inline(function, Frame::new(dialect), arguments);
        self.callers.pop();
        let (value, annotation) = (outcome?, function.returns.as_deref());
        let wanted = annotation.map(|own| annotated_type(self.symbols, own)).transpose()?.flatten();
        self.in_frame(Frame::new(dialect), |this| {
            let what = format!("the result of '{name}'");
            this.within(annotation.map_or(name.range, Ranged::range), |this| {
                this.conform(value, wanted.as_ref(), &what)
            })
        })
    }

    /// Matches arguments to parameters, fills in defaults, and checks the annotations.
    fn bind(
        &mut self,
        function: &'a StmtFunctionDef,
        dialect: Dialect,
        word: Option<&'static Word>,
        call: Call<'a, Argument>,
    ) -> Lowered<Vec<Value>> {
        let declared = &function.parameters.args;
        let parameters =
            Vec::from_iter(declared.iter().map(|own| (own.name().as_str(), own.default.is_some())));
        let usage = match word {
            Some(word) => word.usage.to_owned(),
            None if dialect != Dialect::Model => function.name.to_string(),
            None => {
                let names = parameters.iter().map(|&(name, _)| name).filter(|&name| name != "self");
                format!("{}({})", function.name, Vec::from_iter(names).join(", "))
            }
        };
        let mut values = Vec::new();
        for (parameter, argument) in declared.iter().zip(call.bind(&usage, &parameters)?) {
            let (value, span) = match (argument, parameter.default()) {
                (Some(Argument { value, span }), _) => (value, span),
                (None, default) => {
                    let default = default.expect("binding refuses a call that lacks an argument");
                    let value =
                        self.in_frame(Frame::new(dialect), |this| this.expression(default))?;
                    let holders = Holders { is_constant: true, ..Holders::default() };
                    (Value { kind: value.kind.held_by(holders), ..value }, self.span)
                }
            };
            let (name, outer) =
                (parameter.name().as_str(), std::mem::replace(&mut self.span, span));
            values.push(match (dialect, parameter.annotation()) {
                (Dialect::Model, Some(annotation)) => {
                    let wanted = annotated_type(self.symbols, annotation)?;
                    self.conform(value, wanted.as_ref(), &format!("'{name}'"))?
                }
                (Dialect::Model, None) => value,
                (_, annotation) => self.conform_to_prelude(value, annotation, name)?,
            });
            self.span = outer;
        }
        Ok(values)
    }

    /// Lowers a function's body in a scope that extends `outer`.
    fn inline(
        &mut self,
        function: &'a StmtFunctionDef,
        outer: Frame<'a>,
        arguments: Vec<Value>,
    ) -> Lowered<Value> {
        let what = match outer.dialect {
            Dialect::Model => format!("the results of '{}'", function.name),
            _ => "the result and the default".to_owned(),
        };
        self.join_results(&what, |this, exit| {
            this.in_frame(Frame { exit: Some(exit), ..outer }, |this| {
                let first_slot = this.slots.len();
                for (parameter, value) in function.parameters.args.iter().zip(arguments) {
                    this.declare(parameter.name(), Slot::Set(value));
                }
                let assigned = Assigned::in_body(&function.body);
                for name in assigned.0 {
                    let is_parameter = this.frame.slot_of(name) >= Some(first_slot);
                    if !is_parameter && !assigned.1.contains(&name) {
                        this.declare(name, Slot::Unassigned);
                    }
                }
                if this.frame.names.len() > MAX_VARIABLES {
                    return this
                        .refuse(format!("a function may have at most {MAX_VARIABLES} variables"));
                }
                this.body(&function.body).map(|()| Value::NONE)
            })
        })
    }

    fn call_outlined(&mut self, name: &str, arguments: Vec<Value>) -> Lowered<Value> {
        let (function, dialect) = prelude_function(name);
        let kinds = Vec::from_iter(arguments.iter().map(|value| value.kind.clone()));
        let is_same = |own: &Outlined| own.name == name && own.arguments == kinds;
        let index = match self.unit.outlined.iter().position(is_same) {
            Some(index) => index,
            None => {
                // A function that calls itself has no result.
                let (id, index, name) = (
                    self.unit.reserve_function(),
                    self.unit.outlined.len(),
                    function.name.as_str(),
                );
                self.unit.outlined.push(Outlined {
                    name,
                    arguments: kinds.clone(),
                    id,
                    result: Type::None,
                });
                let mut inner = self.nested(Mode::Unrestricted);
                inner.span = TextRange::default();
                let values = Vec::from_iter(kinds.into_iter().map(|kind| inner.fresh(kind)));
                let parameters = variables_of(&values);
                let result = finished(inner.inline(function, Frame::new(dialect), values))?
                    .unwrap_or(Value::NONE);
                inner.finish(id, name.to_owned(), parameters, result.words);
                self.unit.outlined[index].result = result.kind;
                index
            }
        };
        let Outlined { id, result, .. } = &self.unit.outlined[index];
        Ok(self.emit_call(*id, &arguments, result.clone()))
    }

    pub(super) fn emit_call(
        &mut self,
        function: FunctionId,
        arguments: &[Value],
        result: Type,
    ) -> Value {
        let (result, arguments) =
            (self.fresh(result), arguments.iter().flat_map(|own| own.words.clone()).collect());
        let results = variables_of(std::slice::from_ref(&result));
        self.builder.push(Statement::Call { function, arguments, results });
        result
    }
}

/// The IR variables among these values' words.
pub(super) fn variables_of(values: &[Value]) -> Vec<crate::ir::Var> {
    let variable =
        |word: &Operand| if let Operand::Var(variable) = *word { Some(variable) } else { None };
    values.iter().flat_map(|value| &value.words).filter_map(variable).collect()
}
