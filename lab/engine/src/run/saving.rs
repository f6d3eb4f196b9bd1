//! Saving a run to a file and resuming it, along with state digests and scene-specific exports.
//!
//! A save holds the current state, so resuming needs no replay. It also holds the starting set-up,
//! input files and command log, so a resumed run can still be rewound or turned into a recipe.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Run, outcome};
use crate::files::{InputFile, ReaderVersion, SavedFile, Writer, envelope, migration};
use crate::params::{Driver, Value};
use crate::state::State;
use crate::{
    Catalog, Clock, Command, Digest, Error, Logged, Result, Scene, Setup, Workers, refuse,
};

/// The highest step number accepted in a save. Far beyond any real run, and low enough that the
/// clock cannot overflow afterwards.
const LAST_STEP: u64 = u64::MAX / 4;

type NamedValues = BTreeMap<String, Value>;
type NamedDrivers = BTreeMap<String, Driver>;

/// The serialised body of a saved run. A field added in a later version needs `#[serde(default)]`.
#[derive(Serialize, Deserialize)]
struct Saved {
    /// The scene's id.
    scene: String,
    /// For a model, its source text at the start of the run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    /// For a model, its source text after the last edit, if that differs from `source`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    edited_source: Option<String>,
    /// The version of the language that those sources, and the edits among the commands, are in.
    #[serde(default = "migration::first_language_version")]
    language: u64,
    seed: u64,
    step: u64,
    starting_params: NamedValues,
    params: NamedValues,
    #[serde(default)]
    starting_drivers: NamedDrivers,
    #[serde(default)]
    drivers: NamedDrivers,
    input: Option<SavedFile>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    attachments: Vec<SavedFile>,
    /// For a model, the data files that any of its sources reads.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    data: Vec<SavedFile>,
    #[serde(default = "migration::version_of_oldest_saves")]
    reader_version: ReaderVersion,
    log: Vec<Logged>,
    /// Scripted commands that have not been applied yet.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ahead: Vec<Logged>,
    state: State,
}

impl Run {
    /// Hashes the simulation state. Parameters, the seed and the clock are excluded, so equal
    /// states have equal digests however they were reached.
    pub fn digest(&mut self) -> Result<Digest> {
        self.guarded(|run| {
            Digest::of(&run.world, run.scene().instruments.fingerprint.map(|hash| hash(&run.world)))
        })
    }

    /// Whether every number in the simulation state is finite.
    pub fn is_finite(&self) -> bool {
        State::capture(&self.world).is_ok_and(|state| state.check_finite().is_ok())
    }

    /// Writes the whole run to `out`: its set-up, input files, log, remaining script and state.
    pub fn save(&mut self, out: &mut dyn Write) -> Result<()> {
        let [first, last] = [&self.start, &self.current].map(|setup| setup.scene().source());
        let ahead = Vec::from(self.ahead.clone());
        let saved = Saved {
            source: first.map(String::from),
            edited_source: last.filter(|_| last != first).map(String::from),
            state: self.guarded(|run| State::capture(&run.world))?,
            scene: self.scene().id().to_owned(),
            language: migration::LANGUAGE_VERSION,
            seed: self.start.seed,
            step: self.steps(),
            starting_params: named_values(&self.start),
            params: named_values(&self.current),
            starting_drivers: named_drivers(&self.start),
            drivers: named_drivers(&self.current),
            input: self.start.input().map(SavedFile::without_folders),
            data: self
                .start
                .data_files_with(&[&self.log, &ahead])
                .iter()
                .map(SavedFile::of)
                .collect(),
            attachments: (self.start.attachments_with(&[&self.log, &ahead]).into_iter())
                .map(SavedFile::without_folders)
                .collect(),
            reader_version: self.start.reader_version,
            log: self.log.clone(),
            ahead,
        };
        envelope::seal(&saved, out).map_err(Error::failure)
    }

    /// Restores a run from the bytes that [`save`](Self::save) wrote.
    pub fn resume(bytes: &[u8], catalog: &Catalog, workers: &Workers) -> Result<Self> {
        let mut saved: Saved = envelope::open(bytes)?;
        if saved.step > LAST_STEP {
            refuse!("the saved run is at step {}; the limit is {LAST_STEP}", saved.step);
        }
        if saved.source.is_some() {
            let models = migration::ModelMigration::from_version(saved.language, catalog)?;
            saved
                .source
                .iter_mut()
                .chain(&mut saved.edited_source)
                .for_each(|text| models.source(text));
            models.commands(saved.log.iter_mut().chain(&mut saved.ahead));
        }
        let data = SavedFile::into_files(saved.data)?;
        let mut start =
            Setup::new(catalog.scene_or_model(&saved.scene, saved.source.as_deref(), data)?);
        start.scene().repair_saved(
            saved.starting_params.iter_mut().chain(&mut saved.params),
            saved.log.iter_mut().chain(&mut saved.ahead),
        );
        (start.seed, start.is_restoring) = (saved.seed, true);
        start.reader_version = saved.reader_version;
        let input = saved.input.map(SavedFile::into_file).transpose()?;
        start.set_saved_files(
            input.map(|file| file.with_reader_version(saved.reader_version)),
            &SavedFile::into_files(saved.attachments)?,
        )?;
        let mut current =
            saved.edited_source.map_or_else(|| Ok(start.clone()), |text| start.edited(&text))?;
        assign_all(&mut start, saved.starting_params, saved.starting_drivers)?;
        assign_all(&mut current, saved.params, saved.drivers)?;
        (start.is_restoring, current.is_restoring) = (false, false);
        let mut run = Self::empty(current, workers)?;
        run.world.resource_mut::<Clock>().step = saved.step;
        run.restore_state(&saved.state)?;
        run.start = start;
        (run.log, run.ahead) = (saved.log, saved.ahead.into());
        Ok(run)
    }

    /// Checks that a saved run is neither truncated nor corrupted, without restoring it.
    pub fn check_saved(bytes: &[u8]) -> Result<()> {
        envelope::body(bytes).map(drop)
    }

    /// Loads `state` into a run made by `Run::empty`, validates it with the scene's audit systems,
    /// and runs the tuning systems.
    pub(super) fn restore_state(&mut self, state: &State) -> Result<()> {
        self.guarded(|run| {
            state.restore(&mut run.world)?;
            for auditor in &mut run.systems.auditors {
                outcome(auditor.run((), &mut run.world))?;
            }
            run.tune_restored()
        })
    }

    /// Writes the state to `out` in one of the scene's [own formats](crate::Scene::exporters).
    pub fn export(&mut self, writer: Writer, out: &mut dyn Write) -> Result<()> {
        // The extra `Ok` hides a write error from `guarded`, so that it does not end the run.
        self.guarded(|run| Ok((writer.write)(&run.world, out)))?
    }

    /// What has been drawn in this run, as an input file from which a new run can start. Returns
    /// `None` if nothing was drawn, if the drawing is not valid, or if the scene does not
    /// [keep drawings](Scene::keeps_drawing).
    pub fn drawing(&mut self) -> Option<InputFile> {
        let writer = self.scene().editing.drawing_writer?;
        let mut commands = self.log.iter().map(|logged| &logged.command);
        commands
            .find(|command| matches!(command, Command::Tool { .. } | Command::Adjust { .. }))?;
        self.export_as_input(writer).ok()
    }

    /// The state in `writer`'s format, as a file that is named after its subject.
    fn export_as_input(&mut self, writer: Writer) -> Result<InputFile> {
        let mut bytes = Vec::new();
        self.export(writer, &mut bytes)?;
        Ok(InputFile::new(format!("{}.{}", writer.subject, writer.extension), bytes))
    }

    /// Builds a set-up for the scene `next`, whose input file is this run exported by `writer`.
    ///
    /// The set-up inherits the seed, and the value of each live parameter that both scenes declare
    /// identically, unless the file sets that parameter.
    pub fn hand_over(&mut self, writer: Writer, next: Arc<Scene>) -> Result<Setup> {
        let mut setup = Setup::new(next.clone());
        setup.seed = self.current.seed;
        setup.inherit_files_read(&self.current);
        for (spec, value) in self.scene().specs().iter().zip(self.current.values()) {
            if spec.live && next.specs().contains(spec) {
                setup.set(&spec.name, value.clone())?;
            }
        }
        setup.set_input(self.export_as_input(writer)?)?;
        Ok(setup)
    }
}

fn named_values(setup: &Setup) -> NamedValues {
    let names = setup.scene().specs().iter().map(|spec| spec.name.to_string());
    names.zip(setup.values().iter().cloned()).collect()
}

fn named_drivers(setup: &Setup) -> NamedDrivers {
    setup.driven().map(|(name, driver)| (name.to_owned(), driver)).collect()
}

/// Applies saved parameter values, and then saved drivers, to `setup`.
fn assign_all(setup: &mut Setup, values: NamedValues, drivers: NamedDrivers) -> Result<()> {
    setup.set_all(values.iter().map(|(name, value)| (name.as_str(), value.clone())))?;
    for (name, driver) in drivers {
        setup.drive(&name, Some(driver))?;
    }
    Ok(())
}
