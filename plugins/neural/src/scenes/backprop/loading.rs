//! Sets up the `backprop` scene: loads or generates the dataset, and creates a classifier for it.

use biotope_engine::prelude::*;
use biotope_engine::{Notes, Result, refuse};

use super::classifier::{Classifier, LoadedClassifier};
use super::dataset::{DataChoice, Dataset};
use super::examples::{Data, Examples};
use super::sheet::Sheet;
use super::{Design, Progress, extraction, hidden_sizes, shapes};
use crate::Network;

/// Inserts the examples and the classifier. A classifier from the input file is kept if its layers
/// and activation match the parameters; otherwise the weights start at random.
pub(super) fn begin(
    mut commands: Commands,
    (choice, design): (Res<DataChoice>, Res<Design>),
    (sheet, given): (Option<Res<Sheet>>, Option<Res<LoadedClassifier>>),
    random: Random,
    mut notes: ResMut<Notes>,
) -> Outcome {
    let data = match (choice.dataset, &sheet) {
        (Dataset::File, Some(sheet)) => extraction::extract(sheet, &choice.label, &mut notes)
            .map_err(|error| error.in_file(sheet.file.name()))?,
        (Dataset::File, None) => {
            notes.add(
                "There is no CSV file to learn from yet. Give one as the input, or draw points."
                    .to_owned(),
            );
            shapes::data(&choice, &random)
        }
        _ => shapes::data(&choice, &random),
    };
    let mut held_out = data.hold_out(&mut random.stream("hold out", Id(0)));
    if choice.dataset == Dataset::Xor {
        held_out.fill(false);
    }
    let hidden = hidden_sizes(&design.layers)?;
    let kept = given.as_ref().map(|given| &given.0).filter(|given| {
        let sizes = given.network.sizes();
        let fits = sizes[1..sizes.len() - 1] == hidden && given.network.activation() == design.activation;
        if !fits {
            notes.add("The layers or the activation differ from the file's, so the network starts afresh.".to_owned());
        }
        fits
    });
    let classifier = match kept {
        Some(given) => check_compatible(given, &data)?,
        None => {
            let sizes = [&[data.names.len()][..], &hidden, &[data.classes.len()]].concat();
            let mut network = Network::new(&sizes, design.activation)?;
            network.randomise(&mut random.stream("weights", Id(0)));
            Classifier {
                features: data.features(&held_out),
                classes: data.classes.clone(),
                network,
            }
        }
    };
    commands.insert_resource(Examples::new(data, &held_out, &classifier));
    commands.insert_resource(classifier);
    commands.init_resource::<Progress>();
    Ok(())
}

/// Returns a copy of `given`, or an error if the data has rows and differs from it in the number of
/// features or classes.
fn check_compatible(given: &Classifier, data: &Data) -> Result<Classifier> {
    let (own, wanted) =
        ([given.features.len(), given.classes.len()], [data.names.len(), data.classes.len()]);
    if own != wanted && !data.rows.is_empty() {
        refuse!(
            "the file's network has {} inputs and {} classes, but this dataset has {} and {}",
            own[0],
            own[1],
            wanted[0],
            wanted[1]
        );
    }
    Ok(given.clone())
}
