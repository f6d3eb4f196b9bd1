//! A sweep as a Slurm job array.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use biotope_engine::files::OutputFile;
use biotope_engine::{Error, Result, quoted, refuse};

use crate::{failure, shell_words};

/// A job array with a task for each shard, and a job that merges their tables when all have ended.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SlurmJob {
    /// What the queue calls it.
    pub name: String,
    /// How many shards there are.
    pub shards: u64,
    /// The program and the arguments that say what the sweep is.
    pub sweep: Vec<String>,
    /// The threads of each shard, if not one for each core that Slurm gives it.
    pub threads: Option<u64>,
    /// The merged table. The script, the shards' tables and the logs go in a folder beside it.
    pub out: String,
    /// Further arguments for the merge.
    pub merge: Vec<String>,
    /// The user's options for `sbatch`. Both jobs get them.
    pub options: Vec<String>,
}

impl SlurmJob {
    /// The folder of its script, tables and logs.
    pub fn folder(&self) -> PathBuf {
        format!("{}.shards", self.out).into()
    }

    /// A POSIX shell script that submits both jobs when it is run, and is itself what they run.
    pub fn script(&self) -> Result<String> {
        let is_ours = |option: &&String| {
            ["--array", "--wrap"].iter().any(|name| option.split('=').next() == Some(name))
                || option.starts_with("-a")
        };
        if let Some(option) = self.options.iter().find(is_ours) {
            refuse!("{} cannot be passed to sbatch; the sweep decides that", quoted(option));
        }
        let words = |words: &[String]| shell_words(words.iter().map(String::as_str));
        let path = |path: &Path| match path.to_str() {
            Some(text) => shell_words([text]),
            None => refuse!("{}: a job's folder must have a name in Unicode", path.display()),
        };
        let (here, folder) =
            (path(&std::env::current_dir().map_err(failure)?)?, path(&self.folder())?);
        let (sweep, options, merge) =
            (words(&self.sweep)?, words(&self.options)?, words(&self.merge)?);
        let (shards, out) = (self.shards, words(&[format!("--out={}", self.out)])?);
        let threads =
            self.threads.map_or("\"${SLURM_CPUS_ON_NODE:-1}\"".to_owned(), |n| n.to_string());
        let logs = format!("{}.shards", self.out.replace('%', "%%"));
        let naming = |job: &str, log: &str| {
            words(&[format!("--job-name={}{job}", self.name), format!("--output={logs}/{log}.log")])
        };
        let (array_naming, merge_naming) = (naming("", "shard-%a")?, naming("-merge", "merge")?);
        Ok(format!(
            r#"#!/bin/sh
# A Biotope sweep in {shards} shards. Save this as a file, and run it with sh to submit it.
# Running it again takes up whatever is unfinished.
set -eu
script=$(cd -- "$(dirname -- "$0")" && pwd)/$(basename -- "$0")
cd -- {here}
folder={folder}
sweep() {{
  exec {sweep} "$@"
}}

case ${{1:-submit}} in
shard)
  sweep --threads {threads} --shard "$SLURM_ARRAY_TASK_ID/{shards}" \
    --out="$folder/$SLURM_ARRAY_TASK_ID-of-{shards}.csv"
  ;;
merge)
  sweep --merge="$folder" {out} {merge}
  ;;
submit)
  mkdir -p -- "$folder"
  array=$(sbatch --parsable {array_naming} {options} \
    --array=1-{shards} "$script" shard)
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
            return Err(failure(
                "sbatch is not on the PATH; --print-script gives a script to run where it is",
            ));
        }
        std::fs::create_dir_all(&folder).map_err(|error| failure(error).at(folder.display()))?;
        let path = Path::new(".").join(folder).join("sweep.sh");
        OutputFile::write(&path, |file| file.write_all(script.as_bytes()).map_err(failure))?;
        let ran =
            Command::new("sh").arg(&path).stdin(Stdio::null()).stderr(Stdio::inherit()).output();
        let ran = ran.map_err(|error| failure(error).at("sh"))?;
        let printed = String::from_utf8_lossy(&ran.stdout).into_owned();
        match (ran.status.success(), printed.trim()) {
            (true, _) => Ok(printed),
            (false, "") => Err(Error::Failure("sbatch did not take the job".to_owned())),
            (false, done) => {
                Err(Error::Failure(format!("{done}, but sbatch did not take the merge job")))
            }
        }
    }
}
