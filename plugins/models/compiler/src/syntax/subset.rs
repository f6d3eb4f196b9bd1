//! The parts of Python that models cannot use, each refused by name.

use ruff_python_ast::visitor::{Visitor, walk_expr, walk_stmt};
use ruff_python_ast::{Expr, Number, Operator, Parameters, Stmt};
use ruff_text_size::Ranged;

use crate::mistake::{Checked, Mistake};

pub(super) fn check(body: &[Stmt]) -> Checked<()> {
    let mut search = Search(Vec::new());
    search.visit_body(body);
    Mistake::all_of(search.0)
}

/// A visitor that collects mistakes.
struct Search(Vec<Mistake>);

impl Search {
    fn refuse(&mut self, place: impl Ranged, what: &str) {
        self.0.push(*Mistake::new(place, format!("a model cannot use {what}")));
    }
}

impl Visitor<'_> for Search {
    fn visit_stmt(&mut self, statement: &Stmt) {
        match refused_statement(statement) {
            Some(what) => self.refuse(statement, what),
            None => walk_stmt(self, statement),
        }
    }

    fn visit_expr(&mut self, expression: &Expr) {
        match refused_expression(expression) {
            Some(what) => self.refuse(expression, what),
            None => walk_expr(self, expression),
        }
    }
}

fn refused_statement(statement: &Stmt) -> Option<&'static str> {
    Some(match statement {
        Stmt::FunctionDef(function) if function.is_async => "'async'",
        Stmt::FunctionDef(function) => refused_parameters(&function.parameters)?,
        Stmt::For(each) if each.is_async => "'async'",
        Stmt::AugAssign(change) if change.op == Operator::MatMult => "'@='",
        Stmt::Nonlocal(_) => "'nonlocal'",
        Stmt::With(_) => "'with'",
        Stmt::Raise(_) => "'raise'; write 'assert condition, \"message\"'",
        Stmt::Try(_) => "'try'",
        Stmt::TypeAlias(_) => "'type'",
        _ => return None,
    })
}

fn refused_parameters(parameters: &Parameters) -> Option<&'static str> {
    let is_plain = parameters.len() == parameters.args.len();
    (!is_plain).then_some("'*', '**' or '/' among a function's parameters")
}

fn refused_expression(expression: &Expr) -> Option<&'static str> {
    Some(match expression {
        Expr::Named(_) => "':='",
        Expr::Dict(dict) if dict.items.iter().any(|item| item.key.is_none()) => "'**' to unpack",
        Expr::Await(_) => "'await'",
        Expr::Yield(_) | Expr::YieldFrom(_) => "'yield'",
        Expr::TString(_) => "t-strings",
        Expr::BytesLiteral(_) => "bytes",
        Expr::Starred(_) => "'*' to unpack; write out the parts, as in f(pair[0], pair[1])",
        Expr::BinOp(sum) if sum.op == Operator::MatMult => "'@'; write a.dot(b)",
        Expr::NumberLiteral(number) if matches!(number.value, Number::Complex { .. }) => {
            "complex numbers"
        }
        Expr::Lambda(lambda) => refused_parameters(lambda.parameters.as_deref()?)?,
        Expr::Call(call) if call.arguments.keywords.iter().any(|keyword| keyword.arg.is_none()) => {
            "'**' to unpack"
        }
        Expr::Generator(each) if each.generators.iter().any(|clause| clause.is_async) => "'async'",
        Expr::ListComp(each) if each.generators.iter().any(|clause| clause.is_async) => "'async'",
        _ => return None,
    })
}
