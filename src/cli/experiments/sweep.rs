//! The `sweep` command, and the filling of the run table, which `sensitivity` also uses.

use std::sync::Arc;

use biotope_engine::canvas::rounded;
use biotope_engine::files::{OutputFile, Target};
use biotope_engine::{Error, Result, Setup, refuse};
use biotope_experiments::{
    Chart, Failures, Points, Range, Row, RunTable, Sampling, SeriesSummary, Shard, Summary, Sweep,
    UserTable,
};
use biotope_export::{append_table, write_table};

use super::args::SweepArgs;
use super::slurm::{JobArgs, flags, path_flag};
use super::{Job, read_table};
use crate::cli::{stopping, terminal};

/// Maximum number of combinations in the printed summary. A larger sweep prints only its run count.
const MAX_PRINTED: u64 = 60;

pub(super) fn sweep(
    job: &Job,
    args: &SweepArgs,
    mut target: Target,
    given: Option<UserTable>,
) -> Result<()> {
    let mut plan = job.plan(target.setup());
    (plan.vary, plan.series, plan.every) =
        (args.vary.clone(), args.series.clone(), args.every.unwrap_or(1));
    plan.points = points(job, args, &mut target, given)?;
    let sweep = job.narrowed(Sweep::new(target, &plan)?);
    let summary = Summary::new(sweep.clone());
    let measure = summary
        .find_measure(args.measure.as_ref().or(args.series.first()).map(String::as_str))
        .map_err(|error| error.at("--measure"))?;
    job.check_paths(sweep.base(), &args.series_out)?;
    if let Some(shards) = job.args.slurm {
        return job.submit_sweep(&sweep, shards, job_args(args)?);
    }

    let is_summed_up = job.args.summary.is_some() || job.args.plot.is_some();
    // These grow with the combinations, and so are kept only if they are needed.
    let mut summary = (is_summed_up || sweep.combinations() <= MAX_PRINTED).then_some(summary);
    let mut series = job.args.plot.as_ref().and_then(|_| SeriesSummary::new(sweep.clone()));
    let mut series_file = args.series_out.as_deref().map(OutputFile::create).transpose()?;
    let mut series_written =
        series_file.iter_mut().try_for_each(|file| write_table(&sweep.series_table(&[]), file));
    let is_printed = job.args.out.is_none() && !is_summed_up && series_file.is_none();
    let filled = job.fill(&sweep, is_printed, |row| {
        summary.iter_mut().for_each(|summary| summary.add(row));
        series.iter_mut().for_each(|series| series.add(row));
        if let (Some(file), Ok(())) = (&mut series_file, &series_written) {
            series_written = append_table(&sweep.series_table(std::slice::from_ref(row)), file);
        }
    });
    let count = match filled {
        // An interrupt without a signal means that the reader closed the pipe.
        Err(Error::Interrupted) if !stopping::is_requested() => return Ok(()),
        filled => filled?,
    };
    let mut written = series_written.and_then(|()| series_file.map_or(Ok(()), OutputFile::finish));
    if let Some(summary) = &summary {
        let table = job
            .args
            .summary
            .iter()
            .try_for_each(|path| OutputFile::write(path, |file| summary.write(file)));
        written = written.and(table).and(job.plot(|size, scale, palette| match &series {
            Some(series) => series.chart(args.measure.as_deref(), size, scale, palette),
            None => Chart::new(summary, measure, size, scale, palette),
        }));
    }
    written?;
    if !is_printed
        && !job.writes_to_stream()
        && !args.series_out.as_deref().is_some_and(OutputFile::is_stream)
    {
        let listed = summary.filter(|_| sweep.combinations() <= MAX_PRINTED);
        job.caller.print(listed.map_or_else(
            || format!("{} runs", count.rows()),
            |summary| report(&summary, measure),
        ))?;
    }
    job.report_failures(&count)
}

/// Returns the sweep's points, from the `given` table, `--points`, `--lhs` or `--sobol`.
fn points(
    job: &Job,
    args: &SweepArgs,
    target: &mut Target,
    given: Option<UserTable>,
) -> Result<Option<Points>> {
    let is_expected =
        |name: &str, setup: &Setup| name == "seed" || setup.scene().find_param(name).is_ok();
    let read = args.points.as_deref().map(|path| read_table(path, target, is_expected)).transpose();
    let sample = |sampling: Sampling, size, flag| {
        let ranges = Range::parse_all(&args.range, target.setup())?;
        sampling.sample(&ranges, size, target.setup().seed).map_err(|error| error.at(flag))
    };
    Ok(Some(match (given.or(read.map_err(|error| error.at("--points"))?), args.lhs, args.sobol) {
        (Some(table), None, None) => {
            table.notes.iter().for_each(|note| job.caller.note(note));
            Points::from_table(&table, target.setup(), |note| job.caller.note(note))
                .map_err(|error| error.at("--points"))?
        }
        (Some(_), ..) => refuse!("--points cannot be used with --range"),
        (None, Some(size), _) => sample(Sampling::LatinHypercube, size, "--lhs")?,
        (None, _, Some(size)) => sample(Sampling::Sobol, size, "--sobol")?,
        (None, None, None) => return Ok(None),
    }))
}

/// Returns the sweep's own arguments for its Slurm jobs.
fn job_args(args: &SweepArgs) -> Result<JobArgs> {
    let mut runs =
        Vec::from_iter(flags("vary", &args.vary).chain(path_flag("points", &args.points)?));
    runs.extend(
        flags("range", &args.range).chain(flags("lhs", args.lhs)).chain(flags("sobol", args.sobol)),
    );
    runs.extend(flags("series", &args.series).chain(flags("every", args.every)));
    let results = flags("measure", &args.measure).chain(path_flag("series-out", &args.series_out)?);
    Ok(JobArgs { verb: "sweep", runs, results: results.collect() })
}

impl Job<'_> {
    /// The sweep without any metrics that its scene has gained since its tables were begun.
    pub(super) fn narrowed(&self, sweep: Sweep) -> Arc<Sweep> {
        let narrowed =
            self.args.out.iter().chain(&self.parts).find_map(|table| sweep.with_metrics_of(table));
        Arc::new(narrowed.unwrap_or(sweep))
    }

    /// Performs or merges the runs that `--out` lacks, and passes every row to `take` in order.
    /// Without `--out`, the rows go to standard output if `is_printed`.
    pub(super) fn fill(
        &self,
        sweep: &Sweep,
        is_printed: bool,
        mut take: impl FnMut(&Row) + Send,
    ) -> Result<Failures> {
        let (shard, caller) = (self.args.shard.unwrap_or(Shard::WHOLE), &self.caller);
        let (mut count, mut rows) = (Failures::default(), Vec::new());
        let mut add = |row: &Row| {
            take(row);
            count.add(row);
            rows.extend(caller.takes_tables().then(|| row.clone()));
            count.rows()
        };
        // Signals are handled only from here, since a Slurm submission would go ahead despite one.
        caller.begin(self.workers.interrupt());
        let is_printed = is_printed && !caller.takes_tables();
        let mut run_table = match &self.args.out {
            Some(path) => RunTable::open(sweep, shard, path, |row| _ = add(row))
                .map_err(|error| error.at("--out"))?,
            None if is_printed => RunTable::streaming(sweep, shard, std::io::stdout())?,
            None => RunTable::streaming(sweep, shard, std::io::sink())?,
        };
        let (sweep, total) = (run_table.sweep(), shard.count(sweep.runs()));
        if run_table.rows() > 0 {
            caller.note(&format!("{} of {total} runs were done before", run_table.rows()));
        }
        // A progress bar among rows on a terminal would garble both.
        let is_garbled = is_printed && std::io::IsTerminal::is_terminal(&std::io::stdout());
        let add = |row: &Row| {
            let done = add(row);
            if !is_garbled {
                caller.progress(done, total, "runs");
            }
        };
        let filled = if self.args.merge.is_empty() {
            let listener = caller.clone();
            sweep.report_notes(move |note| listener.note(note));
            run_table.fill(self.workers, add)
        } else {
            run_table.merge(&self.parts, add).map_err(|error| error.at("--merge"))
        };
        filled.map_err(|error| self.note_interruption(error, format!("{} runs", count.rows())))?;
        if caller.takes_tables() {
            caller.table("runs", run_table.sweep().table(&rows));
            caller.table("series", run_table.sweep().series_table(&rows));
        }
        Ok(count)
    }

    /// Returns an error if every run failed, and otherwise notes any failures.
    pub(super) fn report_failures(&self, count: &Failures) -> Result<()> {
        match count.report() {
            Some(report) if count.is_total() => return Err(Error::Failure(report)),
            Some(report) => self.caller.note(&report),
            None => {}
        }
        Ok(())
    }
}

/// A line for each combination, with a measure's mean and interval.
fn report(summary: &Summary, measure: usize) -> String {
    let sweep = summary.sweep();
    let keys = sweep.key_columns();
    let header = keys.iter().map(String::as_str).chain([
        "runs",
        &summary.measures()[measure],
        "95% interval",
    ]);
    let row = |combination: u64| {
        let tally = summary.tally(combination, measure);
        let interval = tally.interval().map(|ends| ends.map(rounded).join(" to "));
        let figures = [Some(tally.count().to_string()), tally.mean().map(rounded), interval];
        let values = sweep
            .values(combination)
            .map(|(_, value)| value.to_string().replace(char::is_control, " "));
        values.chain(figures.map(Option::unwrap_or_default)).collect()
    };
    let rows = (0..sweep.combinations()).map(row);
    terminal::columns("", std::iter::once(Vec::from_iter(header.map(String::from))).chain(rows))
}
