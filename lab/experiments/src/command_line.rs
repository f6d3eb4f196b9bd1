//! Formats a set-up as the `biotope` shell command that reproduces it.

use std::path::Path;

use biotope_engine::files::InputFile;
use biotope_engine::{DataFiles, Result, Setup, refuse};

use crate::{Axis, Plan};

/// Maximum length of a command, in bytes. Some terminals truncate a longer pasted line.
const MAX_LENGTH: usize = 4_000;

/// Joins words with spaces, quoting each as needed so that a POSIX shell takes it literally.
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

/// Returns the `biotope run` command for a set-up, with its script and planned end.
///
/// Returns `None` if the command would be too long or unsafe to paste, or if a file that it needs
/// is missing from disk or has changed.
pub fn command_line(setup: &Setup) -> Option<String> {
    build_command(
        "run",
        setup,
        Vec::from_iter(setup.steps.map(|steps| ("--steps", steps.to_string()))),
    )
}

/// Returns the `biotope sweep` command for a set-up and a plan that has no points and no series, or
/// `None` in the cases where there is no `biotope run` command.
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
    build_command("sweep", &setup, axes.chain(counts).chain(until).chain(average).collect())
}

/// Builds the subcommand `verb` with the flags for `setup`, followed by the `extra_flags` flags.
fn build_command(verb: &str, setup: &Setup, extra_flags: Vec<(&str, String)>) -> Option<String> {
    let scene = setup.scene();
    let target = if scene.is_own_model() { model_on_disk(setup)? } else { scene.id().to_owned() };
    let mut words = vec!["biotope".to_owned(), verb.to_owned(), target];
    let mut flag = |name: &str, value: String| match value.starts_with('-') {
        true => words.push(format!("{name}={value}")),
        false => words.extend([name.to_owned(), value]),
    };
    flag("--seed", setup.seed.to_string());
    if let Some(file) = setup.input() {
        flag("--input", unchanged_path(file)?);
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
    extra_flags.into_iter().for_each(|(name, value)| flag(name, value));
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

/// Returns the path of the model's file, if it and the data files beside it are unchanged on disk.
fn model_on_disk(setup: &Setup) -> Option<String> {
    let scene = setup.scene();
    let path = Path::new(scene.source_file()?);
    let names = Vec::from_iter(setup.data_files().iter().map(|file| file.name().to_owned()));
    if !DataFiles::default().beside(path).agrees_with(scene.data()?, &names) {
        return None;
    }
    let file = path.is_file().then(|| InputFile::read(path))?.ok()?;
    (file.text().ok().as_deref() == scene.source()).then(|| unchanged_path(&file))?
}

/// Returns the absolute path of `file`, if the file there still has the same content and encoding.
fn unchanged_path(file: &InputFile) -> Option<String> {
    let path = std::path::absolute(Path::new(file.name())).ok().filter(|path| path.is_file())?;
    let found = InputFile::read(&path).ok()?;
    (found.bytes() == file.bytes() && found.encoding() == file.encoding())
        .then(|| path.to_str().map(String::from))?
}
