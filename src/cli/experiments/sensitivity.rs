//! The `sensitivity` command, which sweeps a Saltelli sample and reports the Sobol indices.

use biotope_engine::Result;
use biotope_engine::files::Target;
use biotope_experiments::{Estimate, Range, Sampling, Sensitivity, Summary, Sweep};

use super::Job;
use super::args::SensitivityArgs;
use super::slurm::{JobArgs, flags};
use crate::cli::terminal::columns;

pub(super) fn analyse(job: &Job, args: &SensitivityArgs, target: Target) -> Result<()> {
    let (mut plan, ranges) =
        (job.plan(target.setup()), Range::parse_all(&args.range, target.setup())?);
    let sample = Sampling::Saltelli.sample(&ranges, args.samples, target.setup().seed);
    plan.points = Some(sample.map_err(|error| error.at("--samples"))?);
    let sweep = job.narrowed(Sweep::new(target, &plan)?);
    let mut summary = Summary::new(sweep.clone());
    let measure =
        summary.find_measure(args.measure.as_deref()).map_err(|error| error.at("--measure"))?;
    job.check_paths(sweep.base(), &None)?;
    job.check_shard_outputs()?;
    if let Some(shards) = job.args.slurm {
        let runs = flags("range", &args.range).chain(flags("samples", [args.samples])).collect();
        let words = JobArgs {
            verb: "sensitivity",
            runs,
            results: flags("measure", &args.measure).collect(),
        };
        return job.submit_sweep(&sweep, shards, words);
    }

    let count = job.fill(&sweep, false, |row| summary.add(row))?;
    job.report_failures(&count)?;
    if job.is_shard() {
        return Ok(());
    }
    let sensitivity = Sensitivity::of(&summary, measure)?;
    if sensitivity.dropped > 0 {
        let Sensitivity { dropped, measure, .. } = &sensitivity;
        job.caller.note(&format!(
            "{dropped} of {} samples are left out, as a run has no value of {measure}; the indices are of the rest",
            args.samples
        ));
    }
    let plotted = job.plot(|size, scale, palette| {
        sensitivity.chart(sweep.base().scene().id(), size, scale, palette)
    });
    job.deliver("indices", sensitivity.table()).and(plotted)?;
    if job.writes_to_stream() { Ok(()) } else { job.caller.print(report(&sensitivity)) }
}

fn report(sensitivity: &Sensitivity) -> String {
    let shown = |estimate: Estimate| format!("{:6.3} ± {:.3}", estimate.value, estimate.margin);
    let rows = sensitivity
        .indices
        .iter()
        .map(|own| [own.parameter.to_string(), shown(own.first_order), shown(own.total)]);
    let table = columns(
        "",
        std::iter::once(["parameter", " first order", " total"].map(String::from)).chain(rows),
    );
    format!("Sobol indices of {}, with 95% intervals\n{table}", sensitivity.measure)
}
