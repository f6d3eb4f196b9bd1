//! A scene's parameters: their declarations, validators, presets and library.

use std::ops::{Range, RangeInclusive};

use bevy_ecs::prelude::*;

use super::Scene;
use super::library::{Item, Library};
use crate::params::{Driver, Kind, Params, Spec, Value};
use crate::{CowStr, Error, Result, find_by_name, refuse};

/// The part of a [`Scene`] that declares its parameters. A `usize` is an index into `specs`.
#[derive(Default)]
pub(crate) struct Parameters {
    pub specs: Vec<Spec>,
    /// For each spec, the function that writes a validated value into a run's world.
    pub setters: Vec<Box<dyn Fn(&mut World, &Value) + Send + Sync>>,
    /// Functions that insert the resources which the setters write to.
    pub resources: Vec<Box<dyn Fn(&mut World) + Send + Sync>>,
    pub presets: Vec<Preset>,
    /// Validators of text parameters, each of which returns the value's canonical spelling.
    pub checks: Vec<(usize, fn(&str) -> Result<String>)>,
    /// Validators of parameters that hold source text, whose errors have a location.
    pub parsers: Vec<(usize, fn(&str) -> Result<()>)>,
    /// For parameters whose source text may have comments, the function that finds those.
    pub comments: Vec<(usize, fn(&str) -> Vec<Range<usize>>)>,
    pub library: Option<Library>,
    pub dependencies: Vec<Dependency>,
}

/// States that a parameter has an effect only while another has one of some values.
pub(crate) struct Dependency {
    pub param: usize,
    pub switch: usize,
    /// The values of `switch`, as text, that enable `param`.
    pub values: &'static [&'static str],
}

/// A named set of parameter values that shows something of interest.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Preset {
    /// The preset's name on the command line and in files.
    pub name: CowStr,
    /// The preset's [label](Scene::label) in the window, if that does not follow from its name.
    pub label: Option<CowStr>,
    /// What the preset shows.
    pub doc: CowStr,
    /// The parameters that the preset changes, as [`Setup::set`](crate::Setup::set) takes them.
    pub values: Vec<(CowStr, Value)>,
    /// The names of the default overlays that the preset switches off.
    pub hidden: Vec<CowStr>,
}

impl Scene {
    /// Declares the fields of a resource as parameters. Their values in `defaults` are this scene's
    /// defaults.
    pub fn params<P: Params>(mut self, defaults: P) -> Self {
        for field in defaults.fields() {
            let (spec, write) = field.into_parts();
            self.assert_declarable(&spec);
            self =
                self.param(spec, move |world, value| write(&mut world.resource_mut::<P>(), value));
        }
        self.resource(defaults)
    }

    /// Declares a single parameter, whose values `write` stores in the world. For compilers.
    #[doc(hidden)]
    pub fn param(
        mut self,
        spec: Spec,
        write: impl Fn(&mut World, &Value) + Send + Sync + 'static,
    ) -> Self {
        self.parameters.specs.push(spec);
        self.parameters.setters.push(Box::new(write));
        self
    }

    /// Adds a resource that each run has before any parameter is written. For compilers.
    #[doc(hidden)]
    pub fn resource(mut self, resource: impl Resource + Clone) -> Self {
        let insert = move |world: &mut World| world.insert_resource(resource.clone());
        self.parameters.resources.push(Box::new(insert));
        self
    }

    /// Overrides the slider range of a parameter that several scenes share.
    pub fn slider(mut self, name: &str, range: RangeInclusive<f64>) -> Self {
        self.spec_mut(name).slider = Some(range);
        self
    }

    /// Overrides the hard limits of a parameter that several scenes share.
    pub fn limits(mut self, name: &str, range: RangeInclusive<f64>) -> Self {
        self.spec_mut(name).limits = Some(range);
        self
    }

    /// Declares that `params` have an effect only while the parameter `switch` has one of `values`.
    /// The inspector hides them at other times.
    pub fn only_when(
        mut self,
        switch: &str,
        values: &'static [&'static str],
        params: &[&str],
    ) -> Self {
        for param in params {
            let (param, switch) = (self.declared(param), self.declared(switch));
            self.parameters.dependencies.push(Dependency { param, switch, values });
        }
        self
    }

    /// Validates the text parameter `name` with `check`, which refuses a value or returns its
    /// canonical spelling.
    pub fn checks(mut self, name: &str, check: fn(&str) -> Result<String>) -> Self {
        let index = self.declared(name);
        self.parameters.checks.push((index, check));
        self
    }

    /// Validates the text parameter `name` with `parse`. The parameter's editor underlines the
    /// [location](Error::location) of any error.
    pub fn parses(mut self, name: &str, parse: fn(&str) -> Result<()>) -> Self {
        let index = self.declared(name);
        self.parameters.parsers.push((index, parse));
        self
    }

    /// Declares that the text parameter `name` may have comments, whose byte ranges `find` returns
    /// in order. Comments that the user deletes are then kept out of shared recipes.
    pub fn has_comments(mut self, name: &str, find: fn(&str) -> Vec<Range<usize>>) -> Self {
        let index = self.declared(name);
        self.parameters.comments.push((index, find));
        self
    }

    /// Makes the text parameter `name` select one of `items`, or of those that an input file adds.
    /// The window offers them in a searchable list.
    pub fn library(mut self, name: &str, items: impl IntoIterator<Item = Item>) -> Self {
        let (param, items) = (self.declared(name), items.into_iter().collect());
        self.parameters.library = Some(Library { param, items });
        self
    }

    /// Adds a preset, written as `name=value` pairs separated by spaces. Put a value that contains
    /// spaces between backticks.
    pub fn preset(self, name: &'static str, doc: &'static str, values: &str) -> Self {
        let parse = |pair: &str| {
            let (key, text) = pair.split_once('=').unwrap_or((pair, ""));
            let (spec, text) = (&self.specs()[self.declared(key)], text.trim_matches('`'));
            let checked = match text.contains(':') && spec.limits.is_some() {
                true => {
                    Driver::parse(text).and_then(|driver| driver.check(spec)).map(|()| text.into())
                }
                false => spec.accept(&text.into()),
            };
            (spec.name.clone(), checked.unwrap_or_else(|error| panic!("preset {name}: {error}")))
        };
        let mut is_quoted = false;
        let pairs = values.split(|character: char| {
            is_quoted ^= character == '`';
            character.is_whitespace() && !is_quoted
        });
        let values = pairs.filter(|pair| !pair.is_empty()).map(parse).collect();
        self.preset_of(name.into(), doc.into(), values)
    }

    /// Adds a preset whose values have already been validated. For compilers.
    #[doc(hidden)]
    pub fn preset_of(mut self, name: CowStr, doc: CowStr, values: Vec<(CowStr, Value)>) -> Self {
        self.parameters.presets.push(Preset { name, label: None, doc, values, hidden: Vec::new() });
        self
    }

    /// Sets the window's label for the preset `name`, which has lost a capital or an accent.
    pub fn label(mut self, name: &str, label: &'static str) -> Self {
        match self.parameters.presets.iter_mut().find(|preset| preset.name == name) {
            Some(preset) => preset.label = Some(label.into()),
            None => panic!("{} has no preset {name}", self.id()),
        }
        self
    }

    /// Makes the most recently added preset switch these overlays off.
    pub fn hide(mut self, overlays: &[&'static str]) -> Self {
        for &name in overlays {
            let is_known = self.overlays().any(|overlay| overlay.name == name);
            assert!(is_known, "{} has no overlay {name}", self.id());
        }
        if let Some(preset) = self.parameters.presets.last_mut() {
            preset.hidden = overlays.iter().map(|&name| name.into()).collect();
        }
        self
    }

    /// The scene's parameters, in order of declaration.
    pub fn specs(&self) -> &[Spec] {
        &self.parameters.specs
    }

    /// The index of the parameter `name` in [`specs`](Self::specs). For an unknown name, the error
    /// suggests any close match.
    pub fn find_param(&self, name: &str) -> Result<usize> {
        find_by_name("parameter", name, self.specs().iter().map(|spec| &*spec.name))
    }

    /// Like [`find_param`](Self::find_param), but refuses a parameter that cannot change during a run.
    pub fn find_live_param(&self, name: &str) -> Result<usize> {
        let index = self.find_param(name)?;
        let spec = &self.specs()[index];
        if !spec.live {
            refuse!("{} cannot change once a run has started; start a new one", spec.name);
        }
        Ok(index)
    }

    /// The scene's presets, in order of declaration.
    pub fn presets(&self) -> &[Preset] {
        &self.parameters.presets
    }

    /// The first error in `text` as a value of the parameter `name`. Returns `None` if the text is
    /// valid, or if the parameter has no [parser](Self::parses).
    pub fn diagnose(&self, name: &str, text: &str) -> Option<Error> {
        let index = self.find_param(name).ok()?;
        self.parameters.parsers.iter().find(|(parsed, _)| *parsed == index)?.1(text).err()
    }

    /// The built-in items of the scene's [library](Self::library).
    pub fn library_items(&self) -> &[Item] {
        self.parameters.library.as_ref().map_or(&[], |library| &library.items)
    }

    /// Whether `param` selects from the scene's [library](Self::library). Selecting an item sets other
    /// parameters, so of several that are given together, this one must be set first.
    pub fn is_library(&self, param: &str) -> bool {
        let library = self.parameters.library.as_ref();
        library.is_some_and(|library| self.find_param(param) == Ok(library.param))
    }

    /// The index of a parameter that a builder method names. An unknown name is a bug, and panics.
    pub(super) fn declared(&self, param: &str) -> usize {
        self.find_param(param).unwrap_or_else(|error| panic!("{}: {error}", self.id()))
    }

    fn assert_declarable(&self, spec: &Spec) {
        let (name, is_number) = (&spec.name, matches!(spec.kind, Kind::Int | Kind::Float));
        assert!(!is_number || spec.limits.is_some(), "{name} needs limits");
        assert!(self.find_param(name).is_err(), "{name} is declared twice");
    }

    fn spec_mut(&mut self, param: &str) -> &mut Spec {
        let index = self.declared(param);
        &mut self.parameters.specs[index]
    }
}
