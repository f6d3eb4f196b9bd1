//! `sweep --slurm`.

use std::path::Path;

use biotope_engine::files::OutputFile;
use biotope_engine::{Error, Result, Workers, refuse};
use biotope_experiments::{RunTable, Shard, SlurmJob, Sweep};

use super::args::{SetupArgs, SweepArgs, Theme};
use super::{paths, terminal};

pub fn submit(
    setup: &SetupArgs,
    args: &SweepArgs,
    sweep: &Sweep,
    shards: u64,
    workers: &Workers,
) -> Result<()> {
    let Some(out) = args.out.as_deref().filter(|path| !OutputFile::is_stream(path)) else {
        refuse!("--slurm needs --out to be a file");
    };
    let mut job = SlurmJob::default();
    (job.name, job.shards) =
        (format!("biotope-{}", sweep.base().scene().id()), shards.min(sweep.runs()));
    (job.out, job.threads, job.options) = (text(out)?, setup.threads, args.sbatch.clone());
    let tables = if job.folder().is_dir() { paths::parts(&[job.folder()])? } else { Vec::new() };
    let narrowed = tables.iter().find_map(|table| sweep.with_metrics_of(table));
    let sweep = narrowed.as_ref().unwrap_or(sweep);
    let sweep = tables.iter().fold(sweep.continuing(out), |sweep, path| sweep.continuing(path));
    (job.sweep, job.merge, job.throttle) =
        (sweep_words(setup, args, sweep)?, merge_words(args)?, args.throttle);

    RunTable::check(sweep, Shard::WHOLE, out).map_err(|error| error.at("--out"))?;
    tables.iter().try_for_each(|path| check_shard(sweep, &job, path))?;
    sweep.notes(workers).iter().for_each(|note| terminal::remark("note", note));
    if args.print_script {
        return terminal::print(job.script()?);
    }
    let submitted = job.submit()?;
    terminal::print(format!("{submitted}Logs will be in {}", job.folder().display()))
}

/// Refuses a table in the job's folder that its shard, or the merge, would refuse only in its turn.
fn check_shard(sweep: &Sweep, job: &SlurmJob, path: &Path) -> Result<()> {
    let (name, folder) = (path.file_stem().unwrap_or_default().to_string_lossy(), job.folder());
    let share = name.split_once("-of-").and_then(|(own, all)| {
        Some((format!("{own}/{all}").parse::<Shard>().ok()?, all.parse::<u64>().ok()?))
    });
    let Some((share, shards)) = share else {
        refuse!(
            "{} is no shard's table, but the merge would read it; move it out of that folder",
            path.display()
        );
    };
    RunTable::check(sweep, share, path)?;
    if shards != job.shards {
        refuse!(
            "--slurm: {} holds tables of {shards} shards. Give --slurm {shards} to go on with \
             them, or remove that folder to start afresh",
            folder.display()
        );
    }
    Ok(())
}

fn sweep_words(setup: &SetupArgs, args: &SweepArgs, sweep: &Sweep) -> Result<Vec<String>> {
    let program = std::env::current_exe().map_err(Error::failure)?;
    let target = text(&setup.target)?;
    let target = if target.starts_with('-') { format!("./{target}") } else { target };
    let mut words = vec![text(&program)?, "sweep".to_owned(), target];
    words.extend(flags("seed", setup.seed));
    words.extend(flags("preset", &setup.preset));
    words.extend(flags("input", setup.input.as_deref().map(text).transpose()?));
    words.extend(flags("reader-version", sweep.base().reader_version()));
    words.extend(flags("set", &setup.set).chain(flags("do", &setup.commands)));
    words.extend(flags("simd", setup.simd_flag()));
    words.extend(flags("vary", &args.vary).chain(flags("until", &args.until)));
    words.extend(flags("average-from", args.average_from));
    words.extend(flags("repeats", [sweep.repeats()]).chain(flags("steps", [sweep.steps()])));
    Ok(words)
}

fn merge_words(args: &SweepArgs) -> Result<Vec<String>> {
    let size =
        args.size.map(|size| size.pixels()).map(|[width, height]| format!("{width}x{height}"));
    let mut words =
        Vec::from_iter(flags("summary", args.summary.as_deref().map(text).transpose()?));
    words.extend(flags("plot", args.plot.as_deref().map(text).transpose()?));
    words.extend(flags("measure", &args.measure).chain(flags("size", size)));
    words.extend(flags("theme", matches!(args.theme, Some(Theme::Light)).then_some("light")));
    Ok(words)
}

fn flags<T: std::fmt::Display>(
    name: &str,
    values: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = String> {
    values.into_iter().map(move |value| format!("--{name}={value}"))
}

fn text(path: &Path) -> Result<String> {
    match path.to_str() {
        Some(text) => Ok(text.to_owned()),
        None => {
            Err(Error::input("a job's files must have names in Unicode").in_file(path.display()))
        }
    }
}
