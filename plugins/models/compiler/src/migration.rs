//! Rewrites a model in version 1 of the language, so that it compiles and does what it did as far as
//! the corrected rules allow.

use ruff_python_ast::{Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::compile::{compile_unit, is_pass};
use crate::lower::Unit;
use crate::mistake::Edit;
use crate::syntax;

/// The most mistakes that are mended. Each needs another compilation.
const MAX_ROUNDS: usize = 300;

/// Migrates the source of a model that was stored in version 1 of the language.
///
/// It adds `@together` to passes with a conflict, and `default=` to reductions that may be empty. It
/// renames methods that were passes, and hides from the lints what they would now refuse. A text with
/// any other mistake is migrated only as far as that.
pub fn migrate(source: &str) -> String {
    let mut source = rename_passes(source);
    for _ in 0..MAX_ROUNDS {
        let mut unit = Unit::default();
        match compile_unit(&source, &mut unit) {
            Ok(_) => return Edit::apply_all(&one_for_each_call(unit), &source),
            Err(mistake) if mistake.migration.is_empty() => break,
            Err(mistake) => source = Edit::apply_all(&mistake.migration, &source),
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

/// Every method whose name started with `step` was a pass. This puts `step_` before such a name,
/// wherever it follows `def` or a dot.
fn rename_passes(source: &str) -> String {
    let Ok(module) = syntax::parse(source) else {
        return source.to_owned();
    };
    let members =
        module.body.iter().filter_map(Stmt::as_class_def_stmt).flat_map(|class| &class.body);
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
    Edit::apply_all(&edits, source)
}
