//! The effects stage: what a function reads and changes, collected from its IR.

use std::collections::BTreeSet;

use ruff_text_size::TextRange;

use crate::ir::{Effect, FunctionId, Program, Statement, walk};
use crate::layout::POSITION;
use crate::types::{ClassId, Who};
use crate::{Class, Field, FieldType};

/// The side effects of a pass, from which the host decides how to run it.
#[derive(Debug, Clone, Default)]
pub struct Effects {
    /// The classes that the pass searches with `near` or `agents`.
    pub grid_searches: Vec<usize>,
    /// The classes that the pass searches with `nearest`.
    pub tree_searches: Vec<usize>,
    /// The classes whose members may be born or die.
    pub resized: Vec<usize>,
    /// The classes whose positions the pass sets.
    pub repositioned: Vec<usize>,
    /// Whether the pass logs deposits: additions to other members' fields or to model variables,
    /// which are applied after it.
    pub has_deposits: bool,
    /// Whether the pass logs births, which take place after it.
    pub has_deferred_births: bool,
    /// Whether the pass draws shapes.
    pub has_shapes: bool,
    /// Whether the pass logs text, marks of the pen, or samples for a chart.
    pub has_output: bool,
    /// Whether the pass reads the pointer.
    pub senses_pointer: bool,
    pub(crate) uses_random_numbers: bool,
    /// Whether the pass spends fuel, because it has loops or recursion.
    pub uses_fuel: bool,
    pub(crate) uses_arena: bool,
}

impl Effects {
    /// The effects of a function, and of all that it calls or defers.
    pub(crate) fn of(program: &Program, function: FunctionId, classes: &[Class]) -> Self {
        let mut effects = Self::default();
        let add = |classes: &mut Vec<usize>, class| {
            classes.extend((!classes.contains(&class)).then_some(class))
        };
        for id in program.reachable_from(&[function]) {
            walk(&program.functions[id].body, &mut |statement| match *statement {
                Statement::WriteField(word, _)
                    if word.offset == POSITION && classes[word.class].is_of_agents() =>
                {
                    add(&mut effects.repositioned, word.class);
                }
                Statement::Charge(..) => effects.uses_fuel = true,
                Statement::Note(effect, _) => match effect {
                    Effect::SearchesGrid(class) => add(&mut effects.grid_searches, class),
                    Effect::SearchesTree(class) => add(&mut effects.tree_searches, class),
                    Effect::Spawns(class) | Effect::Kills(class) => {
                        add(&mut effects.resized, class)
                    }
                    Effect::Deposits(class, offset) => {
                        effects.has_deposits = true;
                        if offset == POSITION && classes[class].is_of_agents() {
                            add(&mut effects.repositioned, class);
                        }
                    }
                    Effect::DefersBirth(_) => effects.has_deferred_births = true,
                    Effect::DrawsShape => effects.has_shapes = true,
                    Effect::SensesPointer => effects.senses_pointer = true,
                    Effect::DrawsRandomNumber => effects.uses_random_numbers = true,
                    Effect::Allocates => effects.uses_arena = true,
                    Effect::AddsToVariable(_) => effects.has_deposits = true,
                    Effect::WritesOutput => effects.has_output = true,
                    Effect::Counts(_)
                    | Effect::AsksCell(_)
                    | Effect::ReadsVariable(_)
                    | Effect::ReadsOwnLinks(..)
                    | Effect::ChangesOwnLists(_) => {}
                },
                _ => {}
            });
        }
        effects
    }

    /// Whether the pass's members write to a log, whose entries must stay in order of id.
    pub fn has_log(&self) -> bool {
        self.has_deposits || self.has_deferred_births || self.has_shapes || self.has_output
    }
}

/// The reads, writes and other effects of one member's turn in a simultaneous pass, with their
/// places in the source.
#[derive(Default)]
pub(crate) struct Accesses {
    /// The class and offset of each word that is read from a member that may be another.
    pub foreign_reads: Vec<(ClassId, u32, TextRange)>,
    /// The offset of each word that is read from the acting member.
    own_reads: Vec<u32>,
    /// The offset of each word of its own that the acting member writes.
    pub own_writes: Vec<(u32, TextRange)>,
    /// The offset of each word that a recursive function may read from the acting member.
    pub recursive_own_reads: Vec<(u32, TextRange)>,
    pub notes: Vec<(Effect, TextRange)>,
}

impl Accesses {
    pub fn of(program: &Program, function: FunctionId) -> Self {
        let mut accesses = Self::default();
        let mut parts = vec![function];
        let mut visited = 0;
        while let Some(part) = parts.get(visited).map(|&id| &program.functions[id]) {
            walk(&part.body, &mut |statement| match *statement {
                Statement::ReadField(_, word) => {
                    if word.who == Who::Own {
                        accesses.own_reads.push(word.offset);
                    } else {
                        accesses.foreign_reads.push((word.class, word.offset, word.span));
                    }
                    if word.who != Who::Other && part.is_recursive {
                        accesses.recursive_own_reads.push((word.offset, word.span));
                    }
                }
                Statement::WriteField(word, _) => {
                    accesses.own_writes.push((word.offset, word.span))
                }
                Statement::Note(effect, span) => accesses.notes.push((effect, span)),
                Statement::Call { function, .. }
                    if program.functions[function].is_recursive && !parts.contains(&function) =>
                {
                    parts.push(function);
                }
                _ => {}
            });
            visited += 1;
        }
        accesses
    }

    /// The words through which the acting agent reaches other members: the offset of each, the
    /// class of those members, and whether it leads to a list rather than to a block of links.
    pub fn neighbourhoods(&self, class: &Class) -> BTreeSet<(u32, ClassId, bool)> {
        let list = |field: &Field| match &field.kind {
            FieldType::Container { item, .. } if self.own_reads.contains(&field.offset) => {
                let FieldType::Member { class, .. } = **item else { return None };
                Some((field.offset, class, true))
            }
            _ => None,
        };
        let links = self.notes.iter().filter_map(|note| match note.0 {
            Effect::ReadsOwnLinks(class, offset) => Some((offset, class, false)),
            _ => None,
        });
        class.fields.iter().filter_map(list).chain(links).collect()
    }

    /// The offsets of the own containers that are changed in place while others may read them.
    pub fn shared_lists(&self, class: ClassId) -> Vec<u32> {
        let changed = self.notes.iter().fold(0, |words, note| match note.0 {
            Effect::ChangesOwnLists(own) => words | own,
            _ => words,
        });
        let reads = self.foreign_reads.iter().filter(|read| read.0 == class);
        reads.map(|read| read.1).filter(|offset| changed >> (offset / 8) & 1 == 1).collect()
    }

    /// The offsets of the own words that are written while others may read them, in order.
    pub fn shared_writes(&self, class: ClassId) -> Vec<u32> {
        let is_read = |offset: &u32| {
            self.foreign_reads.iter().any(|read| (read.0, read.1) == (class, *offset))
        };
        let mut offsets =
            Vec::from_iter(self.own_writes.iter().map(|write| write.0).filter(is_read));
        offsets.sort_unstable();
        offsets.dedup();
        offsets
    }
}
