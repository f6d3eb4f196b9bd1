//! `sweep --slurm`.

use std::path::Path;

use biotope_engine::files::OutputFile;
use biotope_engine::{Error, Result, refuse};
use biotope_experiments::{Ledger, Share, SlurmJob, Sweep};

use super::args::{SetupArgs, SweepArgs, Theme};
use super::terminal;

pub fn submit(setup: &SetupArgs, args: &SweepArgs, sweep: &Sweep, shards: u64) -> Result<()> {
    let Some(out) = args.out.as_deref().filter(|path| !OutputFile::is_stream(path)) else {
        refuse!("--slurm needs --out to be a file");
    };
    Ledger::check(sweep, Share::WHOLE, out).map_err(|error| error.at("--out"))?;
    let mut job = SlurmJob::default();
    (job.name, job.shards) =
        (format!("biotope-{}", sweep.base().scene().id), shards.min(sweep.runs()));
    (job.sweep, job.merge) = (sweep_words(setup, args, sweep)?, merge_words(args)?);
    (job.out, job.threads, job.options) = (text(out)?, setup.threads, args.sbatch.clone());
    // Each shard would find this out only when its turn came.
    for shard in 1..=job.shards {
        let path = job.folder().join(format!("{shard}-of-{}.csv", job.shards));
        if path.exists() {
            Ledger::check(sweep, format!("{shard}/{}", job.shards).parse()?, &path)?;
        }
    }
    if args.print_script {
        return terminal::print(job.script()?);
    }
    let submitted = job.submit()?;
    terminal::print(format!("{submitted}Logs will be in {}", job.folder().display()))
}

fn sweep_words(setup: &SetupArgs, args: &SweepArgs, sweep: &Sweep) -> Result<Vec<String>> {
    let program = std::env::current_exe().map_err(|error| Error::Failure(error.to_string()))?;
    let target = text(&setup.target)?;
    let target = if target.starts_with('-') { format!("./{target}") } else { target };
    let mut words = vec![text(&program)?, "sweep".to_owned(), target];
    words.extend(flags("seed", setup.seed));
    words.extend(flags("preset", &setup.preset));
    words.extend(flags("input", setup.input.as_deref().map(text).transpose()?));
    words.extend(flags("set", &setup.set).chain(flags("do", &setup.commands)));
    words.extend(flags("simd", setup.is_scalar().then_some("scalar")));
    words.extend(flags("vary", &args.vary).chain(flags("until", &args.until)));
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
        None => refuse!("{}: a job's files must have names in Unicode", path.display()),
    }
}
