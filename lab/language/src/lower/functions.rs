//! A model's own functions and methods, each written out where it is called.

use ruff_python_ast::{Expr, Operator, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

use super::value::Value;
use super::variables::{Body, Frame};
use super::{Lowered, Lowerer};
use crate::arguments::Call;
use crate::mistake::{Checked, mistake, suggestion};
use crate::symbols::{Global, Symbols};
use crate::types::{Member, Type, Who};

/// The type that an annotation names. Those of tuples, lists and members in general are not checked.
pub(crate) fn annotated_type(symbols: &Symbols, annotation: &Expr) -> Checked<Option<Type>> {
    let name = match annotation {
        Expr::Name(name) => name.id.as_str(),
        Expr::StringLiteral(text) => text.value.to_str(),
        Expr::NoneLiteral(_) => return Ok(Some(Type::None)),
        Expr::BinOp(union) if union.op == Operator::BitOr => {
            let [one, other] =
                [&union.left, &union.right].map(|part| annotated_type(symbols, part));
            return Ok(one?.zip(other?).and_then(|(one, other)| one.join(&other)));
        }
        Expr::Subscript(_) => return Ok(None),
        _ => {
            mistake!(annotation, "this is no type; write float, int, bool, Vec, Colour or a class")
        }
    };
    const PLAIN: [&str; 5] = ["float", "int", "bool", "Vec", "Colour"];
    let plain = PLAIN.iter().zip([Type::Float, Type::Int, Type::Bool, Type::Vec, Type::Colour]);
    Ok(match (symbols.globals.get(name), plain.into_iter().find(|(own, _)| **own == name)) {
        (Some(&Global::Class(class)), _) => Some(Type::member(class, Who::Either)),
        (_, Some((_, kind))) => Some(kind),
        _ if ["Agent", "Cell", "tuple", "list", "range"].contains(&name)
            || name.contains(['|', '[']) =>
        {
            None
        }
        _ => {
            let known =
                PLAIN.into_iter().chain(symbols.outline.classes.iter().map(|class| &*class.name));
            mistake!(annotation, "there is no type '{name}'{}", suggestion(name, known))
        }
    })
}

impl<'a> Lowerer<'_, 'a> {
    /// The function that a kernel is made of. One that nothing calls gets any values of its parameters' types.
    pub(super) fn entry(&mut self, function: &'a StmtFunctionDef) -> Lowered<Value> {
        let own = self
            .context
            .class()
            .map(|class| self.value(Type::member(class, Who::Own), [self.own_row]));
        let mut positional = Vec::from_iter(own);
        for parameter in function.parameters.args.iter().skip(positional.len()) {
            let annotated =
                parameter.annotation().map(|annotation| annotated_type(self.symbols, annotation));
            let Some(kind) = annotated.transpose()?.flatten() else {
                return Ok(self.none());
            };
            let regs = Vec::from_iter((0..kind.words()).map(|_| self.code.fresh()));
            positional.push(self.value(kind, regs));
        }
        let result = self
            .inline(function, Call { span: function.name.range, positional, named: Vec::new() })?;
        self.require_finite(&result);
        Ok(result)
    }

    pub(super) fn inline(
        &mut self,
        function: &'a StmtFunctionDef,
        call: Call<Value>,
    ) -> Lowered<Value> {
        let name = &function.name;
        if self
            .callers
            .iter()
            .chain([&self.frame])
            .any(|frame| frame.function.is_some_and(|own| std::ptr::eq(own, function)))
        {
            mistake!(
                call.span,
                "'{name}' calls itself, and a model cannot use recursion; write a loop"
            );
        }
        self.compilation.called.borrow_mut().insert(function.start());
        let parameters = function.parameters.args.iter();
        let parameters =
            Vec::from_iter(parameters.map(|one| (one.name().as_str(), one.default.is_some())));
        let names =
            Vec::from_iter(parameters.iter().map(|&(name, _)| name).filter(|name| *name != "self"));
        let (span, mut body) = (call.span, Body::of(&function.body));
        self.spend(body.statements / 4 + parameters.len(), span)?;
        let given = call.bind(&format!("{name}({})", names.join(", ")), &parameters)?;
        parameters.iter().for_each(|(name, _)| *body.assignments.entry(name).or_default() += 1);
        let frame = Frame {
            function: Some(function),
            path: (self.frame.path ^ u64::from(span.end().to_u32()))
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(29),
            body,
            flow: Some(Default::default()),
            region: self.code.depth(),
            outer_loops: self.orders.len(),
            ..Frame::default()
        };
        let (depth, exit) = (frame.region, self.code.outermost_exit);
        self.callers.push(std::mem::replace(&mut self.frame, frame));
        let result =
            self.take_arguments(function, given).and_then(|()| self.function_body(function));
        self.code.leave_to(depth);
        (self.frame, self.code.outermost_exit) = (self.callers.pop().unwrap_or_default(), exit);
        Ok(Value { span, ..result? })
    }

    fn take_arguments(
        &mut self,
        function: &'a StmtFunctionDef,
        given: Vec<Option<Value>>,
    ) -> Lowered<()> {
        for (parameter, given) in function.parameters.args.iter().zip(given) {
            let name = parameter.name().as_str();
            let value = match (given, &parameter.default) {
                (Some(value), _) => value,
                (None, Some(default)) => self.default(default)?,
                (None, None) => self.none(),
            };
            let kind =
                parameter.annotation().map(|annotation| annotated_type(self.symbols, annotation));
            let value =
                self.as_annotated(value, kind.transpose()?.flatten(), &format!("'{name}'"))?;
            // Nothing that a function does can change its caller's variables.
            match self.frame.body.assignments.get(name) {
                Some(1) => self.alias(name, value)?,
                _ => self.assign_variable(name, value)?,
            }
        }
        Ok(())
    }

    /// Python works a default out once, when the function is defined, so it must be a constant.
    fn default(&mut self, default: &'a Expr) -> Lowered<Value> {
        let frame = std::mem::take(&mut self.frame);
        let context = std::mem::replace(&mut self.context, super::Context::Constant);
        let value = self.expression(default);
        (self.frame, self.context) = (frame, context);
        value
    }

    pub(super) fn as_annotated(
        &mut self,
        value: Value,
        kind: Option<Type>,
        what: &str,
    ) -> Lowered<Value> {
        match (&value.kind, kind) {
            (_, None) => Ok(value),
            (Type::Member(Member { class, .. }), Some(Type::Member(wanted)))
                if *class == wanted.class =>
            {
                Ok(value)
            }
            (_, Some(kind)) => self.fitted(&value, &kind, what),
        }
    }

    fn function_body(&mut self, function: &'a StmtFunctionDef) -> Lowered<Value> {
        let last = function
            .body
            .split_last()
            .and_then(|(last, rest)| Some((last.as_return_stmt()?, rest)));
        if self.frame.body.returns > usize::from(last.is_some()) {
            self.code.enter_copy();
            self.block(&function.body)?;
            if self.frame.flow.is_some() {
                self.nested(function.name.range, |this| this.return_early(None))?;
            }
            return Ok(self.frame.result().cloned().unwrap_or_else(|| self.none()));
        }
        let (result, rest): (_, &[Stmt]) =
            last.map_or((None, &function.body), |(last, rest)| (last.value.as_deref(), rest));
        self.block(rest)?;
        match self.frame.flow {
            Some(_) => self.nested(function.name.range, |this| this.returned(result)),
            None => Ok(self.none()),
        }
    }

    fn returned(&mut self, expression: Option<&'a Expr>) -> Lowered<Value> {
        let annotation = self.frame.function.and_then(|function| function.returns.as_deref());
        let kind = annotation
            .map(|annotation| annotated_type(self.symbols, annotation))
            .transpose()?
            .flatten();
        let value = match (expression, &kind) {
            (Some(expression), _) => self.expression(expression)?,
            (None, Some(kind)) if kind.join(&Type::None).is_none() => {
                mistake!(
                    self.code.span,
                    "this can end without returning {}",
                    self.symbols.describe(kind)
                )
            }
            (None, _) => self.none(),
        };
        self.as_annotated(value, kind, "what this function returns")
    }

    pub(super) fn return_early(&mut self, expression: Option<&'a Expr>) -> Lowered<()> {
        let outcome = self.returned(expression).and_then(|value| self.assign_result(value));
        self.code.exit(self.frame.region);
        self.note_order(self.frame.outer_loops);
        (self.frame.flow, self.frame.has_returned) = (None, true);
        outcome
    }
}
