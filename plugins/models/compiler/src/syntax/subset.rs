//! The parts of Python that models cannot use, each refused by name.

use ruff_python_ast::visitor::{Visitor, walk_expr, walk_stmt};
use ruff_python_ast::{Expr, Number, Operator, Parameters, Stmt};
use ruff_text_size::Ranged;

use crate::mistake::{Checked, Mistake};

pub(super) fn check(body: &[Stmt]) -> Checked<()> {
    let mut search = Search(None);
    search.visit_body(body);
    search.0.map_or(Ok(()), Err)
}

/// A visitor that holds the first mistake that it has found.
struct Search(Option<Box<Mistake>>);

impl Search {
    fn refuse(&mut self, place: impl Ranged, what: &str) {
        self.0.get_or_insert_with(|| Mistake::new(place, format!("a model cannot use {what}")));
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

const IMPORTS: &str =
    "'import', but for 'from biotope import *', which brings sin, sqrt, uniform and the rest";

fn refused_statement(statement: &Stmt) -> Option<&'static str> {
    Some(match statement {
        Stmt::Import(_) => IMPORTS,
        Stmt::ImportFrom(import) => {
            let is_known = matches!(import.module.as_deref(), Some("biotope" | "__future__"));
            (!is_known || import.level > 0).then_some(IMPORTS)?
        }
        Stmt::FunctionDef(function) if function.is_async => "'async'",
        Stmt::FunctionDef(function) => refused_parameters(&function.parameters)?,
        Stmt::For(each) if each.is_async => "'async'",
        Stmt::For(each) if !each.orelse.is_empty() => "'else' after a 'for' loop",
        Stmt::While(repeat) if !repeat.orelse.is_empty() => "'else' after a 'while' loop",
        Stmt::AugAssign(change) if change.op == Operator::MatMult => "'@='",
        Stmt::Global(_) => "'global'; keep what changes in a field of an agent or a cell",
        Stmt::Nonlocal(_) => "'nonlocal'",
        Stmt::Delete(_) => "'del'; an agent leaves by self.die()",
        Stmt::With(_) => "'with'",
        Stmt::Match(_) => "'match'; write 'if' and 'elif'",
        Stmt::Raise(_) => "'raise'",
        Stmt::Try(_) => "'try'",
        Stmt::Assert(_) => "'assert'",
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
        Expr::Dict(_) | Expr::DictComp(_) => "dictionaries",
        Expr::Set(_) | Expr::SetComp(_) => "sets; write a tuple, such as (1, 2)",
        Expr::Await(_) => "'await'",
        Expr::Yield(_) | Expr::YieldFrom(_) => "'yield'",
        Expr::FString(_) | Expr::TString(_) => "f-strings",
        Expr::BytesLiteral(_) => "bytes",
        Expr::Starred(_) => "'*' to unpack",
        Expr::Slice(_) => "slices",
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
