//! A network of several layers learns to tell classes apart.

#[cfg(test)]
mod choice_tests;
mod classifier;
mod columns;
mod dataset;
mod examples;
mod extraction;
mod interpretation;
mod label;
mod loading;
mod migration;
mod notes;
mod picture;
mod roles;
mod shapes;
mod sheet;
#[cfg(test)]
mod tests;

use biotope_engine::files::Writer;
use biotope_engine::prelude::*;
use biotope_engine::restored;
use biotope_engine::{Halt, Notes, Result};
use classifier::Classifier;
use dataset::DataChoice;
use examples::{Examples, Score};
use picture::Axes;
use serde::{Deserialize, Serialize};

use super::{BOARD, PLANE, layer_sizes, spell_sizes};
use crate::{Activation, Network, Trainer};

/// A loss this many times that of a blind guess has diverged.
const DIVERGED: f64 = 50.0;

pub(crate) fn scene() -> Scene {
    Scene::new("backprop", "Backpropagation", "Layers of neurons bend a boundary round any data.")
        .look_for(
            "The large square is what the network would say of every point. Each small square is \
             one neuron's response over the same plane: straight edges in the first layer, \
             combined into curves in the next. Hollow points are held out, to test it.",
        )
        .try_this("Draw points of your own, or open a CSV file of examples. Cut the layers to 3, or raise the learning rate until it breaks.")
        .rule(&[
            "for each {batch_size} rows:",
            "  pass them through the layers",
            "  loss = −log(the chance given to the true class)",
            "  move = {momentum} × move − {learning_rate} × the slope of the loss",
            "  weights += move",
        ])
        .keywords("machine learning deep learning ai mlp gradient descent classifier playground csv")
        .credit("Rumelhart, Hinton and Williams (1986); the two spirals are after Lang and Witbrock (1988).")
        .board(BOARD)
        .build(|app| {
            app.save_resource::<Classifier>("classifier")
                .save_resource::<Examples>("examples")
                .save_resource::<Progress>("progress")
                .init_resource::<Score>();
        })
        .params(DataChoice::default())
        .only_when("dataset", &["circles", "moons", "spirals"], &["points", "noise"])
        .only_when("dataset", &["circles", "spirals", "drawn"], &["classes"])
        .only_when("dataset", &["file"], &["label"])
        .params(Design::default())
        .checks("layers", |text| hidden_sizes(text).map(|sizes| spell_sizes(&sizes)))
        .params(Training::default())
        .params(Axes::default())
        .only_when("dataset", &["file", "drawn"], &["x_axis", "y_axis"])
        .reads(sheet::READER)
        .reads(classifier::READER)
        .exports(&[Writer { subject: "network", extension: "json", write: classifier::export }])
        .spawn(loading::begin)
        .tune(rescore)
        .step(Stage::Decide, train)
        .tool("blue", "Click or drag to add points of the first class.", add_point::<0>)
        .tool("orange", "Click or drag to add points of the second class.", add_point::<1>)
        .tool("green", "Click or drag to add points of the third class.", add_point::<2>)
        .tool("erase", "Click or drag to take points away.", erase)
        .with(picture::picture)
        .metric("loss", "The mean cross-entropy of the training rows, in nats.", |score: Res<Score>| score.training.loss)
        .metric("accuracy", "The share of the training rows that it gets right.", |score: Res<Score>| score.training.accuracy)
        .metric("test_accuracy", "The same for the held-out rows, or the training rows if there are none.", |score: Res<Score>| score.test.accuracy)
        .metric("test_loss", "The loss of those rows. It rises when the network learns the noise.", |score: Res<Score>| score.test.loss)
        .counter("diverged", "1 while training has stopped because the loss ran away.", |progress: Res<Progress>| u64::from(progress.diverged_with.is_some()))
        .counter("rows", "The number of rows in use.", |examples: Res<Examples>| examples.rows.len() as u64)
        .counter("dropped_rows", "The number of the file's rows that were left out.", |examples: Res<Examples>| examples.dropped.len() as u64)
        .plot_together(&["loss", "test_loss"])
        .plot_together(&["accuracy", "test_accuracy"])
        .show(&["loss", "test_loss", "accuracy", "test_accuracy"])
        .table(examples::table)
        .skips("500 epochs", |_| 500)
        .preset("xor", "What one neuron cannot learn, a hidden layer can.", "dataset=xor layers=4")
        .label("xor", "XOR")
        .preset("circles", "A few straight edges make a ring.", "dataset=circles layers=5 learning_rate=0.001")
        .preset("moons", "Rectified neurons give a boundary of straight pieces.", "dataset=moons layers=8,6 activation=relu noise=0.08 learning_rate=0.001")
        .preset("three-arms", "Three classes, and a third layer.", "classes=3 points=600 layers=16,16,12")
        .preset("overfitting", "Few noisy points: the training loss falls while the test loss rises.", "dataset=moons points=80 noise=0.25 layers=16,16,16 learning_rate=0.02")
        .preset("blank", "Draw your own data.", "dataset=drawn classes=3 layers=12,8")
        .thumbnail_at(400)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Network")]
struct Design {
    /// The number of neurons in each hidden layer, such as 8,4. With none, boundaries are straight.
    #[param(default = "16,12".to_owned(), restart)]
    layers: String,
    /// The function that bends each hidden neuron's sum.
    #[param(default = Activation::Tanh, restart)]
    activation: Activation,
}

#[derive(Resource, Params, Clone)]
#[params(group = "Training")]
struct Training {
    /// How far each batch moves the weights.
    #[param(default = 0.01, limits = 0.0..=1e6, slider = 0.0001..=10.0, log)]
    learning_rate: f32,
    /// The share of each move that carries on into the next.
    #[param(default = 0.9, limits = 0.0..=0.999, slider = 0.0..=0.99)]
    momentum: f32,
    /// How many rows are averaged for each move.
    #[param(default = 16, limits = 1..=1_000_000, slider = 1..=512, log, unit = "rows")]
    batch_size: u32,
}

impl Training {
    fn settings(&self) -> [f32; 3] {
        [self.learning_rate, self.momentum, self.batch_size as f32]
    }
}

#[derive(Resource, Default, Serialize, Deserialize)]
struct Progress {
    trainer: Trainer,
    /// The settings under which the loss ran away. Training waits until they change.
    diverged_with: Option<[f32; 3]>,
}

fn hidden_sizes(text: &str) -> Result<Vec<usize>> {
    let is_none = matches!(text.trim(), "0" | "none");
    layer_sizes(if is_none { "" } else { text }, 8, 256)
}

/// How things stood before the epoch, in case it has to be taken back.
#[derive(Default)]
struct Before {
    weights: Vec<f32>,
    trainer: Trainer,
}

impl Before {
    fn keep(&mut self, network: &Network, trainer: &Trainer) {
        self.weights.clear();
        self.weights.extend(network.weights());
        self.trainer.rewind_to(trainer);
    }
}

/// One epoch: every training row once, in a fresh order.
fn train(
    mut classifier: ResMut<Classifier>,
    mut progress: ResMut<Progress>,
    mut score: ResMut<Score>,
    (examples, training, clock): (Res<Examples>, Res<Training>, Res<Clock>),
    (random, workers): (Random, Res<Workers>),
    (mut notes, mut halt): (ResMut<Notes>, ResMut<Halt>),
    (mut order, mut before): (Local<Vec<u32>>, Local<Before>),
) {
    if progress.diverged_with == Some(training.settings()) {
        return;
    }
    let Progress { trainer, diverged_with } = &mut *progress;
    before.keep(&classifier.network, trainer);
    order.clear();
    order.extend((0..).zip(&examples.rows).filter(|(_, row)| !row.is_held_out).map(|(at, _)| at));
    random.stream("order", Id(0)).shuffle(&mut order);
    let is_wanted = || !workers.interrupt().is_raised();
    for batch in order.chunks(training.batch_size as usize).take_while(|_| is_wanted()) {
        for row in batch.iter().map(|&row| row as usize).take_while(|_| is_wanted()) {
            trainer.observe(
                &classifier.network,
                examples.inputs(row),
                examples.rows[row].class.into(),
            );
        }
        trainer.descend(&mut classifier.network, training.learning_rate, training.momentum);
    }

    let after = Score::of(&classifier.network, &examples, &workers);
    let blind_guess = libm::log(classifier.classes.len() as f64);
    let is_sound = classifier.network.weights().iter().all(|weight| weight.abs() < 1e12)
        && after.training.loss <= (DIVERGED * blind_guess).max(score.training.loss);
    if is_sound && is_wanted() {
        (*score, *diverged_with) = (after, None);
        return;
    }
    classifier.network.weights_mut().copy_from_slice(&before.weights);
    if !is_wanted() {
        trainer.rewind_to(&before.trainer);
        return halt.report(Err(biotope_engine::Error::Interrupted));
    }
    *trainer = Trainer::default();
    if diverged_with.replace(training.settings()).is_none() {
        notes.add(format!(
            "The loss diverged in epoch {}. The network is back as it was before that epoch, and \
             training waits for a lower learning_rate or momentum.",
            clock.step + 1
        ));
    }
}

/// Also refuses a saved run whose parts do not fit one another.
fn rescore(
    mut score: ResMut<Score>,
    state: (Option<Res<Classifier>>, Option<Res<Examples>>, Option<Res<Progress>>),
    workers: Res<Workers>,
) -> Outcome {
    let (classifier, examples) = fitting(state)?;
    if examples.is_changed() {
        classifier.check()?;
        examples.check(&classifier)?;
        *score = Score::of(&classifier.network, &examples, &workers.with_own_interrupt());
    }
    Ok(())
}

fn fitting<A, B, C>(
    (classifier, examples, progress): (Option<A>, Option<B>, Option<C>),
) -> Result<(A, B)> {
    restored("network and data", progress.and(classifier.zip(examples)))
}

/// A drag leaves points this far apart, in world units, and erases as far.
const BRUSH: f32 = 16.0;

fn add_point<const CLASS: u8>(
    In(gesture): In<Gesture>,
    mut examples: ResMut<Examples>,
    classifier: Res<Classifier>,
    axes: Res<Axes>,
    mut notes: ResMut<Notes>,
) {
    let slice = axes.slice(&classifier);
    if classifier.features.len() > 2 {
        notes.add("Points can be drawn only in data with one or two features.".to_owned());
    } else if usize::from(CLASS) >= classifier.classes.len() {
        notes.add("This data has only two classes. Set classes to 3 for a third.".to_owned());
    } else if PLANE.contains(gesture.at) {
        let is_near = |row: usize| {
            examples.rows[row].class == CLASS
                && slice.place(examples.inputs(row)).distance(gesture.at) < BRUSH
        };
        let is_crowded = gesture.from.is_some() && (0..examples.rows.len()).any(is_near);
        if !is_crowded && notes.has_room(examples.rows.len(), sheet::MAX_ROWS, "rows") {
            examples.add(slice.inputs_at(slice.plot.point_at(gesture.at), &mut Vec::new()), CLASS);
        }
    }
}

fn erase(
    In(gesture): In<Gesture>,
    mut examples: ResMut<Examples>,
    classifier: Res<Classifier>,
    axes: Res<Axes>,
) {
    let slice = axes.slice(&classifier);
    examples.retain(|inputs| gesture.distance(slice.place(inputs)) > BRUSH);
}
