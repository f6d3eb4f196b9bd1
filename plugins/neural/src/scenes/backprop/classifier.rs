//! A network together with the meaning of its inputs and outputs, and its JSON import and export.

use std::io::Write;

use biotope_engine::files::{InputFile, Loaded, Reader, Sharing};
use biotope_engine::params::ParamType;
use biotope_engine::prelude::*;
use biotope_engine::{Result, quoted, refuse};
use serde::{Deserialize, Serialize};

use super::dataset::{DataChoice, Dataset};
use crate::scenes::format_sizes;
use crate::{Network, file, is_network_file};

pub(super) const MAX_CLASSES: usize = 100;

/// Standardised inputs are clamped to this magnitude, so that a held-out outlier stays finite.
const MAX_MAGNITUDE: f64 = 1e6;

pub(super) const READER: Reader = Reader {
    description: "a trained network, as JSON",
    extensions: &["json"],
    recognises: |file| is_network_file(file) && file.opening().contains("\"classes\""),
    read,
    sharing: Sharing::WHOLE,
};

/// A network with a feature for each input and a class name for each output.
#[derive(Resource, Clone, Serialize, Deserialize)]
pub(super) struct Classifier {
    pub features: Vec<Feature>,
    pub classes: Vec<String>,
    pub network: Network,
}

/// The classifier that was read from the input file.
#[derive(Resource, Clone)]
pub(super) struct LoadedClassifier(pub Classifier);

/// An input feature, with the statistics that standardise it, in the data's own units.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Feature {
    pub name: String,
    pub mean: f64,
    pub deviation: f64,
    /// The interval of the feature that the plot shows.
    pub range: [f64; 2],
}

impl Feature {
    /// Returns the z-score of `value`, clamped to `MAX_MAGNITUDE`.
    pub fn standardised(&self, value: f64) -> f32 {
        ((value - self.mean) / self.deviation).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE) as f32
    }
}

impl Classifier {
    /// Checks that the features and classes match the network, and that each feature can be
    /// plotted.
    pub fn check(&self) -> Result<()> {
        let sizes = self.network.sizes();
        let (inputs, outputs) = (sizes[0], sizes[sizes.len() - 1]);
        if (self.features.len(), self.classes.len()) != (inputs, outputs) {
            refuse!(
                "the network needs {inputs} features and {outputs} classes, one for each input and output"
            );
        }
        if !(2..=MAX_CLASSES).contains(&outputs) {
            refuse!("there must be 2 to {MAX_CLASSES} classes");
        }
        for feature @ Feature { name, deviation, range: [low, high], .. } in &self.features {
            if !(*deviation > 0.0 && feature.standardised(*low) < feature.standardised(*high)) {
                refuse!(
                    "the feature {} needs a positive deviation and a rising range",
                    quoted(name)
                );
            }
        }
        Ok(())
    }
}

/// What the file holds besides the network.
#[derive(Serialize, Deserialize)]
struct Context {
    classes: Vec<String>,
    /// The bundled dataset on which the network was trained, if any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    dataset: Option<Bundled>,
    features: Vec<Feature>,
}

/// The parameters that generate a bundled dataset.
#[derive(Serialize, Deserialize)]
struct Bundled {
    name: String,
    points: u32,
    noise: f32,
}

pub(super) fn export(world: &World, out: &mut dyn Write) -> Result<()> {
    let Classifier { features, classes, network } = world.resource::<Classifier>().clone();
    let &DataChoice { dataset, points, noise, .. } = world.resource::<DataChoice>();
    let bundled = Bundled { name: dataset.to_value().to_string(), points, noise };
    let dataset = (!matches!(dataset, Dataset::Drawn | Dataset::File)).then_some(bundled);
    file::write(&network, Context { classes, dataset, features }, out)
}

fn read(file: &InputFile) -> Result<Loaded> {
    let (network, Context { classes, dataset, features }) = file::read(&file.text()?)?;
    let classifier = Classifier { features, classes, network };
    classifier.check()?;
    let (sizes, classes) = (classifier.network.sizes(), classifier.classes.len() as i64);
    let loaded = Loaded::resource(LoadedClassifier(classifier.clone()))
        .setting("layers", format_sizes(&sizes[1..sizes.len() - 1]))
        .setting("activation", classifier.network.activation().to_value());
    Ok(match dataset {
        Some(Bundled { name, points, noise }) => loaded
            .setting("dataset", name)
            .setting("points", points.to_value())
            .setting("noise", noise.to_value())
            .setting("classes", classes),
        None => loaded.setting("dataset", "drawn"),
    })
}
