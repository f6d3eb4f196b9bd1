//! Everything that a run starts from.

use std::sync::Arc;

use super::{Attachments, Entry, Item, Preset, Scene, library};
use crate::canvas::{Extent, Orbit};
use crate::files::{InputFile, Loaded, ReaderVersion};
use crate::params::{Driver, Spec, Value};
use crate::{Error, Logged, Result, Seed, find_by_name, refuse};

/// A scene, a seed, a value for every parameter, and perhaps an input file. Later changes win
/// over earlier ones, and a change that is refused leaves it as it was.
#[derive(Clone)]
pub struct Setup {
    pub(super) scene: Arc<Scene>,
    /// The run's seed.
    pub seed: u64,
    pub(crate) values: Vec<Value>,
    pub(crate) drivers: Vec<Option<Driver>>,
    pub(crate) input: Option<(InputFile, Loaded)>,
    pub(crate) attachments: Attachments,
    /// The input file, if there is one, has the same.
    pub(crate) reader_version: ReaderVersion,
    /// The overlays that are on, unless they are the scene's usual ones.
    pub(crate) overlays: Option<Vec<&'static str>>,
    pub(crate) view: Option<Extent>,
    pub(crate) orbit: Option<Orbit>,
    pub(crate) script: Arc<Vec<Logged>>,
    /// How far the run is meant to go, if that has been said.
    pub steps: Option<u64>,
}

impl Setup {
    /// The scene with its defaults and seed 1.
    pub fn new(scene: impl Into<Arc<Scene>>) -> Self {
        let scene = scene.into();
        Self {
            seed: Seed::default().0,
            values: scene.specs.iter().map(|spec| spec.default.clone()).collect(),
            drivers: vec![None; scene.specs.len()],
            input: None,
            attachments: Attachments::default(),
            reader_version: ReaderVersion::LATEST,
            overlays: None,
            view: None,
            orbit: None,
            script: Arc::default(),
            steps: None,
            scene,
        }
    }

    /// The scene.
    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    /// Each parameter's value, in the order of [`Scene::specs`].
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// Each parameter's driver, in the same order. It takes the place of the parameter's value.
    pub fn drivers(&self) -> &[Option<Driver>] {
        &self.drivers
    }

    /// The parameters that have drivers, by name.
    pub fn driven(&self) -> impl Iterator<Item = (&'static str, Driver)> {
        let pairs = self.scene.specs.iter().zip(&self.drivers);
        pairs.filter_map(|(spec, driver)| Some((spec.name, (*driver)?)))
    }

    /// The input file.
    pub fn input(&self) -> Option<&InputFile> {
        self.input.as_ref().map(|(file, _)| file)
    }

    /// Whether it holds an input file or an attachment, which no list of values can stand for.
    pub fn has_files(&self) -> bool {
        self.input.is_some() || !self.attachments().is_empty()
    }

    /// Sets a parameter, and stops any driver of it. Text is parsed, and for a number it may
    /// spell a [`Driver`] instead.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<&mut Self> {
        let index = self.scene.find_param(name)?;
        let (spec, value) = (&self.scene.specs[index], value.into());
        if let Some(text) =
            value.as_text().filter(|text| spec.limits.is_some() && text.contains(':'))
        {
            let driver = Driver::parse(text).map_err(|error| error.at(spec.name))?;
            return self.drive(name, Some(driver));
        }
        let (name, mut value) = (spec.name, spec.accept(&value)?);
        if let Some((_, check)) = self.scene.checks.iter().find(|(checked, _)| *checked == index) {
            value = check(&value.to_string()).map_err(|error| error.at(name))?.into();
        }
        if let Some(mistake) = value.as_text().and_then(|text| self.scene.diagnose_at(index, text))
        {
            return Err(Error::from(mistake).at(name));
        }
        self.attach_for(name, &value).map_err(|error| error.at(name))?;
        if self.scene.is_library(name) {
            value = self.pick(&value.to_string()).map_err(|error| error.at(name))?.into();
        }
        (self.values[index], self.drivers[index]) = (value, None);
        Ok(self)
    }

    /// What the scene's [library](Scene::library) offers, the input file's items first.
    pub fn library(&self) -> impl Iterator<Item = &Item> + Clone {
        let given = self.input.iter().flat_map(|(_, loaded)| loaded.items.iter());
        given.chain(self.scene.library.iter().flat_map(|library| library.items.iter()))
    }

    /// Sets the parameters that go with an item, and returns its proper name.
    fn pick(&mut self, name: &str) -> Result<String> {
        let (item, mut changed) = (library::find(name, self.library())?.clone(), self.clone());
        if let Some(flaw) = item.flaw {
            return Err(flaw.at(crate::quoted(&item.name)));
        }
        for (name, value) in item.values {
            changed.set(name, value).map_err(|error| error.at(crate::quoted(&item.name)))?;
        }
        *self = changed;
        Ok(item.name)
    }

    fn library_spec(&self) -> Option<&Spec> {
        self.scene.library.as_ref().map(|library| &self.scene.specs[library.param])
    }

    /// Starts or stops driving a live number.
    pub fn drive(&mut self, name: &str, driver: Option<Driver>) -> Result<&mut Self> {
        let index = self.scene.find_param(name)?;
        driver.map_or(Ok(()), |driver| driver.check(&self.scene.specs[index]))?;
        self.drivers[index] = driver;
        Ok(self)
    }

    /// Sets several parameters. Picking from the library goes first, so that the rest override it.
    pub fn set_all<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<&mut Self> {
        let (mut values, mut changed) = (Vec::from_iter(values), self.clone());
        values.sort_by_key(|(name, _)| !self.scene.is_library(name));
        for (name, value) in values {
            changed.set(name, value)?;
        }
        *self = changed;
        Ok(self)
    }

    /// What must be [set](Self::set), in order, to get these parameters from the defaults and the
    /// input file. A driver is given as text.
    pub fn changes(&self) -> Vec<(&'static str, Value)> {
        let mut plain =
            Self { attachments: self.attachments.clone(), ..Self::new(self.scene.clone()) };
        if let Some((file, loaded)) = self.input.clone() {
            // It has been taken once already.
            let _ = plain.take_input(file, loaded);
        }
        let mut order = Vec::from_iter(self.scene.specs.iter().enumerate());
        order.sort_by_key(|(_, spec)| !self.scene.is_library(spec.name));
        let mut changes = Vec::new();
        for (index, spec) in order {
            let value = self.drivers[index]
                .map_or_else(|| self.values[index].clone(), |driver| driver.to_string().into());
            if value != plain.values[index] {
                let _ = plain.set(spec.name, value.clone());
                changes.push((spec.name, value));
            }
        }
        changes
    }

    /// Sets a parameter from `KEY=VALUE`.
    pub fn assign(&mut self, assignment: &str) -> Result<&mut Self> {
        match assignment.split_once('=') {
            Some((name, value)) => self.set(name, value),
            None => refuse!("{} has no '='; write KEY=VALUE", crate::quoted(assignment)),
        }
    }

    /// Sets the parameters that a preset names, but for those that the input file has set.
    pub fn apply_preset(&mut self, name: &str) -> Result<&mut Self> {
        let scene = self.scene.clone();
        let index = find_by_name("preset", name, scene.presets.iter().map(|preset| preset.name))?;
        let Preset { values, hidden, .. } = &scene.presets[index];
        let shown = scene.overlays().filter(|overlay| overlay.shown).map(|overlay| overlay.name);
        self.overlays = Some(shown.filter(|name| !hidden.contains(name)).collect());
        for (name, value) in values {
            if !self.input_sets(name) {
                self.set(name, value.clone())?;
            }
        }
        Ok(self)
    }

    /// Returns every parameter to its default, but for those that the input file has set.
    pub fn restore_defaults(&mut self) -> &mut Self {
        self.overlays = None;
        if self.input.is_none() {
            self.reader_version = ReaderVersion::LATEST;
        }
        for (index, spec) in self.scene.specs.iter().enumerate() {
            if !self.input_sets(spec.name) {
                (self.values[index], self.drivers[index]) = (spec.default.clone(), None);
            }
        }
        self
    }

    /// Reads the scene's input file, and sets the parameters that follow from it.
    pub fn set_input(&mut self, file: InputFile) -> Result<&mut Self> {
        let mut loaded = self.scene.read_input(&file)?;
        self.look_beside(&file, &mut loaded)?;
        self.take_input(file, loaded)
    }

    pub(super) fn take_input(&mut self, file: InputFile, mut loaded: Loaded) -> Result<&mut Self> {
        let mut changed = self.clone();
        loaded.attachments.drain(..).for_each(|attached| changed.attachments.insert(attached));
        if loaded.is_input {
            changed.input = Some((file.clone(), loaded.clone()));
            changed.reader_version = file.reader_version();
        }
        changed.attach_for_file(&loaded).map_err(|error| error.at(file.name()))?;
        let sound = loaded.items.iter().find(|item| item.flaw.is_none());
        let first = self.library_spec().zip(sound.or(loaded.items.first()));
        let picked = first.map(|(spec, item)| (spec.name, item.name.as_str().into()));
        for (name, value) in picked.into_iter().chain(loaded.values) {
            // One that is already in use is only renewed.
            if !loaded.is_input && self.names_same_file(name, &value) {
                continue;
            }
            changed.set(name, value).map_err(|error| error.at(file.name()))?;
        }
        *self = changed;
        Ok(self)
    }

    /// The rules by which its input file and its parameters are read, if those make any difference.
    pub fn reader_version(&self) -> Option<ReaderVersion> {
        let is_versioned = self.input.as_ref().is_some_and(|(_, loaded)| loaded.is_versioned);
        (is_versioned || self.scene.is_versioned).then_some(self.reader_version)
    }

    /// Reads it again by other rules. Parameters that were set by hand stay.
    pub fn set_reader_version(&mut self, version: ReaderVersion) -> Result<&mut Self> {
        if let Some((file, loaded)) = &self.input
            && file.reader_version() != version
        {
            let (file, mut changed) = (file.clone().with_reader_version(version), self.clone());
            if loaded.is_versioned {
                changed.set_input(file)?.set_all(self.changes())?;
            } else {
                changed.input = Some((file, loaded.clone()));
            }
            *self = changed;
        }
        self.reader_version = version;
        Ok(self)
    }

    /// What the user should know of how the input file was read.
    pub(crate) fn input_notes(&self) -> Vec<String> {
        let Some((file, loaded)) = &self.input else {
            return Vec::new();
        };
        let (version, latest) = (self.reader_version, ReaderVersion::LATEST);
        let outdated = (loaded.is_versioned && version < latest).then(|| {
            format!(
                "It is read as it was when this work was begun, by reader version {version}. New \
                 work from the same file gets version {latest}, which corrects some misreadings."
            )
        });
        let notes = outdated.iter().chain(&loaded.notes);
        notes.map(|note| format!("{}: {note}", file.name())).collect()
    }

    /// Goes without an input file.
    pub fn clear_input(&mut self) -> &mut Self {
        self.input = None;
        let scene = self.scene.clone();
        if let Some(library) = &scene.library
            && library::find(&self.values[library.param].to_string(), self.library()).is_err()
        {
            let spec = &scene.specs[library.param];
            // A scene's default is in its own library.
            let _ = self.set(spec.name, spec.default.clone());
        }
        self
    }

    /// Whether the scene wants to know where the pointer is, with these parameters.
    pub fn follows_pointer(&self) -> bool {
        self.scene.senses_pointer
            || self.scene.pointer_switch.is_some_and(|index| self.is_on(index))
    }

    /// The scene's tools that are of use with these parameters.
    pub fn tools(&self) -> impl Iterator<Item = &Entry> {
        let is_off = |tool: &Entry| {
            self.scene
                .tool_switches
                .iter()
                .any(|&(name, index)| name == tool.name && !self.is_on(index))
        };
        self.scene.tools().filter(move |tool| !is_off(tool))
    }

    /// Whether the parameter at this place in [`Scene::specs`] [has any effect](Scene::only_when).
    pub fn matters(&self, index: usize) -> bool {
        let mut switches = self.scene.param_switches.iter().filter(|switch| switch.0 == index);
        switches.all(|&(_, switch, words)| {
            self.matters(switch) && words.contains(&self.values[switch].to_string().as_str())
        })
    }

    fn is_on(&self, index: usize) -> bool {
        let value = &self.values[index];
        self.drivers[index].is_some()
            || (*value != Value::Bool(false) && value.as_number() != Some(0.0))
    }

    fn input_sets(&self, name: &str) -> bool {
        let mut given = self.input.iter().flat_map(|(_, loaded)| &loaded.values);
        given.any(|(other, _)| *other == name)
    }
}
