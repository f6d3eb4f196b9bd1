//! Conflicts: pairs of actions that make the result of a simultaneous pass differ from what its
//! author is likely to expect, because each member decides on a state that the others change.

use ruff_python_ast::StmtFunctionDef;
use ruff_text_size::TextRange;

use crate::compile::decorate;
use crate::effects::Accesses;
use crate::ir::Effect;
use crate::layout::POSITION;
use crate::mistake::{Checked, Mistake, line_of};
use crate::symbols::Symbols;
use crate::types::ClassId;

/// Refuses the first conflict in a pass that has no decorator.
pub(crate) fn check(
    symbols: &Symbols,
    class: ClassId,
    pass: &StmtFunctionDef,
    accesses: &Accesses,
) -> Checked<()> {
    let Some((span, risk)) = find(symbols, class, accesses) else {
        return Ok(());
    };
    let (name, actor) = (&pass.name, &symbols.outline.classes[class].name);
    let message = format!(
        "{risk}. Write @in_turn above '{name}' so that one {actor} acts at a time, or @together if each is meant to see the state from before the pass"
    );
    let together = decorate(symbols, pass, "together");
    Err(Mistake::new(span, message)
        .with_fix("Add @in_turn", decorate(symbols, pass, "in_turn"))
        .with_fix("Add @together", together.clone())
        .with_migration(together))
}

/// Refuses a simultaneous pass that changes a field of its own, and reads that in a recursive
/// function. The turn holds the new value where no call can see it.
pub(crate) fn check_recursion(
    symbols: &Symbols,
    pass: &StmtFunctionDef,
    accesses: &Accesses,
) -> Checked<()> {
    let is_written = |offset: u32| accesses.own_writes.iter().any(|write| write.0 == offset);
    let Some(&(_, span)) = accesses.recursive_own_reads.iter().find(|read| is_written(read.0))
    else {
        return Ok(());
    };
    let message = format!(
        "a recursive function cannot read a field that '{}' changes while all act at once; write @in_turn above it",
        pass.name
    );
    Err(Mistake::new(span, message).with_fix("Add @in_turn", decorate(symbols, pass, "in_turn")))
}

/// The place of the change in the first conflict, and a sentence that names both lines and the
/// risk.
fn find(symbols: &Symbols, own: ClassId, accesses: &Accesses) -> Option<(TextRange, String)> {
    let (classes, line) =
        (&symbols.outline.classes, |span: TextRange| line_of(span, symbols.source));
    let actor = &classes[own].name;
    let noted =
        |wanted: Effect| accesses.notes.iter().find(|note| note.0 == wanted).map(|note| note.1);
    let moves = |class: ClassId| {
        let own_move = accesses.own_writes.iter().find(|write| class == own && write.0 == POSITION);
        own_move
            .map(|write| write.1)
            .or(noted(Effect::Deposits(class, POSITION)))
            .filter(|_| classes[class].is_of_agents())
    };
    accesses.notes.iter().find_map(|&(effect, span)| match effect {
        Effect::Deposits(class, offset) => {
            let (target, field) = (&classes[class].name, &classes[class].field_at(offset)?.name);
            let read = accesses.foreign_reads.iter().find(|read| (read.0, read.1) == (class, offset));
            let stale_read = read.map(|read| {
                format!(
                    "line {} reads '{field}' of some {target} and line {} changes it, while every {actor} acts at once: all read the old value, so several can take the same {field}",
                    line(read.2), line(span)
                )
            });
            let lost_gift = noted(Effect::Kills(class)).map(|death| {
                format!(
                    "line {} adds to another {target}'s '{field}' and in line {} some {target} dies, while all act at once: what is given to one that dies is lost",
                    line(span), line(death)
                )
            });
            Some((span, stale_read.or(lost_gift)?))
        }
        Effect::AddsToVariable(index) => {
            let (read, name) = (noted(Effect::ReadsVariable(index))?, symbols.variables[index].name);
            Some((span, format!(
                "line {} reads '{name}' and line {} changes it, while every {actor} acts at once: all read the old value, so several can take the same {name}",
                line(read), line(span)
            )))
        }
        Effect::Counts(class) => {
            let (change, name) = (noted(Effect::Spawns(class)).or(noted(Effect::Kills(class)))?, &classes[class].name);
            Some((change, format!(
                "line {} reads len({name}) and line {} changes it, while every {actor} acts at once: all see the old number, so a limit on it can be overshot",
                line(span), line(change)
            )))
        }
        Effect::AsksCell(class) => {
            let (change, name) = (moves(class)?, &classes[class].name);
            Some((change, format!(
                "line {} asks a cell for its agents({name}) and line {} moves some {name}, while all act at once: all see the old places, so several can move into the same empty cell",
                line(span), line(change)
            )))
        }
        _ => None,
    })
}
