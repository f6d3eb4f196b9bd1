//! [`Setup`]: the complete description of how a run starts.
//!
//! The command line, recipes, links and the window all build a set-up and pass it to
//! [`Run::new`](crate::Run::new). Values are validated and files are read as they are set, so
//! starting a run needs no disk access. This module covers parameters, presets and the input file;
//! the modules beside it add further methods.

use std::sync::Arc;

use super::files_read::FilesRead;
use super::parameters::Dependency;
use super::{Attachments, DataFiles, Entry, FileRole, Item, Preset, Scene, library};
use crate::canvas::{Extent, Orbit};
use crate::files::{InputFile, Loaded, Picture, ReaderVersion};
use crate::params::{Driver, Spec, Value};
use crate::{CowStr, Logged, Result, Seed, find_by_name, refuse};

/// Everything that a run starts from: a scene, a seed, a value for every parameter, and optionally
/// an input file and a script of commands.
///
/// Later changes override earlier ones, and a change that fails leaves the set-up as it was.
#[derive(Clone)]
pub struct Setup {
    pub(super) scene: Arc<Scene>,
    /// The seed of all the run's random streams.
    pub seed: u64,
    /// Each parameter's value, in the order of [`Scene::specs`].
    pub(crate) values: Vec<Value>,
    /// Each parameter's driver, if any, in the order of [`Scene::specs`].
    pub(crate) drivers: Vec<Option<Driver>>,
    /// The input file and the result of parsing it.
    pub(crate) input: Option<(InputFile, Loaded)>,
    /// Every file attached so far, including any that are no longer referred to.
    pub(crate) attachments: Attachments,
    /// Every file on disk that this set-up was built from.
    pub(crate) files_read: FilesRead,
    /// Whether a saved run is being restored. It may select a library item that is now refused.
    pub(crate) is_restoring: bool,
    /// The version of the parsing rules. Always equal to the input file's version, if there is one.
    pub(crate) reader_version: ReaderVersion,
    /// The names of the overlays that are shown, or `None` for the scene's defaults.
    pub(crate) overlays: Option<Vec<CowStr>>,
    /// The region of the world to show, or `None` for all of it.
    pub(crate) view: Option<Extent>,
    /// The camera position in a 3D scene, or `None` for the scene's default.
    pub(crate) orbit: Option<Orbit>,
    /// Commands to apply during the run, sorted by step.
    pub(crate) script: Arc<Vec<Logged>>,
    /// The number of steps that the run should take, if specified.
    pub steps: Option<u64>,
}

impl Setup {
    /// Creates a set-up for `scene` with default parameter values and seed 1.
    pub fn new(scene: impl Into<Arc<Scene>>) -> Self {
        let scene = scene.into();
        Self {
            seed: Seed::default().0,
            values: scene.specs().iter().map(|spec| spec.default.clone()).collect(),
            drivers: vec![None; scene.specs().len()],
            input: None,
            attachments: Attachments::default(),
            files_read: FilesRead::default(),
            is_restoring: false,
            reader_version: ReaderVersion::default(),
            overlays: None,
            view: None,
            orbit: None,
            script: Arc::default(),
            steps: None,
            scene,
        }
    }

    /// The scene to be run.
    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    /// Each parameter's value, in the order of [`Scene::specs`].
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// Each parameter's driver, if any, in the order of [`Scene::specs`]. A driver varies its
    /// parameter over time, overriding the value in [`values`](Self::values).
    pub fn drivers(&self) -> &[Option<Driver>] {
        &self.drivers
    }

    /// The value of the parameter at `index` in [`Scene::specs`] as [`set`](Self::set) takes it:
    /// the text form of its driver, if it has one.
    pub fn setting(&self, index: usize) -> Value {
        let driver = self.drivers[index];
        driver.map_or_else(|| self.values[index].clone(), |driver| driver.to_string().into())
    }

    /// The name and driver of each parameter that has a driver.
    pub fn driven(&self) -> impl Iterator<Item = (&str, Driver)> {
        let pairs = self.scene.specs().iter().zip(&self.drivers);
        pairs.filter_map(|(spec, driver)| Some((&*spec.name, (*driver)?)))
    }

    /// The input file, if there is one.
    pub fn input(&self) -> Option<&InputFile> {
        self.input.as_ref().map(|(file, _)| file)
    }

    /// Whether the set-up has an input file, attachments or data files of the user's, and so cannot be
    /// reproduced from parameter values alone.
    pub fn has_files(&self) -> bool {
        self.input.is_some() || !self.attachments().is_empty() || !self.own_data_files().is_empty()
    }

    /// Validates and sets the parameter `name`, removing any driver from it.
    ///
    /// Text is parsed as the parameter's type. For a numeric parameter, text such as
    /// `sine:0.5:2:600` installs a [`Driver`] instead. If the value names a file, that is attached;
    /// if it selects a library item, the item's parameters are set too. The value replaces any that
    /// the script gives the parameter [at step 0](Self::release).
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<&mut Self> {
        if self.opening_commands().is_empty() {
            let index = self.scene.find_param(name)?;
            return self.set_value(index, value.into());
        }
        let mut changed = self.clone();
        let index = changed.release(name)?;
        changed.set_value(index, value.into())?;
        *self = changed;
        Ok(self)
    }

    /// Sets the parameter at `index` in [`Scene::specs`], and leaves the script as it is.
    fn set_value(&mut self, index: usize, value: Value) -> Result<&mut Self> {
        let scene = self.scene.clone();
        let spec = &scene.specs()[index];
        if let Some(text) =
            value.as_text().filter(|text| spec.limits.is_some() && text.contains(':'))
        {
            let driver = Driver::parse(text).map_err(|error| error.at(&spec.name))?;
            return self.drive(&spec.name, Some(driver));
        }
        let (name, mut value) = (&*spec.name, spec.accept(&value)?);
        if let Some((_, check)) =
            self.scene.parameters.checks.iter().find(|(checked, _)| *checked == index)
        {
            value = check(&value.to_string()).map_err(|error| error.at(name))?.into();
        }
        if let Some(error) = value.as_text().and_then(|text| scene.diagnose(name, text)) {
            return Err(error.at(name));
        }
        self.attach_for(name, &value).map_err(|error| error.at(name))?;
        if self.scene.is_library(name) {
            value = self.pick(&value.to_string()).map_err(|error| error.at(name))?.into();
        }
        (self.values[index], self.drivers[index]) = (value, None);
        Ok(self)
    }

    /// The items of the scene's [library](Scene::library), preceded by any from the input file.
    pub fn library(&self) -> impl Iterator<Item = &Item> + Clone {
        let given = self.input.iter().flat_map(|(_, loaded)| loaded.items.iter());
        given.chain(self.scene.parameters.library.iter().flat_map(|library| library.items.iter()))
    }

    /// Whether the selected [library](Self::library) item is one that the input file adds.
    pub fn picks_from_input(&self) -> bool {
        let selected = self.library_spec().and_then(|spec| self.value(&spec.name)?.as_text());
        let mut given = self.input.iter().flat_map(|(_, loaded)| loaded.items.iter());
        given.any(|item| Some(item.name.as_str()) == selected)
    }

    /// Sets the parameters of the library item that `name` selects, all or none, and returns the
    /// item's canonical name.
    fn pick(&mut self, name: &str) -> Result<String> {
        let (item, mut changed) = (library::find(name, self.library())?.clone(), self.clone());
        if let Some(flaw) = item.flaw.filter(|_| !self.is_restoring || item.values.is_empty()) {
            return Err(flaw.at(crate::quoted(&item.name)));
        }
        for (name, value) in item.values {
            changed.set(&name, value).map_err(|error| error.at(crate::quoted(&item.name)))?;
        }
        *self = changed;
        Ok(item.name)
    }

    /// The parameter that selects from the scene's library, if it has one.
    fn library_spec(&self) -> Option<&Spec> {
        self.scene.parameters.library.as_ref().map(|library| &self.scene.specs()[library.param])
    }

    /// Sets the driver of a live numeric parameter, or removes it if `driver` is `None`.
    pub fn drive(&mut self, name: &str, driver: Option<Driver>) -> Result<&mut Self> {
        let index = self.scene.find_param(name)?;
        driver.map_or(Ok(()), |driver| driver.check(&self.scene.specs()[index]))?;
        self.drivers[index] = driver;
        Ok(self)
    }

    /// Sets several parameters, or none if any value is invalid. A library selection is applied
    /// first, so that the other values override those of the item.
    pub fn set_all(
        &mut self,
        values: impl IntoIterator<Item = (impl AsRef<str>, Value)>,
    ) -> Result<&mut Self> {
        let (mut values, mut changed) = (Vec::from_iter(values), self.clone());
        values.sort_by_key(|(name, _)| !self.scene.is_library(name.as_ref()));
        for (name, value) in values {
            changed.set(name.as_ref(), value)?;
        }
        *self = changed;
        Ok(self)
    }

    /// The assignments that reproduce the current parameters when [set](Self::set) in order,
    /// starting from the defaults and the input file. A driver is given in its text form.
    pub fn changes(&self) -> Vec<(&str, Value)> {
        let mut baseline =
            Self { attachments: self.attachments.clone(), ..Self::new(self.scene.clone()) };
        if let Some((file, loaded)) = self.input.clone() {
            // This input has been accepted once already, so no error is expected.
            let _ = baseline.take_input(file, loaded);
        }
        let mut order = Vec::from_iter(self.scene.specs().iter().enumerate());
        order.sort_by_key(|(_, spec)| !self.scene.is_library(&spec.name));
        let mut changes = Vec::new();
        for (index, spec) in order {
            let value = self.setting(index);
            if value != baseline.values[index] {
                // Keep the baseline up to date, since selecting a library item sets other values.
                let _ = baseline.set(&spec.name, value.clone());
                changes.push((&*spec.name, value));
            }
        }
        changes
    }

    /// Sets a parameter from text of the form `KEY=VALUE`.
    pub fn assign(&mut self, assignment: &str) -> Result<&mut Self> {
        self.assign_all([assignment])
    }

    /// Sets several parameters from texts of the form `KEY=VALUE`, as [`set_all`](Self::set_all) does.
    pub fn assign_all<'a>(
        &mut self,
        assignments: impl IntoIterator<Item = &'a str>,
    ) -> Result<&mut Self> {
        let values = assignments.into_iter().map(|text| match text.split_once('=') {
            Some((name, value)) => Ok((name, Value::from(value))),
            None => refuse!("{} has no '='; write KEY=VALUE", crate::quoted(text)),
        });
        self.set_all(values.collect::<Result<Vec<_>>>()?)
    }

    /// Applies the parameter values and overlays of the preset `name`. Parameters that the input
    /// file sets are left unchanged.
    pub fn apply_preset(&mut self, name: &str) -> Result<&mut Self> {
        let scene = self.scene.clone();
        let index = find_by_name(
            "preset",
            name,
            scene.parameters.presets.iter().map(|preset| &*preset.name),
        )?;
        let Preset { values, hidden, .. } = &scene.parameters.presets[index];
        let mut changed = self.clone();
        let shown = scene.overlays().filter(|overlay| overlay.shown).map(|overlay| &overlay.name);
        changed.overlays = Some(shown.filter(|name| !hidden.contains(name)).cloned().collect());
        for (name, value) in values.iter().filter(|(name, _)| !self.input_sets(name)) {
            changed.set(name, value.clone())?;
        }
        *self = changed;
        Ok(self)
    }

    /// Resets the overlays and all parameters to their defaults, except parameters that the input
    /// file sets.
    pub fn restore_defaults(&mut self) -> &mut Self {
        self.overlays = None;
        if self.input.is_none() {
            self.reader_version = ReaderVersion::default();
        }
        for (index, spec) in self.scene.specs().iter().enumerate() {
            if !self.input_sets(&spec.name) {
                (self.values[index], self.drivers[index]) = (spec.default.clone(), None);
            }
        }
        self
    }

    /// Parses `file` as the scene's input and sets the parameters that it specifies. Any
    /// attachments that it needs are looked for in its folder first. For a model, the file replaces one
    /// of its [data files](DataFiles::chosen).
    pub fn set_input(&mut self, file: InputFile) -> Result<&mut Self> {
        if let Some(data) = self.scene.data() {
            let data = data.with([DataFiles::chosen(&file, self.scene.data_names())?]);
            return self
                .replace_data(data)
                .map_err(|error| error.at(format_args!("with {}", file.name())));
        }
        let mut loaded = self.scene.read_input(&file)?;
        self.look_beside(&file, &mut loaded)?;
        self.take_input(file, loaded)
    }

    /// Restores the [defaults that the input file states](Loaded::stating_default). Call it when the
    /// file has been opened in a set-up whose values were chosen for something else.
    pub fn restore_stated_defaults(&mut self) -> Result<&mut Self> {
        let stated = self.input.as_ref().map(|(_, loaded)| loaded.defaults.clone());
        for name in stated.unwrap_or_default() {
            let default = self.scene.specs()[self.scene.find_param(&name)?].default.clone();
            self.set(&name, default)?;
        }
        Ok(self)
    }

    /// Makes a [drawing](crate::Run::drawing) the input file, and selects it from the library. All
    /// other parameters keep their values.
    pub fn set_drawing(&mut self, drawing: InputFile) -> Result<&mut Self> {
        let mut changed = self.clone();
        changed.set_input(drawing)?;
        if let Some(library) = &self.scene.parameters.library {
            self.values[library.param] = changed.values[library.param].clone();
        }
        (self.input, self.reader_version) = (changed.input, changed.reader_version);
        Ok(self)
    }

    /// Whether both set-ups have the same parameter values and drivers.
    pub fn has_same_params(&self, other: &Self) -> bool {
        self.values == other.values && self.drivers == other.drivers
    }

    /// Applies a file that has already been parsed, all or nothing: stores it and its attachments,
    /// selects its first valid library item, and sets its parameters.
    pub(super) fn take_input(&mut self, file: InputFile, mut loaded: Loaded) -> Result<&mut Self> {
        let mut changed = self.clone();
        loaded.attachments.drain(..).for_each(|attached| changed.store_attachment(attached));
        let is_input = loaded.insert.is_some();
        let role = if is_input { FileRole::Input } else { FileRole::Attachment };
        changed.files_read.record(&file, role);
        if is_input {
            changed.input = Some((file.clone(), loaded.clone()));
            changed.reader_version = file.reader_version();
        }
        changed.attach_for_file(&loaded).map_err(|error| error.in_file(file.name()))?;
        let first_valid = loaded.items.iter().find(|item| item.flaw.is_none());
        let first = self.library_spec().zip(first_valid.or(loaded.items.first()));
        let picked = first.map(|(spec, item)| (spec.name.clone(), item.name.as_str().into()));
        for (name, value) in picked.into_iter().chain(loaded.values) {
            // Reloading the attachment that is in use replaces its content but keeps the value.
            if !is_input && self.names_same_file(&name, &value) {
                continue;
            }
            changed.set(&name, value).map_err(|error| error.in_file(file.name()))?;
        }
        *self = changed;
        Ok(self)
    }

    /// Notes for the user on how the input file was interpreted, each prefixed with the file's
    /// name.
    pub(crate) fn input_notes(&self) -> Vec<String> {
        let Some((file, loaded)) = &self.input else {
            return Vec::new();
        };
        let encoding =
            (!Picture::is_any(file) && !file.encoding().starts_with("UTF-")).then(|| {
                format!(
                    "It is read as {}. If its letters look wrong, save it as UTF-8.",
                    file.encoding()
                )
            });
        let notes = self.migration_note().into_iter().chain(encoding).chain(loaded.notes.clone());
        notes.map(|note| format!("{}: {note}", file.name())).collect()
    }

    /// Removes the input file. If the selected library item came from that file, the scene's
    /// default item is selected instead.
    pub fn clear_input(&mut self) -> &mut Self {
        self.input = None;
        let scene = self.scene.clone();
        if let Some(library) = &scene.parameters.library
            && library::find(&self.values[library.param].to_string(), self.library()).is_err()
        {
            let spec = &scene.specs()[library.param];
            // The default item is always in the scene's own library, so no error is expected.
            let _ = self.set(&spec.name, spec.default.clone());
        }
        self
    }

    /// Whether the scene needs the pointer's position, given the current parameter values.
    pub fn follows_pointer(&self) -> bool {
        self.scene.behaviour.senses_pointer
            || self.scene.behaviour.pointer_switch.is_some_and(|index| self.is_on(index))
    }

    /// The scene's tools that are enabled by the current parameter values.
    pub fn tools(&self) -> impl Iterator<Item = &Entry> {
        let is_off = |tool: &Entry| {
            self.scene.editing.tool_switches.iter().filter(|(name, ..)| *name == tool.name).any(
                |&(_, index, value)| match value {
                    Some(value) => self.values[index].to_string() != value,
                    None => !self.is_on(index),
                },
            )
        };
        self.scene.tools().filter(move |tool| !is_off(tool))
    }

    /// Whether the parameter at `index` in [`Scene::specs`] [has any effect](Scene::only_when),
    /// given the values of the parameters that it depends on.
    pub fn matters(&self, index: usize) -> bool {
        let dependencies = self.scene.parameters.dependencies.iter();
        dependencies.filter(|rule| rule.param == index).all(
            |&Dependency { switch, values, .. }| {
                self.matters(switch) && values.contains(&self.values[switch].to_string().as_str())
            },
        )
    }

    /// Whether the parameter at `index` counts as switched on: driven, or neither `false` nor zero.
    fn is_on(&self, index: usize) -> bool {
        let value = &self.values[index];
        self.drivers[index].is_some()
            || (*value != Value::Bool(false) && value.as_number() != Some(0.0))
    }

    /// Whether the input file sets the parameter `name`.
    fn input_sets(&self, name: &str) -> bool {
        let mut given = self.input.iter().flat_map(|(_, loaded)| &loaded.values);
        given.any(|(other, _)| other == name)
    }
}
