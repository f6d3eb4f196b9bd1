//! Choosing the data, and a network to suit it.

use biotope_engine::prelude::*;
use biotope_engine::{Notes, Result, refuse};

use super::classifier::{Classifier, Given};
use super::examples::{Data, Examples};
use super::sheet::Sheet;
use super::{Design, Progress, hidden_sizes, shapes, sifting};
use crate::Network;

#[derive(Choice, Clone, Copy, PartialEq)]
pub(super) enum Dataset {
    Xor,
    Circles,
    Moons,
    Spirals,
    Drawn,
    File,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Data")]
pub(super) struct Lesson {
    /// What there is to learn. Drawn starts with no points, and File uses the input file.
    #[param(default = Dataset::Spirals, restart)]
    pub dataset: Dataset,
    /// How many points the circles, moons or spirals have.
    #[param(default = 400, limits = 0..=20_000, slider = 10..=5_000, log, restart)]
    pub points: u32,
    /// How far those points stray from their curves; the plane is about 2 wide.
    #[param(default = 0.02, limits = 0.0..=10.0, slider = 0.0..=0.4, restart)]
    pub noise: f32,
    /// How many classes the circles, the spirals or a drawing have.
    #[param(default = 2, limits = 2..=6, restart)]
    pub classes: u8,
    /// The name or number of the file's column that holds the classes. If this is empty, it is the
    /// one with a name such as label, class or species, or else the last.
    #[param(default = String::new(), restart)]
    pub label: String,
}

pub(super) fn begin(
    mut commands: Commands,
    (lesson, design): (Res<Lesson>, Res<Design>),
    (sheet, given): (Option<Res<Sheet>>, Option<Res<Given>>),
    random: Random,
    mut notes: ResMut<Notes>,
) -> Outcome {
    let data = match (lesson.dataset, &sheet) {
        (Dataset::File, Some(sheet)) => sifting::sift(sheet, &lesson.label, &mut notes)
            .map_err(|error| error.at(&sheet.name))?,
        (Dataset::File, None) => {
            notes.add(
                "There is no CSV file to learn from yet. Give one as the input, or draw points."
                    .to_owned(),
            );
            shapes::data(&lesson, &random)
        }
        _ => shapes::data(&lesson, &random),
    };
    let mut held_out = data.hold_out(&mut random.stream("hold out", Id(0)));
    if lesson.dataset == Dataset::Xor {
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
        Some(given) => suited(given, &data)?,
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

fn suited(given: &Classifier, data: &Data) -> Result<Classifier> {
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
