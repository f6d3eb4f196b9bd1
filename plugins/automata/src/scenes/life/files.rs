//! Connects the pattern and rule file formats to the `life` scene's input, attachments and exports.

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};

use biotope_engine::files::{InputFile, Loaded, Reader, Sharing, Writer};
use biotope_engine::prelude::*;
use biotope_engine::{Attachable, Attachments, Error, Item, Result, Setup};

use crate::Board;
use crate::life::area::Area;
use crate::life::automaton::{Automaton, is_rule_file};
use crate::life::files::{self, Pattern, gzip, macrocell, rle};
use crate::life::rule::Rule;

/// The name of the input file's pattern in the library.
pub(super) const FILE: &str = "File";

pub(super) fn part(scene: Scene) -> Scene {
    scene.reads(PATTERN).reads(RULE).attaches(RULE_FILES).exports(&EXPORTS)
}

/// The pattern from the input file.
#[derive(Resource, Clone)]
pub(super) struct InputPattern(pub Arc<Pattern>);

const PATTERN: Reader = Reader {
    description: "a Life pattern: RLE, plaintext, Life 1.05 or 1.06, macrocell, MCell, or gzip of one",
    extensions: &["rle", "cells", "lif", "life", "mc", "mcl", "gz"],
    recognises: files::recognises,
    read: |file: &InputFile| {
        let pattern = files::read(file, None)?;
        let item = Item::new(FILE, file.base_name()).setting("rule", pattern.rule.to_string());
        let (notes, embedded) = (pattern.notes.clone(), file_of(&pattern.rule));
        let loaded = Loaded::resource(InputPattern(Arc::new(pattern)));
        Ok(loaded.with_items([item]).noting(notes).attaching(embedded))
    },
    sharing: Sharing {
        description: "the pattern, without comments",
        is_used: Setup::picks_from_input,
        reduce: |file, _| files::comments::without_comments(file),
        ..Sharing::WHOLE
    },
};

const RULE: Reader = Reader {
    description: "a rule in Golly's format",
    extensions: &["rule"],
    recognises: |file| is_rule_file(&file.opening()),
    read: |file: &InputFile| {
        let (file, name) = read_rule(file)?;
        Ok(Loaded::attachment(file).setting("rule", name))
    },
    // A rule file is never the input. It is shared as an attachment.
    sharing: Sharing::WHOLE,
};

const RULE_FILES: Attachable = Attachable {
    param: "rule",
    extension: "rule",
    variable: "BIOTOPE_RULES",
    file_for: |text| (file_name(text), Rule::built_in(text).is_err()),
    accept: |file| read_rule(file).map(|(file, _)| file),
};

/// The name of the `.rule` file for a rule string. A file that redefines a built-in rule has that
/// rule's canonical name.
fn file_name(rule: &str) -> String {
    let usual = Rule::parse(rule).map_or_else(|_| rule.to_owned(), |rule| rule.to_string());
    format!("{}.rule", Rule::name_in(&usual).replace('/', "_"))
}

fn file_of(rule: &Rule) -> Option<InputFile> {
    rule.source().map(|source| InputFile::new(file_name(&rule.to_string()), source))
}

/// Compiles a rule file, and returns the file to store, without its icons, and the rule's name.
fn read_rule(file: &InputFile) -> Result<(InputFile, String)> {
    let rule = Rule::of_automaton(compile(file, None)?);
    Ok((file_of(&rule).unwrap_or_else(|| file.clone()), rule.to_string()))
}

/// Resolves the text of the `rule` parameter, using an attached rule file if there is one.
/// `present` is the board's current rule, which avoids compiling the same file again.
pub(super) fn rule_named(
    text: &str,
    attachments: &Attachments,
    present: Option<&Rule>,
) -> Result<Rule> {
    let present = present.and_then(Rule::automaton);
    let file = attachments.get(&file_name(text)).map(|file| compile(file, present));
    Rule::with_file(text, file.transpose()?)?.defined()
}

/// Compiles a rule file, unless `known` or the most recently compiled rule has the same source. A
/// file is compiled when it is attached, and needed again by each run that starts from it.
fn compile(file: &InputFile, known: Option<&Arc<Automaton>>) -> Result<Arc<Automaton>> {
    static LATEST: Mutex<Option<Arc<Automaton>>> = Mutex::new(None);
    let latest = || LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    let is_same = |automaton: &Arc<Automaton>| {
        automaton.source.as_ref().is_some_and(|source| source.as_bytes() == file.bytes())
    };
    if let Some(same) = known.cloned().filter(is_same).or_else(|| latest().clone().filter(is_same))
    {
        return Ok(same);
    }
    let compiled = Automaton::read(&file.text()?)?;
    Ok(latest().insert(compiled).clone())
}

const EXPORTS: [Writer; 4] = [
    Writer { subject: "pattern", extension: "rle", write: write_rle },
    Writer { subject: "pattern", extension: "mc", write: write_macrocell },
    Writer {
        subject: "pattern",
        extension: "rle.gz",
        write: |world, out| gzip::pack(out, |out| write_rle(world, out)),
    },
    Writer {
        subject: "pattern",
        extension: "mc.gz",
        write: |world, out| gzip::pack(out, |out| write_macrocell(world, out)),
    },
];

/// Exports the board as RLE. Any rule file is appended after the pattern, where other programs have
/// already stopped reading.
fn write_rle(world: &World, out: &mut dyn Write) -> Result<()> {
    let board = world.resource::<Board>();
    let mut text = rle::write(&board.copy(Area::ALL)?, board.rule(), Some(board.generation()))?;
    text.extend(board.rule().source());
    out.write_all(text.as_bytes()).map_err(Error::failure)
}

fn write_macrocell(world: &World, out: &mut dyn Write) -> Result<()> {
    let board = world.resource::<Board>();
    macrocell::write(&board.listing(), board.rule(), board.generation(), out)
}
