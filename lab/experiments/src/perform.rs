//! Performs a single run of a sweep, and collects its metrics, averages and time series into a row.

use biotope_engine::{Error, Reading, Result, Run, Workers, refuse};

use crate::{Row, Statistics, Sweep};

impl Sweep {
    /// Performs one run. A failure is recorded in the returned row; only an interrupt is an error.
    pub fn perform(&self, run: u64, workers: &Workers) -> Result<Row> {
        self.perform_reusing(&mut None, run, workers)
    }

    /// Performs one run like [`perform`](Self::perform), restarting the `last` run on these workers
    /// so that its world can be reused.
    pub(crate) fn perform_reusing(
        &self,
        last: &mut Option<Run>,
        run: u64,
        workers: &Workers,
    ) -> Result<Row> {
        match self.try_perform(last, run, workers) {
            Err(Error::Interrupted) => Err(Error::Interrupted),
            Err(error) => Ok(Row::failed(run, &error)),
            row => row,
        }
    }

    /// Performs one run, and returns any failure as an error.
    fn try_perform(&self, last: &mut Option<Run>, number: u64, workers: &Workers) -> Result<Row> {
        let (setup, before) = (self.setup(number)?, last.take().filter(|_| self.saved.is_none()));
        let run = last.insert(match (&self.saved, before) {
            (None, Some(before)) => before.restart(setup)?,
            (None, None) => Run::new(setup, workers)?,
            (Some(saved), _) => {
                let mut run = saved.resume(workers)?;
                run.steer(&setup).map(|()| run)?
            }
        });
        self.forward_notes(run);
        let metrics = self.metrics();
        let is_averaged = |step: u64| self.average_from().is_some_and(|first| step >= first);
        let mut averages = Vec::from_iter(metrics.iter().map(|_| Statistics::default()));
        let mut average = |readings: &[Reading]| {
            let known = averages.iter_mut().zip(readings).filter(|(_, own)| !own.is_missing());
            known.for_each(|(own, reading)| own.add(reading.as_f64()));
        };
        let mut series = self.series.blank();
        for _ in 0..self.steps() {
            if workers.interrupt().is_raised() {
                return Err(Error::Interrupted);
            }
            if run.has_ended() {
                break;
            }
            if !self.until().is_empty()
                || is_averaged(run.steps())
                || self.series.is_due(run.steps())
            {
                let readings = run.metrics_as(metrics)?;
                if self.until().iter().any(|until| until.holds(&readings)) {
                    break;
                } else if is_averaged(run.steps()) {
                    average(&readings);
                }
                self.series.record(run.steps(), &readings, &mut series);
            }
            run.step().map_err(|error| error.at(format!("step {}", run.steps())))?;
        }
        let (mut readings, digest) = (run.metrics_as(metrics)?, run.digest()?.to_string());
        let is_kept = |name: &str| run.scene().metrics().any(|metric| metric.name == name);
        if let Some(lost) = metrics.iter().find(|metric| !is_kept(&metric.name)) {
            refuse!("an edit of the model has removed the metric {}", lost.name);
        }
        if is_averaged(run.steps()) {
            average(&readings);
        }
        self.series.record(run.steps(), &readings, &mut series);
        let ended_by = self.records_endings().then(|| run.reason_for_end(self.until(), &readings));
        if self.average_from().is_some() {
            let figures = averages.iter().flat_map(|own| [own.mean(), own.deviation()]);
            readings.extend(figures.map(|figure| figure.map_or(Reading::MISSING, Reading::Real)));
        }
        Ok(Row { run: number, step: run.steps(), ended_by, digest, readings, series, error: None })
    }
}
