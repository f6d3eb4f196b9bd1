//! A set-up as a shell command.

use std::path::Path;

use biotope_engine::files::InputFile;
use biotope_engine::{DataFiles, Result, Setup, refuse};

use crate::{Axis, Plan};

/// Beyond this many bytes some terminals cut a pasted line short.
const MAX_LENGTH: usize = 4_000;

/// Words as a POSIX shell must be given them to take each one as it is.
pub fn shell_words<'a>(words: impl IntoIterator<Item = &'a str>) -> Result<String> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_=.,:/+@".contains(letter);
    let quote = |word: &'a str| match shlex::try_quote(word) {
        // A word that starts with '=' is a command's path in zsh.
        Ok(_) if !word.is_empty() && !word.starts_with('=') && word.chars().all(is_plain) => {
            Ok(word.into())
        }
        Ok(quoted) => Ok(quoted),
        Err(_) => refuse!("a shell command cannot hold a NUL character"),
    };
    Ok(words.into_iter().map(quote).collect::<Result<Vec<_>>>()?.join(" "))
}

/// The `biotope run` command for a set-up, with its script and planned end. There is none if it
/// would be too long or not safe to paste, or if a file or the model is not where it would be looked for.
pub fn command_line(setup: &Setup) -> Option<String> {
    spell("run", setup, Vec::from_iter(setup.steps.map(|steps| ("--steps", steps.to_string()))))
}

/// The `biotope sweep` command for a set-up, with a plan that has no points and no series.
pub fn sweep_command_line(setup: &Setup, plan: &Plan) -> Option<String> {
    // On the command line, `--set` would override what each varied library item sets.
    let mut setup = setup.clone();
    for axis in
        plan.vary.iter().filter_map(|axis| Axis::parse(axis, &setup).ok()).collect::<Vec<_>>()
    {
        if setup.scene().is_library(&axis.name) {
            setup.set(&axis.name, axis.values.first()?.clone()).ok()?;
        }
    }
    let axes = plan.vary.iter().map(|axis| ("--vary", axis.clone()));
    let counts = [("--repeats", plan.repeats), ("--steps", plan.steps)]
        .map(|(flag, n)| (flag, n.to_string()));
    let until = plan.until.iter().map(|until| ("--until", until.clone()));
    let average = plan.average_from.map(|first| ("--average-from", first.to_string()));
    spell("sweep", &setup, axes.chain(counts).chain(until).chain(average).collect())
}

fn spell(verb: &str, setup: &Setup, further: Vec<(&str, String)>) -> Option<String> {
    let scene = setup.scene();
    let target = if scene.is_own_model() { model_on_disk(setup)? } else { scene.id().to_owned() };
    let mut words = vec!["biotope".to_owned(), verb.to_owned(), target];
    let mut flag = |name: &str, value: String| match value.starts_with('-') {
        true => words.push(format!("{name}={value}")),
        false => words.extend([name.to_owned(), value]),
    };
    flag("--seed", setup.seed.to_string());
    if let Some(file) = setup.input() {
        flag("--input", place_on_disk(file)?);
    }
    if !setup.attachments().is_empty() && !finds_attachments(setup) {
        return None;
    }
    if let Some(version) = setup.outdated_reader_version() {
        flag("--reader-version", version.to_string());
    }
    setup.changes().iter().for_each(|(name, value)| flag("--set", format!("{name}={value}")));
    setup.script().iter().take(MAX_LENGTH).for_each(|logged| flag("--do", logged.to_string()));
    if let Some(overlays) = setup.unusual_overlays() {
        flag(
            "--overlays",
            if overlays.is_empty() { "none".to_owned() } else { overlays.join(",") },
        );
    }
    setup.view().iter().for_each(|view| flag("--view", view.to_string()));
    setup.orbit().iter().for_each(|orbit| flag("--orbit", orbit.to_string()));
    further.into_iter().for_each(|(name, value)| flag(name, value));
    let line = shell_words(words.iter().map(String::as_str)).ok()?;
    // A terminal acts on control characters even within quotes.
    (line.len() <= MAX_LENGTH && !line.contains(char::is_control)).then_some(line)
}

/// Whether starting afresh would find the same attachments on disk.
fn finds_attachments(setup: &Setup) -> bool {
    let mut fresh = Setup::new(setup.scene().clone());
    let has_input = setup.input().is_none_or(|file| fresh.set_input(file.clone()).is_ok());
    let contents = |setup: &Setup| {
        Vec::from_iter(setup.attachments().iter().map(|file| file.bytes().to_vec()))
    };
    has_input && fresh.set_all(setup.changes()).is_ok() && contents(&fresh) == contents(setup)
}

/// The path of the model's file, if that and the data files beside it are still as the run has them.
fn model_on_disk(setup: &Setup) -> Option<String> {
    let scene = setup.scene();
    let path = Path::new(scene.source_file()?);
    let names = Vec::from_iter(setup.data_files().iter().map(|file| file.name().to_owned()));
    if !DataFiles::default().beside(path).agrees_with(scene.data()?, &names) {
        return None;
    }
    let file = path.is_file().then(|| InputFile::read(path))?.ok()?;
    (file.text().ok().as_deref() == scene.source()).then(|| place_on_disk(&file))?
}

fn place_on_disk(file: &InputFile) -> Option<String> {
    let path = std::path::absolute(Path::new(file.name())).ok().filter(|path| path.is_file())?;
    let found = InputFile::read(&path).ok()?;
    (found.bytes() == file.bytes() && found.encoding() == file.encoding())
        .then(|| path.to_str().map(String::from))?
}
