//! Rewrites a model in version 1 of the language, so that it compiles and does what it did as far
//! as the corrected rules allow.

use ruff_python_ast::visitor::{Visitor, walk_expr};
use ruff_python_ast::{Expr, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::compile::{compile_unit, is_pass};
use crate::data::NoData;
use crate::lower::Unit;
use crate::mistake::Edit;
use crate::prelude::name_of;
use crate::symbols::Identifiers;
use crate::syntax;

/// The most mistakes that are mended. Each needs another compilation.
const MAX_ROUNDS: usize = 300;

/// Migrates the source of a model that was stored in version 1 of the language.
///
/// The migration adds `@together` to passes with a conflict, and `default=` to reductions that may
/// be empty. It renames the methods and functions whose status as passes differs between the
/// versions, declares a grid's version 1 world, and rewrites code that the lints would refuse. A
/// text with any other mistake is migrated only as far as that.
pub fn migrate(source: &str) -> String {
    let Ok(module) = syntax::parse(source) else {
        return source.to_owned();
    };
    let edits = [
        rename_passes(source, &module.body),
        rename_helpers(&module.body),
        keep_world(source, &module.body),
    ];
    let mut source = Edit::apply_all(&edits.concat(), source);
    for _ in 0..MAX_ROUNDS {
        let mut unit = Unit::default();
        match compile_unit(&source, &NoData, &mut unit) {
            Ok(_) => return Edit::apply_all(&one_for_each_call(unit), &source),
            Err(first) => {
                let mut all = [&*first].into_iter().chain(&first.others);
                let Some(mistake) = all.find(|own| !own.migration.is_empty()) else {
                    break;
                };
                source = Edit::apply_all(&mistake.migration, &source);
            }
        }
    }
    source
}

/// The edits that add a default, once for each call, although it may have been lowered many times.
fn one_for_each_call(mut unit: Unit) -> Vec<Edit> {
    // The last lowering of a loop has its widest types. An inner call's edits come first.
    unit.old_defaults.reverse();
    unit.old_defaults.sort_by_key(|(call, _)| (call.len(), call.start()));
    unit.old_defaults.dedup_by_key(|(call, _)| *call);
    unit.old_defaults.into_iter().flat_map(|(_, edits)| edits).collect()
}

/// In version 1, every method whose name started with `step` was a pass. This puts `step_` before
/// such a name, wherever it follows `def` or a dot.
fn rename_passes(source: &str, body: &[Stmt]) -> Vec<Edit> {
    let members = body.iter().filter_map(Stmt::as_class_def_stmt).flat_map(|class| &class.body);
    let was_pass =
        |method: &&StmtFunctionDef| method.name.starts_with("step") && !is_pass(&method.name);
    let mut edits = Vec::new();
    for method in members.filter_map(Stmt::as_function_def_stmt).filter(was_pass) {
        let pattern = format!(".{}(", method.name);
        let calls = source.match_indices(&pattern).map(|(at, _)| at + 1);
        for edit in calls.chain([method.name.start().into()]).map(|at| Edit::insert(at, "step_")) {
            edits.extend((!edits.contains(&edit)).then_some(edit));
        }
    }
    edits
}

/// In version 1, no function outside a class was a pass. This puts `do_` before the name of each
/// that would become one.
fn rename_helpers(body: &[Stmt]) -> Vec<Edit> {
    struct Uses<'a>(Vec<&'a str>, Vec<Edit>);
    impl Visitor<'_> for Uses<'_> {
        fn visit_expr(&mut self, expression: &Expr) {
            if self.0.contains(&name_of(expression)) {
                self.1.push(Edit::insert(expression.start(), "do_"));
            }
            walk_expr(self, expression);
        }
    }
    let functions = body.iter().filter_map(Stmt::as_function_def_stmt);
    let helpers = functions.filter(|own| {
        own.name.starts_with("step_") && own.parameters.is_empty() && own.decorator_list.is_empty()
    });
    let (names, edits) =
        helpers.map(|own| (own.name.as_str(), Edit::insert(own.name.start(), "do_"))).unzip();
    let mut uses = Uses(names, edits);
    uses.visit_body(body);
    uses.1
}

/// In version 1, a model with a grid and no `World` had one of 1200 × 700. This declares it before
/// the first class.
fn keep_world(source: &str, body: &[Stmt]) -> Vec<Edit> {
    let mut identifiers = Identifiers::default();
    identifiers.visit_body(body);
    let has = |name: &str| identifiers.names.contains(name);
    let first = body.iter().find(|statement| statement.is_class_def_stmt());
    let Some(first) = first.filter(|_| has("Cell") && !has("World")) else {
        return Vec::new();
    };
    let import = if source.contains("import *") { "" } else { "from biotope import World\n" };
    let name = if has("world") { "whole_world" } else { "world" };
    vec![Edit::insert(first.start(), format!("{import}{name} = World(1200, 700)\n\n\n"))]
}
