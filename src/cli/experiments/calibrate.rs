//! The `calibrate` command, which searches for the parameter values that best fit observations.

use std::path::Path;

use biotope_engine::canvas::rounded;
use biotope_engine::files::{OutputFile, Target};
use biotope_engine::{Column, Error, Result, Setup, Table};
use biotope_experiments::{Calibration, Fit, Goals, Range, Search, Shard, TrialLog, UserTable};
use biotope_export::write_table;
use serde_json::{Map, json};

use super::args::CalibrateArgs;
use super::slurm::{JobArgs, flags, path_flag};
use super::{Job, read_table};
use crate::cli::terminal::columns;

/// Number of seeds for each trial, unless `--repeats` is given.
const DEFAULT_REPEATS: u64 = 5;

pub(super) fn calibrate(
    job: &Job,
    args: &CalibrateArgs,
    mut target: Target,
    given: Option<UserTable>,
) -> Result<()> {
    let goals = goals(job, args, &mut target, given)?;
    let (mut plan, ranges) =
        (job.plan(target.setup()), Range::parse_all(&args.range, target.setup())?);
    plan.repeats = job.args.repeats.unwrap_or(DEFAULT_REPEATS);
    plan.steps = job.args.steps.or(goals.last_step()).unwrap_or(plan.steps);
    let mut search = Search::default();
    (search.trials, search.searches, search.validation_runs) =
        (args.trials, args.searches, args.validate);
    let calibration = Calibration::new(target, plan.clone(), ranges, &goals, search)?;
    job.check_paths(calibration.base(), &None)?;
    job.check_shard_outputs()?;
    if let Some(shards) = job.args.slurm {
        let slurm_job = job.slurm_job(
            calibration.base(),
            shards.min(args.searches),
            [plan.repeats, plan.steps],
            job_args(args)?,
        )?;
        let check = |path: &Path| {
            if path.is_file() { TrialLog::new(&calibration).learn_from(path) } else { Ok(()) }
        };
        return job.submit(&slurm_job, |_, path| check(path));
    }

    let (stream, file) =
        job.args.out.iter().partition::<Vec<_>, _>(|path| OutputFile::is_stream(path));
    let log = file
        .first()
        .map(|path| TrialLog::open(&calibration, path).map_err(|error| error.at("--out")));
    let mut log = log.transpose()?.unwrap_or_else(|| TrialLog::new(&calibration));
    job.parts
        .iter()
        .try_for_each(|path| log.learn_from(path))
        .map_err(|error| error.at("--merge"))?;
    if log.resumed_trials() > 0 {
        job.caller.note(&format!("{} trials were done before", log.resumed_trials()));
    }
    job.caller.begin(job.workers.interrupt());
    let shard = job.args.shard.unwrap_or(Shard::WHOLE);
    let progress =
        |done| job.caller.progress(done, shard.count(args.searches) * args.trials, "trials");
    let searched = calibration.search(
        shard,
        &mut log,
        job.args.merge.is_empty().then_some(job.workers),
        progress,
    );
    let trials = log.table();
    let interrupted =
        |error: Error| job.note_interruption(error, format!("{} trials", trials.rows()));
    searched.map_err(interrupted)?;
    stream
        .iter()
        .try_for_each(|path| OutputFile::write(path, |file| write_table(&trials, file)))?;
    let fit = (!job.is_shard())
        .then(|| calibration.validate(&log, job.workers))
        .transpose()
        .map_err(interrupted)?;
    log.failure_report().iter().for_each(|report| job.caller.note(report));
    job.caller.table("trials", trials);
    let Some(fit) = fit else {
        return Ok(());
    };
    for name in &fit.at_range_end {
        job.caller.note(&format!(
            "the best {name} is at an end of its range, so a wider one may fit better"
        ));
    }
    let errors = [("error", Some(fit.error)), ("validation_error", fit.validation_error)];
    job.caller.table(
        "errors",
        Table::new(errors.map(|(name, error)| (name, Column::OptionalDouble(vec![error])))),
    );
    job.caller.table("params", fit.value_table());
    let plotted = job.plot(|size, scale, palette| fit.chart(&log, size, scale, palette));
    job.deliver("fit", fit.table()).and(plotted)?;
    match (job.writes_to_stream(), args.json) {
        (true, _) => Ok(()),
        (false, true) => {
            let params = Map::from_iter(
                fit.values.iter().map(|(name, value)| (name.to_string(), json!(value))),
            );
            job.caller.print(json!({"params": params, "error": fit.error, "validation_error": fit.validation_error}).to_string())
        }
        (false, false) => job.caller.print(report(&fit)),
    }
}

/// Collects the goals from `--target`, and from the `given` table or else `--observed`.
fn goals(
    job: &Job,
    args: &CalibrateArgs,
    target: &mut Target,
    given: Option<UserTable>,
) -> Result<Goals> {
    let (mut goals, scene) = (Goals::default(), target.setup().final_scene()?);
    args.targets
        .iter()
        .try_for_each(|text| goals.add_target(text))
        .map_err(|error| error.at("--target"))?;
    let observe = || {
        let read = args
            .observed
            .as_deref()
            .map(|path| read_table(path, target, |name, _: &Setup| Goals::expects(name, &scene)));
        given
            .or(read.transpose()?)
            .map_or(Ok(Vec::new()), |table| goals.add_observed(&table, &scene))
    };
    let notes = observe().map_err(|error| error.at("--observed"))?;
    notes.iter().for_each(|note| job.caller.note(note));
    Ok(goals)
}

/// Returns the calibration's own arguments for its Slurm jobs.
fn job_args(args: &CalibrateArgs) -> Result<JobArgs> {
    let mut runs =
        Vec::from_iter(flags("range", &args.range).chain(flags("target", &args.targets)));
    runs.extend(path_flag("observed", &args.observed)?);
    runs.extend(flags("trials", [args.trials]).chain(flags("searches", [args.searches])));
    let results = flags("validate", [args.validate]).chain(args.json.then(|| "--json".to_owned()));
    Ok(JobArgs { verb: "calibrate", runs, results: results.collect() })
}

/// Formats the fit as text: the best values, their errors, and each target's result.
fn report(fit: &Fit) -> String {
    let values = fit.values.iter().map(|(name, value)| [name.to_string(), value.to_string()]);
    let percent = |error: f64| format!("{}%", rounded(100.0 * error));
    let validation = fit.validation_error.map_or("none".to_owned(), percent);
    let errors = [
        "error".to_owned(),
        format!(
            "{} in the search, and {validation} on {} fresh seeds",
            percent(fit.error),
            fit.runs
        ),
    ];
    let targets = fit.targets().map(|(metric, value, tally)| {
        let interval = tally
            .interval()
            .map(|ends| format!(" ({})", ends.map(rounded).join(" to ")))
            .unwrap_or_default();
        let mean = tally.mean().map_or("none".to_owned(), rounded);
        [metric.to_owned(), format!("{mean}{interval} on fresh seeds, for a target of {value}")]
    });
    columns("", values.chain([errors]).chain(targets))
}
