//! Doing one run of a sweep.

use biotope_engine::{Error, Result, Run, Workers, refuse};

use crate::{Row, Sweep};

impl Sweep {
    /// Does one run. Whatever stops it is in its row, but for an interrupt, which is the error.
    pub fn perform(&self, run: u64, workers: &Workers) -> Result<Row> {
        self.perform_after(&mut None, run, workers)
    }

    /// The same, in the world that the `last` run on these workers has left, if that is quicker.
    pub(crate) fn perform_after(
        &self,
        last: &mut Option<Run>,
        run: u64,
        workers: &Workers,
    ) -> Result<Row> {
        match self.attempt(last, run, workers) {
            Err(Error::Interrupted) => Err(Error::Interrupted),
            Err(error) => Ok(Row::failed(run, &error)),
            row => row,
        }
    }

    fn attempt(&self, last: &mut Option<Run>, number: u64, workers: &Workers) -> Result<Row> {
        let (setup, before) = (self.setup(number)?, last.take().filter(|_| self.saved.is_none()));
        let run = last.insert(match (&self.saved, before) {
            (None, Some(before)) => before.restart(setup)?,
            (None, None) => Run::new(setup, workers)?,
            (Some(saved), _) => {
                let mut run = saved.resume(workers)?;
                run.steer(&setup).map(|()| run)?
            }
        });
        let scene = self.base().scene();
        for _ in 0..self.steps() {
            if workers.interrupt().is_raised() {
                return Err(Error::Interrupted);
            }
            if let Some(until) = self.until()
                && until.holds(&run.metrics_as(scene)?)
            {
                break;
            }
            run.step().map_err(|error| error.at(format!("step {}", run.steps())))?;
        }
        let (readings, digest) = (run.metrics_as(scene)?, run.digest()?.to_string());
        let is_kept = |name: &str| run.scene().metrics().any(|metric| metric.name == name);
        if let Some(lost) = scene.metrics().find(|metric| !is_kept(metric.name)) {
            refuse!("an edit of the model has removed the metric {}", lost.name);
        }
        Ok(Row { run: number, step: run.steps(), digest, readings, error: None })
    }
}
