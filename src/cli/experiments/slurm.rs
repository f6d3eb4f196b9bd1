//! The `--slurm` flag: rebuilds an experiment's command line for its shard and merge jobs, checks
//! any existing tables, and submits the jobs.

use std::path::{Path, PathBuf};

use biotope_engine::files::OutputFile;
use biotope_engine::{Error, Result, Setup, refuse};
use biotope_experiments::{RunTable, Shard, SlurmJob, Sweep};

use super::Job;
use crate::cli::args::Theme;
use crate::cli::paths;

/// The arguments of an experiment's Slurm jobs that are specific to its subcommand.
pub(super) struct JobArgs {
    pub verb: &'static str,
    /// The flags that determine the rows, which every job gets.
    pub runs: Vec<String>,
    /// The flags that only the merge gets.
    pub results: Vec<String>,
}

impl Job<'_> {
    fn out_file(&self) -> Result<&Path> {
        let file = self.args.out.as_deref().filter(|path| !OutputFile::is_stream(path));
        file.ok_or_else(|| Error::input("--slurm needs --out to be a file"))
    }

    /// Submits a sweep as up to `shards` shards, continuing any tables that already exist.
    pub(super) fn submit_sweep(&self, sweep: &Sweep, shards: u64, job_args: JobArgs) -> Result<()> {
        let mut trial = SlurmJob::default();
        trial.out = text(self.out_file()?)?;
        let tables = shard_tables(&trial)?;
        let narrowed = tables.iter().find_map(|table| sweep.with_metrics_of(table));
        let sweep = narrowed.as_ref().unwrap_or(sweep).continuing(self.out_file()?);
        let sweep = tables.iter().fold(sweep, |sweep, path| sweep.continuing(path));
        let job = self.slurm_job(
            sweep.base(),
            shards.min(sweep.runs()),
            [sweep.repeats(), sweep.steps()],
            job_args,
        )?;
        sweep.notes(self.workers).iter().for_each(|note| self.caller.note(note));
        self.submit(&job, |shard, path| RunTable::check(sweep, shard, path))
    }

    /// Describes the Slurm job for runs of `base`, with the given repeats and steps.
    pub(super) fn slurm_job(
        &self,
        base: &Setup,
        shards: u64,
        [repeats, steps]: [u64; 2],
        job_args: JobArgs,
    ) -> Result<SlurmJob> {
        let (setup, args, mut job) = (self.setup, self.args, SlurmJob::default());
        (job.name, job.shards, job.throttle) =
            (format!("biotope-{}", base.scene().id()), shards, args.throttle);
        (job.out, job.threads, job.options) =
            (text(self.out_file()?)?, setup.threads, args.sbatch.clone());

        let target = text(&setup.target)?;
        job.sweep = self.caller.program()?;
        job.sweep.extend([
            job_args.verb.to_owned(),
            if target.starts_with('-') { format!("./{target}") } else { target },
        ]);
        job.sweep.extend(flags("seed", setup.seed).chain(flags("preset", &setup.preset)));
        job.sweep.extend(
            path_flag("input", &setup.input)?
                .into_iter()
                .chain(flags("reader-version", base.reader_version())),
        );
        job.sweep.extend(flags("set", &setup.set).chain(flags("do", &setup.commands)));
        job.sweep.extend(flags("simd", setup.simd_flag()).chain(job_args.runs));
        job.sweep
            .extend(flags("until", &args.until).chain(flags("average-from", args.average_from)));
        job.sweep.extend(flags("repeats", [repeats]).chain(flags("steps", [steps])));

        let size =
            args.size.map(|size| size.pixels()).map(|[width, height]| format!("{width}x{height}"));
        job.merge.extend(
            path_flag("summary", &args.summary)?.into_iter().chain(path_flag("plot", &args.plot)?),
        );
        job.merge.extend(job_args.results.into_iter().chain(flags("size", size)));
        job.merge
            .extend(flags("theme", matches!(args.theme, Some(Theme::Light)).then_some("light")));
        Ok(job)
    }

    /// Submits the job or prints its script, unless `check` rejects an existing table.
    pub(super) fn submit(
        &self,
        job: &SlurmJob,
        check: impl Fn(Shard, &Path) -> Result<()>,
    ) -> Result<()> {
        check(Shard::WHOLE, self.out_file()?).map_err(|error| error.at("--out"))?;
        shard_tables(job)?.iter().try_for_each(|path| check_shard(job, path, &check))?;
        if self.args.print_script {
            return self.caller.print(job.script()?);
        }
        self.caller.print(format!("{}Logs will be in {}", job.submit()?, job.folder().display()))
    }
}

fn shard_tables(job: &SlurmJob) -> Result<Vec<PathBuf>> {
    if job.folder().is_dir() { paths::parts(&[job.folder()]) } else { Ok(Vec::new()) }
}

/// Rejects, before submission, a table in the job's folder that its shard or the merge would reject
/// later.
fn check_shard(
    job: &SlurmJob,
    path: &Path,
    check: impl Fn(Shard, &Path) -> Result<()>,
) -> Result<()> {
    let (name, folder) = (path.file_stem().unwrap_or_default().to_string_lossy(), job.folder());
    let shard = name.split_once("-of-").and_then(|(own, all)| {
        Some((format!("{own}/{all}").parse::<Shard>().ok()?, all.parse::<u64>().ok()?))
    });
    let Some((shard, shards)) = shard else {
        refuse!(
            "{} is no shard's table, but the merge would read it; move it out of that folder",
            path.display()
        );
    };
    check(shard, path)?;
    if shards != job.shards {
        refuse!(
            "--slurm: {} holds tables of {shards} shards. Give --slurm {shards} to go on with \
             them, or remove that folder to start afresh",
            folder.display()
        );
    }
    Ok(())
}

/// Formats `--name=value` for each of `values`.
pub(super) fn flags<T: std::fmt::Display>(
    name: &str,
    values: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = String> {
    values.into_iter().map(move |value| format!("--{name}={value}"))
}

pub(super) fn path_flag(name: &str, path: &Option<PathBuf>) -> Result<Option<String>> {
    Ok(flags(name, path.as_deref().map(text).transpose()?).next())
}

pub(super) fn text(path: &Path) -> Result<String> {
    match path.to_str() {
        Some(text) => Ok(text.to_owned()),
        None => {
            Err(Error::input("a job's files must have names in Unicode").in_file(path.display()))
        }
    }
}
