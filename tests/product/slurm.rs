//! Tests of submitting sweeps to Slurm, with a mock `sbatch`. A separate script tests the real
//! Slurm.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

use crate::shell::Shell;

/// A mock `sbatch` that runs each task at once. Like Slurm, it treats the log's whole path as a
/// pattern unless that has a backslash, drops the backslashes, and fails a task whose log it cannot
/// open.
const SBATCH: &str = r#"#!/bin/sh
printf '%s\n' "$@" >>"$HOME/asked"
while [ $# -gt 2 ]; do
  case $1 in
  --array=*) last=${1#*1-} && last=${last%\%*} ;;
  --output=/*) pattern=${1#*=} ;;
  --output=*) pattern=$PWD/${1#*=} ;;
  esac
  shift
done
[ "${last:-1}" -lt 10 ] || { echo 'sbatch: error: Invalid job array specification' >&2 && exit 1; }
for task in $(seq "${last:-1}"); do
  case $pattern in
  *\\*) log=$(printf %s "$pattern" | tr -d '\\') ;;
  *) log=$(printf %s "$pattern" | sed "s/%%/\t/g; s/%a/$task/g; s/%./7/g; s/\t/%/g") ;;
  esac
  (cd / && SLURM_ARRAY_TASK_ID=$task sh "$1" "$2" >"$log" 2>&1) || true
done
echo '41;cluster'
"#;

const SWEEP: &str = "sweep phrase --vary population=10:120:10 --steps 3";

fn install(shell: &Shell, name: &str, script: &str) {
    let path = shell.write(&format!("bin/{name}"), script).path(&format!("bin/{name}"));
    std::fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
}

fn cluster() -> Shell {
    let shell = Shell::new();
    install(&shell, "sbatch", SBATCH);
    install(&shell, "scontrol", "#!/bin/sh\nexit 1\n");
    shell
}

fn submit(shell: &Shell, flags: &str) -> Command {
    on_cluster(shell, &format!("{SWEEP} {flags}"))
}

fn on_cluster(shell: &Shell, arguments: &str) -> Command {
    let mut command = shell.command(arguments);
    command.env("PATH", format!("{}:/usr/bin:/bin", shell.path("bin").display()));
    command.env("HOME", shell.path(""));
    command
}

#[track_caller]
fn assert_exit(output: Output, code: i32, words: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(code) && message.contains(words), "{message}");
}

#[test]
fn a_model_is_swept_as_it_is_at_home() {
    let (shell, sweep) = (cluster(), "sweep shoal.py --vary room=10:60:10 --steps 5");
    shell.stdout("new shoal.py");
    let submitted = on_cluster(&shell, &format!("{sweep} --out runs.csv --slurm 3")).output();
    assert_exit(submitted.unwrap(), 0, "");
    assert_eq!(shell.read("runs.csv"), shell.stdout(sweep));
}

#[test]
fn the_script_runs_every_shard_and_then_the_merge() {
    let (shell, out, target) = (cluster(), "it's $(100%).csv", "--set=target=`a` \"b\" $c");
    let mut command = submit(&shell, "--summary=s.csv --slurm=3 --throttle 2");
    assert_exit(
        command.args([target, "--out", out, "--", "--comment=a b;c"]).output().unwrap(),
        0,
        "",
    );
    assert_eq!(
        shell.read(out).into_bytes(),
        shell.command(SWEEP).arg(target).output().unwrap().stdout
    );
    assert_eq!(shell.read("s.csv").lines().count(), 13);
    let asked = shell.read("asked");
    let count = |word: &str| asked.lines().filter(|line| *line == word).count();
    assert_eq!(
        ["--comment=a b;c", "--array=1-3%2", "--dependency=afterany:41"].map(count),
        [2, 1, 1]
    );
}

#[test]
fn no_folder_or_name_is_taken_for_a_pattern() {
    for (folder, out) in
        [("50%j", "t.csv"), ("a\\b", "t%a.csv"), ("plain", "c\\d.csv"), ("%%", "%u.csv")]
    {
        let shell = cluster();
        shell.write(&format!("{folder}/note"), "");
        let mut command = submit(&shell, "--slurm 2");
        assert_exit(
            command.args(["--out", out]).current_dir(shell.path(folder)).output().unwrap(),
            0,
            "",
        );
        assert_eq!(shell.read(&format!("{folder}/{out}")), shell.stdout(SWEEP));
        for log in ["shard-1", "shard-2", "merge"] {
            assert!(shell.read(&format!("{folder}/{out}.shards/{log}.log")).contains("population"));
        }
    }
}

#[test]
fn what_is_left_in_the_folder_is_checked_before_anything_is_submitted() {
    let shell = cluster();
    shell.write("t.csv.shards/2-of-3.csv", shell.stdout(&format!("{SWEEP} --shard 2/3")));
    assert_exit(submit(&shell, "--out t.csv --slurm 4").output().unwrap(), 2, "Give --slurm 3");
    assert_exit(
        submit(&shell, "--out t.csv --slurm 4 --seed 2").output().unwrap(),
        2,
        "another sweep",
    );
    shell.write("u.csv.shards/notes.csv", "a,b\n");
    assert_exit(submit(&shell, "--out u.csv --slurm 4").output().unwrap(), 2, "notes.csv");
    assert!(!shell.path("asked").exists());
    assert_exit(submit(&shell, "--out t.csv --slurm 3").output().unwrap(), 0, "");
    assert_eq!(shell.read("t.csv"), shell.stdout(SWEEP));
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_before_the_submission_stops_it() {
    let shell = cluster();
    install(&shell, "scontrol", "#!/bin/sh\nkill -TERM $PPID\n");
    let mut command = shell.interruptible(&format!("{SWEEP} --out t.csv --slurm 2"));
    command.env("PATH", format!("{}:/usr/bin:/bin", shell.path("bin").display()));
    assert!(!command.env("HOME", shell.path("")).output().unwrap().status.success());
    assert!(!shell.path("asked").exists());
}

#[test]
fn too_large_an_array_gets_advice() {
    let shell = cluster();
    assert_exit(submit(&shell, "--out t.csv --slurm 10").output().unwrap(), 1, "MaxArraySize");
    install(&shell, "scontrol", "#!/bin/sh\necho 'MaxArraySize            = 10'\n");
    assert_exit(
        submit(&shell, "--out t.csv --slurm 10").output().unwrap(),
        2,
        "give --slurm 9 or less",
    );
    assert_exit(submit(&shell, "--out t.csv --slurm 9").output().unwrap(), 0, "");
}

#[test]
fn every_experiment_gives_the_same_files_on_a_cluster() {
    use crate::experiments::{CALIBRATE, ISHIGAMI, add_models};

    let points = "sweep counter.py --points p.csv --series total --every 2 --until total>5 --until half>9 --steps 6";
    let observed = format!("{CALIBRATE} --observed o.csv --trials 12 --searches 3 --validate 2");
    for command in [
        points,
        "sweep counter.py --range rate=1:2 --sobol 4",
        &format!("{ISHIGAMI} --samples 4"),
        &observed,
    ] {
        let shell = cluster();
        add_models(shell.write("p.csv", "rate\n1\n2\n3\n").write("o.csv", "step,total\n2,6\n"));
        let outputs = |name: &str| {
            format!("{command} --out {name}.csv --summary {name}-s.csv --plot {name}.svg")
        };
        shell.stdout(&outputs("here"));
        assert_exit(
            on_cluster(&shell, &format!("{} --slurm 2", outputs("there"))).output().unwrap(),
            0,
            "",
        );
        for ending in [".csv", "-s.csv", ".svg"] {
            assert_eq!(
                shell.read(&format!("there{ending}")),
                shell.read(&format!("here{ending}")),
                "{command}"
            );
        }
    }
}
