//! [`SlurmJob`]: generates and submits the script that runs a sweep as a Slurm job array.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use biotope_engine::files::OutputFile;
use biotope_engine::{Error, Result, quoted, refuse};

use crate::shell_words;

const FEWER_SHARDS: &str = "Fewer shards do the same runs, each more of them";

/// A job array with a task for each shard, and a job that merges their tables when all have ended.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SlurmJob {
    /// The job's name in Slurm's queue.
    pub name: String,
    /// How many shards there are.
    pub shards: u64,
    /// The program and the arguments that define the sweep.
    pub sweep: Vec<String>,
    /// The number of threads per shard, or `None` for one per core that Slurm allocates.
    pub threads: Option<u64>,
    /// The maximum number of shards that may run at once, if there is a limit.
    pub throttle: Option<u64>,
    /// The merged table. The script, the shards' tables and the logs go in a folder beside it.
    pub out: String,
    /// Further arguments for the merge.
    pub merge: Vec<String>,
    /// The user's options for `sbatch`. Both jobs get them.
    pub options: Vec<String>,
}

impl SlurmJob {
    /// Returns the folder for the job's script, shard tables and logs.
    pub fn folder(&self) -> PathBuf {
        format!("{}.shards", self.out).into()
    }

    /// Returns a POSIX shell script that submits both jobs when it is run without arguments. The
    /// jobs run the same script, with the argument `shard` or `merge`.
    pub fn script(&self) -> Result<String> {
        let is_reserved = |option: &&String| {
            ["--array", "--wrap"].iter().any(|name| option.split('=').next() == Some(name))
                || option.starts_with("-a")
        };
        if let Some(option) = self.options.iter().find(is_reserved) {
            refuse!(
                "{} cannot be passed to sbatch; the sweep decides that. To limit how many shards \
                 run at once, give --throttle",
                quoted(option)
            );
        }
        let words = |words: &[String]| shell_words(words.iter().map(String::as_str));
        let path =
            |path: &Path| match path.to_str() {
                Some(text) => shell_words([text]),
                None => Err(Error::input("a job's folder must have a name in Unicode")
                    .in_file(path.display())),
            };
        let working = std::env::current_dir().map_err(Error::failure)?;
        let (here, folder) = (path(&working)?, path(&self.folder())?);
        let (sweep, options, merge) =
            (words(&self.sweep)?, words(&self.options)?, words(&self.merge)?);
        let (shards, out) = (self.shards, words(&[format!("--out={}", self.out)])?);
        let threads =
            self.threads.map_or("\"${SLURM_CPUS_ON_NODE:-1}\"".to_owned(), |n| n.to_string());
        let logs = Logs::new(&working.join(self.folder()), &self.options);
        let naming = |job: &str, log: &str| {
            words(&[format!("--job-name={}{job}", self.name), logs.option(log)])
        };
        let (array_naming, merge_naming) = (naming("", "shard-%a")?, naming("-merge", "merge")?);
        let (shard_log, merge_log) =
            (logs.redirect("shard-$SLURM_ARRAY_TASK_ID"), logs.redirect("merge"));
        let throttle = self.throttle.map(|most| format!("%{most}")).unwrap_or_default();
        Ok(format!(
            r#"#!/bin/sh
# A Biotope sweep in {shards} shards. Save this as a file, and run it with sh to submit it.
# Running it again takes up whatever is unfinished. The number of shards must be below the
# cluster's MaxArraySize, which `scontrol show config` prints.
set -eu
script=$(cd -- "$(dirname -- "$0")" && pwd)/$(basename -- "$0")
cd -- {here}
folder={folder}
sweep() {{
  exec {sweep} "$@"
}}

case ${{1:-submit}} in
shard){shard_log}
  sweep --threads {threads} --shard "$SLURM_ARRAY_TASK_ID/{shards}" \
    --out="$folder/$SLURM_ARRAY_TASK_ID-of-{shards}.csv"
  ;;
merge){merge_log}
  sweep --merge="$folder" {out} {merge}
  ;;
submit)
  mkdir -p -- "$folder"
  array=$(sbatch --parsable {array_naming} {options} \
    --array=1-{shards}{throttle} "$script" shard)
  echo "Submitted job array ${{array%%;*}}"
  merge=$(sbatch --parsable {merge_naming} {options} \
    --dependency="afterany:${{array%%;*}}" "$script" merge)
  echo "Submitted merge job ${{merge%%;*}}"
  ;;
esac
"#
        ))
    }

    /// Writes the script into the job's folder and runs it. Returns what it printed.
    pub fn submit(&self) -> Result<String> {
        let (script, folder) = (self.script()?, self.folder());
        let paths = std::env::var_os("PATH").unwrap_or_default();
        if !std::env::split_paths(&paths).any(|folder| folder.join("sbatch").is_file()) {
            return Err(Error::failure(
                "sbatch is not on the PATH; --print-script gives a script to run where it is",
            ));
        }
        if let Some(size) = max_array_size().filter(|&size| self.shards >= size) {
            match size.saturating_sub(1) {
                0 => refuse!(
                    "--slurm: this cluster takes no job arrays; submit each --shard I/N as a job"
                ),
                most => refuse!(
                    "--slurm: this cluster's MaxArraySize is {size}, so give --slurm {most} or \
                     less. {FEWER_SHARDS}"
                ),
            }
        }
        std::fs::create_dir_all(&folder)
            .map_err(|error| Error::failure(error).at(folder.display()))?;
        let path = Path::new(".").join(folder).join("sweep.sh");
        OutputFile::write_bytes(&path, script.as_bytes())?;
        let ran = Command::new("sh").arg(&path).stdin(Stdio::null()).output();
        let ran = ran.map_err(|error| Error::failure(error).at("sh"))?;
        let _ = std::io::stderr().write_all(&ran.stderr);
        let blames_array = String::from_utf8_lossy(&ran.stderr).contains("Invalid job array");
        let printed = String::from_utf8_lossy(&ran.stdout).into_owned();
        match (ran.status.success(), printed.trim()) {
            (true, _) => Ok(printed),
            (false, "") if blames_array => Err(Error::Failure(format!(
                "sbatch did not take an array of {} shards. Give --slurm a number below the \
                 cluster's MaxArraySize, which is 1001 by default. {FEWER_SHARDS}",
                self.shards
            ))),
            (false, "") => Err(Error::Failure("sbatch did not take the job".to_owned())),
            (false, done) => {
                Err(Error::Failure(format!("{done}, but sbatch did not take the merge job")))
            }
        }
    }
}

/// Returns the cluster's `MaxArraySize`, which is one more than the highest array index, if
/// `scontrol` reports it.
fn max_array_size() -> Option<u64> {
    let config =
        Command::new("scontrol").args(["show", "config"]).stdin(Stdio::null()).output().ok()?;
    String::from_utf8_lossy(&config.stdout).lines().find_map(|line| {
        line.strip_prefix("MaxArraySize")?.trim_start().strip_prefix('=')?.trim().parse().ok()
    })
}

/// How the jobs' output reaches their folder. Slurm treats a log's whole path as a filename
/// pattern, including the working directory.
enum Logs {
    /// Slurm writes the logs. Holds the folder's absolute path, with `%` escaped.
    BySlurm(String),
    /// A backslash anywhere turns patterns off, so the script opens the logs itself.
    ByScript,
    /// The user's own `--output` option applies, since it follows the generated one.
    Elsewhere,
}

impl Logs {
    fn new(folder: &Path, options: &[String]) -> Self {
        let folder = folder.to_string_lossy();
        let is_output =
            |option: &String| option.starts_with("-o") || option.starts_with("--output");
        match folder.contains('\\') {
            false => Self::BySlurm(folder.replace('%', "%%")),
            true if options.iter().any(is_output) => Self::Elsewhere,
            true => Self::ByScript,
        }
    }

    fn option(&self, pattern: &str) -> String {
        match self {
            Self::BySlurm(folder) => format!("--output={folder}/{pattern}.log"),
            Self::ByScript | Self::Elsewhere => "--output=/dev/null".to_owned(),
        }
    }

    fn redirect(&self, name: &str) -> String {
        match self {
            Self::ByScript => format!("\n  exec >\"$folder/{name}.log\" 2>&1"),
            Self::BySlurm(_) | Self::Elsewhere => String::new(),
        }
    }
}
