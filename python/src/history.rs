//! The metrics of every step of a run.
//!
//! Measuring can take as long as stepping, so nothing is recorded until the history is first asked for. The run is then
//! replayed to fill it in, which gives the same bits, and from then on each step is recorded as it is taken.

use std::sync::Arc;

use biotope_engine::{Column, Entry, Logged, Look, Reading, Result, Run, Table};
use biotope_export::distinct_name;

use crate::targets::CATALOG;

/// The saved run that a run was resumed from, and the commands that it has been given since.
pub type Origin = (Arc<[u8]>, Vec<Logged>);

#[derive(Clone, Default)]
pub struct History {
    /// `None` for a run that has started afresh.
    pub origin: Option<Origin>,
    recording: Option<Recording>,
}

#[derive(Clone)]
struct Recording {
    metrics: Vec<Entry>,
    first_step: u64,
    rows: usize,
    /// Row by row.
    readings: Vec<Reading>,
}

impl Recording {
    /// Sets the row of the run's present step.
    fn measure(&mut self, run: &mut Run) -> Result<()> {
        let (row, readings) =
            ((run.steps() - self.first_step) as usize, run.metrics_as(&self.metrics)?);
        self.readings.resize(row * self.metrics.len(), Reading::MISSING);
        self.readings.extend(readings);
        self.rows = row + 1;
        Ok(())
    }
}

impl History {
    pub fn since(origin: Option<Origin>) -> Self {
        Self { origin, recording: None }
    }

    /// Follows a step or a command. If the metrics cannot be had, the recording is dropped, and asking for it again says why.
    pub fn follow(&mut self, run: &mut Run) {
        self.recording.take_if(|recording| recording.measure(run).is_err());
    }

    /// A row for each step up to the run's present one. `progress` gets the steps replayed, and their total.
    pub fn table(&mut self, run: &Run, progress: impl Fn(u64, u64)) -> Result<Table> {
        let names = || run.scene().metrics().map(|metric| &metric.name);
        let known = self
            .recording
            .take()
            .filter(|own| own.metrics.iter().map(|metric| &metric.name).eq(names()));
        let recording = known.map_or_else(|| self.replay(run, progress), Ok)?;
        let Recording { metrics, first_step, rows, readings } = &*self.recording.insert(recording);
        let (mut header, mut columns) =
            (vec!["step".to_owned()], vec![Column::Whole((*first_step..).take(*rows).collect())]);
        for (index, metric) in metrics.iter().enumerate() {
            distinct_name(&metric.name, "_end", &mut header);
            columns.push(Column::of_readings(
                readings[index..].iter().copied().step_by(metrics.len()),
            ));
        }
        Ok(Table::new(header.into_iter().zip(columns)))
    }

    fn replay(&self, run: &Run, progress: impl Fn(u64, u64)) -> Result<Recording> {
        let mut again = match &self.origin {
            None => Run::new(run.recipe(&Look::of(run.setup())), run.workers())?,
            Some((saved, commands)) => {
                let mut again = Run::resume(saved, &CATALOG, run.workers())?;
                again.schedule_all(commands.iter().cloned()).map(|()| again)?
            }
        };
        let (metrics, first_step) = (run.scene().metrics().cloned().collect(), again.steps());
        let mut recording = Recording { metrics, first_step, rows: 0, readings: Vec::new() };
        recording.measure(&mut again)?;
        while again.steps() < run.steps() {
            again.advance(1)?;
            recording.measure(&mut again)?;
            progress(again.steps() - first_step, run.steps() - first_step);
        }
        Ok(recording)
    }
}
