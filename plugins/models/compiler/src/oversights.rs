//! Assignments that Python accepts, but that do not change what their author meant them to.

use ruff_python_ast::visitor::{Visitor, walk_expr, walk_stmt};
use ruff_python_ast::{Comprehension, Expr, ExprContext, ExprName, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::mistake::{Checked, Edit, Mistake};
use crate::symbols::{Global, Symbols};
use crate::types::ClassId;

/// Refuses a local variable that is never read, and has the name of a field of `class` or of a
/// variable at the top of the model.
pub(crate) fn check(
    symbols: &Symbols,
    class: Option<ClassId>,
    function: &StmtFunctionDef,
) -> Checked<()> {
    let mut names = Names::default();
    names.visit_body(&function.body);
    let uses = |name: &ExprName| Vec::from_iter(names.all.iter().filter(|own| own.id == name.id));
    let is_unread = |name: &&ExprName| {
        !names.global.contains(&&*name.id)
            && uses(name).iter().all(|own| own.ctx != ExprContext::Load)
    };
    let prefixed = |name: &ExprName, prefix: &str| {
        Vec::from_iter(uses(name).iter().map(|own| Edit::insert(own.start(), prefix)))
    };
    let is_field = |name: &&ExprName| {
        class.is_some_and(|class| symbols.outline.classes[class].field(&name.id).is_some())
    };
    let is_at_top = |name: &&ExprName| {
        matches!(symbols.globals.get(&*name.id), Some(Global::Variable(_) | Global::Constant(_)))
    };
    let (unread, mistake) = if let Some(unread) =
        names.all.iter().copied().filter(is_field).find(is_unread)
    {
        let (name, own) = (&unread.id, function.parameters.args[0].name());
        let message = format!(
            "this sets a variable '{name}' that nothing reads, and not the field; write '{own}.{name}'"
        );
        let fix = prefixed(unread, &format!("{own}."));
        (unread, Mistake::new(unread, message).with_fix(&format!("Write {own}.{name}"), fix))
    } else if let Some(unread) = names.assigned.iter().copied().filter(is_at_top).find(is_unread) {
        let name = &unread.id;
        let message = format!(
            "this sets a variable of this function that nothing reads; to change the model's \
             '{name}', write 'global {name}' at the top of this function"
        );
        (unread, Mistake::new(unread, message))
    } else {
        return Ok(());
    };
    // A parameter of this name would no longer be assigned, which changes nothing.
    Err(mistake.with_migration(prefixed(unread, "unused_")))
}

/// The names in a function's body.
#[derive(Default)]
struct Names<'a> {
    all: Vec<&'a ExprName>,
    /// The names that stand alone before an `=`.
    assigned: Vec<&'a ExprName>,
    /// The names that are declared `global`.
    global: Vec<&'a str>,
}

impl<'a> Visitor<'a> for Names<'a> {
    fn visit_expr(&mut self, expression: &'a Expr) {
        self.all.extend(expression.as_name_expr());
        walk_expr(self, expression);
    }

    /// A loop's variable is given a value by the loop, and need not be read.
    fn visit_comprehension(&mut self, clause: &'a Comprehension) {
        [&clause.iter].into_iter().chain(&clause.ifs).for_each(|part| self.visit_expr(part));
    }

    fn visit_stmt(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::For(each) => {
                self.visit_expr(&each.iter);
                self.visit_body(&each.body);
            }
            Stmt::Global(global) => self.global.extend(global.names.iter().map(|own| own.as_str())),
            Stmt::Assign(assignment) => {
                self.assigned.extend(assignment.targets.iter().filter_map(Expr::as_name_expr));
                walk_stmt(self, statement);
            }
            _ => walk_stmt(self, statement),
        }
    }
}
