//! `sweep`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use biotope_engine::canvas::rounded;
use biotope_engine::files::OutputFile;
use biotope_engine::prelude::vec2;
use biotope_engine::{Catalog, Error, Result, Setup, Workers, refuse};
use biotope_experiments::{Chart, Failures, Plan, Row, RunTable, Shard, Summary, Sweep};
use biotope_export::write_picture;

use super::args::{self, SetupArgs, SweepArgs};
use super::progress::{Progress, ProgressNotes};
use super::{paths, slurm, stopping, target, terminal};

/// A sweep of more combinations prints only its counts.
const MAX_PRINTED: u64 = 60;

/// A plot has the layout of one this many points wide, or fewer if it has fewer pixels.
const PLOT_WIDTH: f32 = 720.0;

pub fn sweep(setup: &SetupArgs, args: &SweepArgs, catalog: &Catalog) -> Result<()> {
    let workers = setup.workers();
    let target = target::open(setup, catalog, &workers)?;
    let mut plan = Plan::default();
    (plan.vary, plan.until) = (args.vary.clone(), args.until.clone());
    plan.average_from = args.average_from;
    let assignments = setup.set.iter().filter_map(|assignment| assignment.split_once('='));
    plan.fixed = assignments.map(|(name, _)| name.to_owned()).collect();
    (plan.repeats, plan.steps) = (args.repeats, args::steps(args.steps, target.setup()));
    let sweep = Sweep::new(target, &plan)?;
    let parts = paths::parts(&args.merge).map_err(|error| error.at("--merge"))?;
    let narrowed = args.out.iter().chain(&parts).find_map(|table| sweep.with_metrics_of(table));
    let sweep = Arc::new(narrowed.unwrap_or(sweep));
    let summary = Summary::new(sweep.clone());
    let measure =
        summary.find_measure(args.measure.as_deref()).map_err(|error| error.at("--measure"))?;
    check_paths(sweep.base(), args, &parts)?;
    if let Some(shards) = args.slurm {
        return slurm::submit(setup, args, &sweep, shards, &workers);
    }

    let is_summed_up = args.summary.is_some() || args.plot.is_some();
    let is_kept = is_summed_up || sweep.combinations() <= MAX_PRINTED;
    let mut account = Account { summary: is_kept.then_some(summary), count: Failures::default() };
    // Not before a submission, which would go ahead in spite of the signal.
    stopping::at_once_on_signal(workers.interrupt().clone());
    match fill(&sweep, args, &parts, &workers, &mut account) {
        Err(Error::Interrupted) if !stopping::is_requested() => return Ok(()),
        Err(Error::Interrupted) => {
            let advice = if args.out.is_some() { "; run it again to go on" } else { "" };
            terminal::remark(
                "note",
                format!("interrupted after {} runs{advice}", account.count.rows()),
            );
            return Err(Error::Interrupted);
        }
        outcome => outcome?,
    }
    if let Some(summary) = &account.summary {
        let table = (args.summary.iter())
            .try_for_each(|path| OutputFile::write(path, |file| summary.write(file)));
        table.and(args.plot.iter().try_for_each(|path| plot(summary, measure, args, path)))?;
    }
    let mut outputs = [&args.out, &args.summary, &args.plot].into_iter().flatten();
    if (args.out.is_some() || is_summed_up) && !outputs.any(|path| OutputFile::is_stream(path)) {
        terminal::print(account.report(measure))?;
    }
    match account.count.report() {
        Some(report) if account.count.is_total() => return Err(Error::Failure(report)),
        Some(report) => terminal::remark("note", report),
        None => {}
    }
    Ok(())
}

fn fill(
    sweep: &Sweep,
    args: &SweepArgs,
    parts: &[PathBuf],
    workers: &Workers,
    account: &mut Account,
) -> Result<()> {
    let share = args.shard.unwrap_or(Shard::WHOLE);
    let is_printed = args.out.is_none() && args.summary.is_none() && args.plot.is_none();
    let mut run_table = match &args.out {
        Some(path) => RunTable::open(sweep, share, path, |row| account.add(row))
            .map_err(|error| error.at("--out"))?,
        None if is_printed => RunTable::streaming(sweep, share, std::io::stdout())?,
        None => RunTable::streaming(sweep, share, std::io::sink())?,
    };
    if args.merge.is_empty() {
        run_table.sweep().report_notes(|note| terminal::remark("note", note));
    }
    let total = share.count(sweep.runs());
    if run_table.rows() > 0 {
        terminal::remark("note", format!("{} of {total} runs were done before", run_table.rows()));
    }
    // A bar among rows on a terminal would garble both.
    let is_garbled = is_printed && std::io::IsTerminal::is_terminal(&std::io::stdout());
    let mut progress = (!is_garbled).then(|| Progress::new(total, "runs"));
    let _notes = ProgressNotes::start("this step", workers.interrupt().clone());
    let take = |row: &Row| {
        account.add(row);
        progress.iter_mut().for_each(|progress| progress.show(account.count.rows()));
    };
    match args.merge.is_empty() {
        true => run_table.fill(workers, take),
        false => run_table.merge(parts, take).map_err(|error| error.at("--merge")),
    }
}

fn check_paths(setup: &Setup, args: &SweepArgs, parts: &[PathBuf]) -> Result<()> {
    let outputs = [("--out", &args.out), ("--summary", &args.summary), ("--plot", &args.plot)];
    paths::check(setup, |_| None, &outputs)?;
    // `--out` may be one of the tables to merge, as it only gains rows.
    for (flag, path) in outputs[1..].iter().filter_map(|(flag, path)| Some((flag, path.as_ref()?)))
    {
        let own = OutputFile::destination(path);
        if parts.iter().any(|part| OutputFile::destination(part) == own) {
            refuse!("{flag}: {} is also a table to merge; give each its own file", path.display());
        }
    }
    let format = args.plot.as_deref().map(paths::picture_format).transpose();
    format.map(drop).map_err(|error| error.at("--plot"))
}

fn plot(summary: &Summary, measure: usize, args: &SweepArgs, path: &Path) -> Result<()> {
    let [width, height] =
        args.size.map_or([1440, 960], |size| size.pixels()).map(|side| side as f32);
    let scale = (width / PLOT_WIDTH).min(height / (PLOT_WIDTH / 2.0)).max(1.0);
    let chart =
        Chart::new(summary, measure, vec2(width, height) / scale, scale, args::palette(args.theme));
    let format = paths::picture_format(path)?;
    OutputFile::write(path, |file| write_picture(&chart.canvas, format, file))
}

/// What the rows come to.
struct Account {
    /// Kept only if it is needed, since it grows with the combinations.
    summary: Option<Summary>,
    count: Failures,
}

impl Account {
    fn add(&mut self, row: &Row) {
        self.summary.iter_mut().for_each(|summary| summary.add(row));
        self.count.add(row);
    }

    fn report(&self, measure: usize) -> String {
        let Some(summary) =
            self.summary.as_ref().filter(|all| all.sweep().combinations() <= MAX_PRINTED)
        else {
            return format!("{} runs", self.count.rows());
        };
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
}
