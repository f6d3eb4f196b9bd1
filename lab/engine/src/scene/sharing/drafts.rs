//! Removes from a script the texts that never ran, and the comments that were later deleted.
//!
//! An editor sends its text to the run whenever the typing pauses, so the log holds every draft. A
//! text that was replaced at the same step never took a step. It may still have had an effect, as
//! when it removed a field and so reset it. The run is therefore replayed up to that step and
//! forked, and a draft is dropped only if the fork ends in the same state without it. Drafts are
//! tried all at once, and then by bisection.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use crate::params::{Control, Driver, Value};
use crate::{Command, Digest, Error, Logged, Result, Run, Scene, Setup, Workers};

/// The most forks that are tried for the drafts of one step. Any drafts left by then are kept.
const MAX_TRIALS: usize = 200;

/// Finds the byte ranges of the comments in a text.
type FindComments = fn(&str) -> Vec<Range<usize>>;

/// The text that a command replaces: the model's source, or the parameter with this index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Document {
    Source,
    Param(usize),
}

/// Everything that decides how a run goes on: its state, values and drivers.
type Fingerprint = (Digest, Vec<Value>, Vec<Option<Driver>>);

impl Setup {
    /// Removes the texts that never ran and the comments that were deleted, and leaves the files
    /// whole. The result gives the same run.
    pub fn without_drafts(mut self, workers: &Workers) -> Result<Self> {
        if let Some(direct) = self.starting_from_last_texts() {
            let [original, shorter] = [&self, &direct].map(|setup| {
                Run::new(setup.clone(), workers).and_then(|mut run| fingerprint(&mut run))
            });
            if shorter == Ok(original?) {
                self = direct;
            }
        }
        let script = self.script_without_drafts(workers);
        workers.interrupt().report_progress(None);
        self.script = script?.into();
        self.without_deleted_comments()
    }

    /// A set-up that starts from the texts that step 0 ends with, or `None` if that step changes no
    /// text. The caller must check that it gives the same run.
    fn starting_from_last_texts(&self) -> Option<Self> {
        let replacement = |logged| Some((document(logged, &self.scene)?, logged));
        let last = BTreeMap::from_iter(self.opening_commands().iter().filter_map(replacement));
        let mut direct = (!last.is_empty()).then(|| self.starting_from_edits())?.ok()?;
        for logged in last.into_values() {
            if let Command::Set { name, value } = &logged.command {
                direct.set(name, value.clone()).ok()?;
            }
        }
        Some(direct)
    }

    fn script_without_drafts(&self, workers: &Workers) -> Result<Vec<Logged>> {
        let groups = || self.script.chunk_by(|one, next| one.step == next.step);
        let with_drafts = groups().filter(|group| !drafts_in(group, &self.scene).is_empty());
        let Some(last_step) = with_drafts.last().map(|group| group[0].step) else {
            return Ok(self.script.to_vec());
        };
        let (mut run, mut script) = (Run::new(self.unscripted(), workers)?, Vec::new());
        for group in groups() {
            let step = group[0].step;
            if step > last_step {
                script.extend_from_slice(group);
                continue;
            }
            while run.steps() < step {
                let progress = format!("removing drafts, at step {} of {last_step}", run.steps());
                workers.interrupt().report_progress(Some(progress));
                run.replay_to(run.steps() + 1)?;
            }
            let drafts = drafts_in(group, &self.scene);
            let before = (!drafts.is_empty()).then(|| run.fork()).transpose()?;
            group.iter().try_for_each(|logged| run.apply(logged.command.clone()))?;
            script.extend(match before {
                Some(before) => needed_commands(group, &drafts, &before, &fingerprint(&mut run)?)?,
                None => group.to_vec(),
            });
        }
        Ok(script)
    }

    /// Empties each comment of an earlier text that the last text of its document does not have.
    fn without_deleted_comments(mut self) -> Result<Self> {
        let scene = self.scene.clone();
        let source = scene.files.source.iter();
        let source = source.map(|source| (Document::Source, source.language.comments));
        let params = scene.parameters.comments.iter();
        for (wanted, find) in
            source.chain(params.map(|&(index, find)| (Document::Param(index), find)))
        {
            let texts = Arc::make_mut(&mut self.script).iter_mut();
            let texts = texts.filter(|logged| document(logged, &scene) == Some(wanted));
            let mut texts = Vec::from_iter(texts.filter_map(|logged| match &mut logged.command {
                Command::Edit { source: text } | Command::Set { value: Value::Text(text), .. } => {
                    Some(text)
                }
                _ => None,
            }));
            let Some(last) = texts.pop() else {
                continue;
            };
            let last = last.clone();
            let kept: HashSet<&str> = find(&last).into_iter().map(|span| &last[span]).collect();
            texts.into_iter().for_each(|text| *text = erase_comments(text, find, &kept));
            match wanted {
                Document::Source => {
                    let text = erase_comments(scene.source().unwrap_or_default(), find, &kept);
                    if scene.source() != Some(&text) {
                        self.scene = self.edited(&text)?.scene;
                    }
                }
                Document::Param(index) => {
                    let text = erase_comments(&self.values[index].to_string(), find, &kept);
                    self.values[index] = text.into();
                }
            }
        }
        Ok(self)
    }
}

/// The document whose text a command replaces, if any.
fn document(logged: &Logged, scene: &Scene) -> Option<Document> {
    match &logged.command {
        Command::Edit { .. } => Some(Document::Source),
        Command::Set { name, .. } => {
            let index = scene.find_param(name).ok()?;
            (scene.specs()[index].control == Control::Editor).then_some(Document::Param(index))
        }
        _ => None,
    }
}

/// The indices, in ascending order, of the commands in `group` whose text a later one replaces.
fn drafts_in(group: &[Logged], scene: &Scene) -> Vec<usize> {
    let mut replaced = HashSet::new();
    let is_draft =
        |&index: &usize| document(&group[index], scene).is_some_and(|own| !replaced.insert(own));
    let mut drafts = Vec::from_iter((0..group.len()).rev().filter(is_draft));
    drafts.reverse();
    drafts
}

/// The commands of `group`, without those `drafts` that are not needed to take the run `before` to
/// the fingerprint `after`. A draft that is needed gives way to the step's last text, if that has the
/// same effect, as when both add a slider that a command between them sets.
fn needed_commands(
    group: &[Logged],
    drafts: &[usize],
    before: &Run,
    after: &Fingerprint,
) -> Result<Vec<Logged>> {
    let gives_same_run = |commands: &[Option<&Logged>]| {
        let mut fork = before.fork()?;
        let applied =
            commands.iter().flatten().try_for_each(|logged| fork.apply(logged.command.clone()));
        let is_same = applied.and_then(|()| fingerprint(&mut fork)).as_ref() == Ok(after);
        if before.interrupt().is_raised() { Err(Error::Interrupted) } else { Ok(is_same) }
    };
    let mut commands = Vec::from_iter(group.iter().map(Some));
    let mut candidates = vec![drafts];
    for _ in 0..MAX_TRIALS {
        let Some(batch) = candidates.pop() else {
            break;
        };
        batch.iter().for_each(|&index| commands[index] = None);
        if gives_same_run(&commands)? {
            continue;
        } else if let &[index] = batch {
            let own = document(&group[index], before.scene());
            commands[index] = group.iter().rfind(|logged| document(logged, before.scene()) == own);
            if gives_same_run(&commands)? {
                continue;
            }
        } else {
            let (earlier, later) = batch.split_at(batch.len() / 2);
            candidates.extend([later, earlier]);
        }
        batch.iter().for_each(|&index| commands[index] = Some(&group[index]));
    }
    Ok(commands.into_iter().flatten().cloned().collect())
}

fn fingerprint(run: &mut Run) -> Result<Fingerprint> {
    Ok((run.digest()?, run.setup().values.clone(), run.setup().drivers.clone()))
}

/// Removes the comments of `text` that are not in `kept`. Their line breaks stay, so that an error
/// still names the same line.
fn erase_comments(text: &str, find: FindComments, kept: &HashSet<&str>) -> String {
    let (mut erased, mut position) = (String::new(), 0);
    for span in find(text).into_iter().filter(|span| !kept.contains(&text[span.clone()])) {
        erased.push_str(&text[position..span.start]);
        erased.extend(text[span.clone()].matches('\n'));
        position = span.end;
    }
    erased + &text[position..]
}
