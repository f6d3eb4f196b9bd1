//! The `backprop` scene's data, raw and standardised, with the split into training and test rows
//! and the network's loss and accuracy on each.

use std::sync::Mutex;

use biotope_engine::prelude::*;
use biotope_engine::{Column, Result, Stream, Table, refuse};
use serde::{Deserialize, Serialize};

use super::classifier::{Classifier, Feature};
use crate::trainer::{argmax, loss, softmax};
use crate::{Activity, Network};

/// The test set takes one row in this many.
const HELD_OUT_EVERY: usize = 5;

/// Cap on one row's loss, in nats, so that the mean is always finite.
const MAX_LOSS: f32 = 1e6;

/// A labelled dataset in its original units.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Data {
    /// The features' names.
    pub names: Vec<String>,
    pub classes: Vec<String>,
    /// The feature values, in row-major order.
    pub values: Vec<f64>,
    /// Each row's id, which for a file is its line, and its class.
    pub rows: Vec<(u32, u8)>,
    /// The line of each row that was left out, and why.
    pub dropped: Vec<(u32, String)>,
    /// Half the width of the plot, centred on zero, or `None` to fit the plot to the values.
    pub span: Option<f32>,
}

impl Data {
    /// Picks a random fifth of the rows as the test set, stratified by class. Returns a flag per
    /// row.
    pub fn hold_out(&self, stream: &mut Stream) -> Vec<bool> {
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        stream.shuffle(&mut order);
        order.sort_by_key(|&row| self.rows[row].1);
        let mut held_out = vec![false; order.len()];
        order
            .chunks_exact(HELD_OUT_EVERY)
            .for_each(|rows| held_out[rows[HELD_OUT_EVERY - 1]] = true);
        held_out
    }

    /// Computes each feature's statistics. Means and standard deviations come from the training
    /// rows alone, so that nothing leaks from the test set.
    pub fn features(&self, held_out: &[bool]) -> Vec<Feature> {
        let feature = |(column, name): (usize, &String)| {
            let all = self.values.iter().skip(column).step_by(self.names.len()).copied();
            let training =
                all.clone().zip(held_out).filter(|(_, held)| !**held).map(|(value, _)| value);
            let count = training.clone().count().max(1) as f64;
            let mean = training.clone().sum::<f64>() / count;
            let variance =
                training.map(|value| (value - mean) * (value - mean)).sum::<f64>() / count;
            let (low, high) = (all.clone().fold(f64::MAX, f64::min), all.fold(f64::MIN, f64::max));
            let margin = (high - low) * 0.07;
            let range = self
                .span
                .map_or([low - margin, high + margin], |span| [-span, span].map(f64::from));
            let deviation =
                if variance > 0.0 { variance.sqrt() } else { (range[1] - range[0]) / 4.0 };
            Feature { name: name.clone(), mean, deviation, range }
        };
        self.names.iter().enumerate().map(feature).collect()
    }
}

/// The standardised dataset on which the network is trained and tested.
#[derive(Resource, Serialize, Deserialize)]
pub(super) struct Examples {
    /// The number of features in a row.
    width: usize,
    /// The standardised feature values, in row-major order.
    values: Vec<f32>,
    pub rows: Vec<Example>,
    pub dropped: Vec<(u32, String)>,
}

/// A row's id, its class, and whether it is in the test set.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Example {
    id: u32,
    pub class: u8,
    pub is_held_out: bool,
}

impl Examples {
    pub fn new(data: Data, held_out: &[bool], classifier: &Classifier) -> Self {
        let values = data.values.iter().zip(classifier.features.iter().cycle());
        let rows = data.rows.iter().zip(held_out);
        Self {
            width: classifier.features.len(),
            values: values.map(|(&value, feature)| feature.standardised(value)).collect(),
            rows: rows
                .map(|(&(id, class), &is_held_out)| Example { id, class, is_held_out })
                .collect(),
            dropped: data.dropped,
        }
    }

    /// Checks that restored examples match the classifier's features and classes.
    pub fn check(&self, classifier: &Classifier) -> Result<()> {
        let fits = self.width == classifier.features.len()
            && self.values.len() == self.width * self.rows.len()
            && self.rows.iter().all(|row| usize::from(row.class) < classifier.classes.len());
        if !fits {
            refuse!("the saved run's data does not fit its network");
        }
        Ok(())
    }

    pub fn inputs(&self, row: usize) -> &[f32] {
        &self.values[row * self.width..][..self.width]
    }

    /// Appends a row of standardised inputs under the next free id. Every fifth row is held out.
    pub fn add(&mut self, inputs: &[f32], class: u8) {
        let last = [self.rows.last().map(|row| row.id), self.dropped.last().map(|row| row.0)];
        let id = last.into_iter().flatten().max().map_or(0, |id| id.saturating_add(1));
        let is_held_out = (self.rows.len() + 1).is_multiple_of(HELD_OUT_EVERY);
        self.values.extend(inputs);
        self.rows.push(Example { id, class, is_held_out });
    }

    pub fn retain(&mut self, keeps: impl Fn(&[f32]) -> bool) {
        let rows = self.rows.iter().zip(self.values.chunks(self.width));
        let (rows, values): (Vec<Example>, Vec<&[f32]>) =
            rows.filter(|(_, inputs)| keeps(inputs)).unzip();
        (self.rows, self.values) = (rows, values.concat());
    }
}

/// The network's performance on the training and test rows. It is derived, and so is not saved.
#[derive(Resource, Default, Clone, Copy)]
pub(super) struct Score {
    pub training: Performance,
    pub test: Performance,
}

/// The mean loss, in nats, and the fraction of rows that are classified correctly.
#[derive(Default, Clone, Copy)]
pub(super) struct Performance {
    pub loss: f64,
    pub accuracy: f64,
}

/// Running totals over rows. The loss is summed in fixed point, so that the result does not depend
/// on the order in which threads finish.
#[derive(Default, Clone, Copy)]
struct Tally {
    rows: u32,
    correct: u32,
    loss: u128,
}

impl Tally {
    const SCALE: f32 = (1_u64 << 40) as f32;

    fn add(&mut self, other: Self) {
        *self = Self {
            rows: self.rows + other.rows,
            correct: self.correct + other.correct,
            loss: self.loss + other.loss,
        };
    }

    fn performance(self) -> Performance {
        let rows = f64::from(self.rows.max(1));
        Performance {
            loss: self.loss as f64 / f64::from(Self::SCALE) / rows,
            accuracy: f64::from(self.correct) / rows,
        }
    }
}

impl Score {
    /// Evaluates the network on all rows in parallel. With no test rows, the test figures repeat
    /// the training figures. The result is incomplete if the workers are interrupted.
    pub fn of(network: &Network, examples: &Examples, workers: &Workers) -> Self {
        const CHUNK: usize = 256;
        thread_local!(static ACTIVITY: std::cell::RefCell<Activity> = Default::default());
        let total = Mutex::new([Tally::default(); 2]);
        let chunks =
            examples.rows.chunks(CHUNK).zip(examples.values.chunks(CHUNK * examples.width));
        let nanoseconds = examples.rows.len() * network.weights().len() / 3;
        workers.for_each(
            nanoseconds,
            chunks.take_while(|_| !workers.interrupt().is_raised()),
            |(rows, values)| {
                let mut tallies = [Tally::default(); 2];
                ACTIVITY.with_borrow_mut(|activity| {
                    for (row, inputs) in rows.iter().zip(values.chunks(examples.width)) {
                        let (outputs, class) =
                            (network.run(inputs, activity), usize::from(row.class));
                        // `min` also turns NaN into the worst loss.
                        let loss =
                            ((loss(outputs, class).min(MAX_LOSS) * Tally::SCALE) as u64).into();
                        let correct = (argmax(outputs) == class).into();
                        tallies[usize::from(row.is_held_out)].add(Tally { rows: 1, correct, loss });
                    }
                });
                if let Ok(mut total) = total.lock() {
                    total.iter_mut().zip(tallies).for_each(|(total, tally)| total.add(tally));
                }
            },
        );
        let [training, test] = total.into_inner().unwrap_or_default();
        Self {
            training: training.performance(),
            test: if test.rows > 0 { test } else { training }.performance(),
        }
    }
}

/// Builds the table of predictions, with every row including those that were dropped.
pub(super) fn table(examples: Res<Examples>, classifier: Res<Classifier>) -> Table {
    let mut activity = Activity::default();
    let used = examples.rows.iter().enumerate().map(|(number, row)| {
        let mut probabilities =
            classifier.network.run(examples.inputs(number), &mut activity).to_vec();
        softmax(&mut probabilities);
        let (guess, name) =
            (argmax(&probabilities), |class: usize| classifier.classes[class].clone());
        let role = if row.is_held_out { "test" } else { "training" }.to_owned();
        let confidence = Some(probabilities[guess]).filter(|probability| probability.is_finite());
        (
            row.id,
            [
                name(row.class.into()),
                name(guess),
                confidence.map_or_else(String::new, |probability| probability.to_string()),
                role,
            ],
        )
    });
    let dropped = examples.dropped.iter().map(|(line, why)| {
        (*line, [String::new(), String::new(), String::new(), format!("dropped: {why}")])
    });
    let mut rows: Vec<(u32, [String; 4])> = used.chain(dropped).collect();
    rows.sort_by_key(|row| row.0);
    let mut columns = vec![("id", Column::Whole(rows.iter().map(|row| row.0.into()).collect()))];
    for (index, name) in ["label", "predicted", "confidence", "use"].into_iter().enumerate() {
        let cells = rows.iter_mut().map(|row| std::mem::take(&mut row.1[index]));
        columns.push((name, Column::Text(cells.collect())));
    }
    Table::new(columns)
}
