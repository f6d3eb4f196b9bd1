//! Everything that a run starts from.

use std::sync::Arc;

use super::{Preset, Scene};
use crate::files::{InputFile, Loaded};
use crate::params::Value;
use crate::{Result, Seed, find_by_name, refuse};

/// A scene, a seed, a value for every parameter, and perhaps an input file. Later changes win
/// over earlier ones, and a change that is refused leaves it as it was.
#[derive(Clone)]
pub struct Setup {
    scene: Arc<Scene>,
    /// The run's seed.
    pub seed: u64,
    pub(crate) values: Vec<Value>,
    pub(crate) input: Option<(InputFile, Loaded)>,
}

impl Setup {
    /// The scene with its defaults and seed 1.
    pub fn new(scene: impl Into<Arc<Scene>>) -> Self {
        let scene = scene.into();
        Self {
            seed: Seed::default().0,
            values: scene.specs.iter().map(|spec| spec.default.clone()).collect(),
            input: None,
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

    /// The input file.
    pub fn input(&self) -> Option<&InputFile> {
        self.input.as_ref().map(|(file, _)| file)
    }

    /// Sets a parameter. Text is parsed.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<&mut Self> {
        let index = self.scene.find_param(name)?;
        self.values[index] = self.scene.specs[index].accept(&value.into())?;
        Ok(self)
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
        let Preset { values, .. } = &scene.presets[index];
        for (name, value) in values {
            if !self.input_sets(name) {
                self.set(name, value.clone())?;
            }
        }
        Ok(self)
    }

    /// Returns every parameter to its default, but for those that the input file has set.
    pub fn restore_defaults(&mut self) -> &mut Self {
        for (index, spec) in self.scene.specs.iter().enumerate() {
            if !self.input_sets(spec.name) {
                self.values[index] = spec.default.clone();
            }
        }
        self
    }

    /// Reads the scene's input file, and sets the parameters that follow from it.
    pub fn set_input(&mut self, file: InputFile) -> Result<&mut Self> {
        let Some(reader) = &self.scene.reader else {
            refuse!("{}: {} reads no input file", file.name(), self.scene.id);
        };
        let loaded = (reader.read)(&file).map_err(|error| error.at(file.name()))?;
        let mut changed = self.clone();
        for (name, value) in &loaded.values {
            changed.set(name, value.clone()).map_err(|error| error.at(file.name()))?;
        }
        changed.input = Some((file, loaded));
        *self = changed;
        Ok(self)
    }

    /// Goes without an input file.
    pub fn clear_input(&mut self) -> &mut Self {
        self.input = None;
        self
    }

    fn input_sets(&self, name: &str) -> bool {
        let mut given = self.input.iter().flat_map(|(_, loaded)| &loaded.values);
        given.any(|(other, _)| *other == name)
    }
}
