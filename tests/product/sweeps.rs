//! Tests of `biotope sweep`.

use std::process::Stdio;
use std::time::Duration;

use crate::shell::Shell;

const SMALL: &str = "sweep vicsek --set count=30 --vary noise=0:1:0.5 --repeats 2 --steps 20";

fn cells(table: &str) -> Vec<Vec<&str>> {
    table.lines().map(|line| line.split(',').collect()).collect()
}

#[test]
fn each_row_replays_alone_from_its_seed() {
    let (shell, until) = (Shell::new(), "--steps 300 --until fitness>=0.5");
    let best = shell.json("describe phrase")["metrics"][1].as_str().unwrap().to_owned();
    let until = until.replace("fitness", &best);
    let table =
        shell.stdout(&format!("sweep phrase --seed 7 --vary population=50,80 --repeats 2 {until}"));
    let rows = cells(&table);
    assert_eq!(rows[0][..5], ["run", "seed", "population", "step", "digest"]);
    let plan = Vec::from_iter(rows[1..].iter().map(|row| row[..3].join(" ")));
    assert_eq!(plan, ["0 7 50", "1 8 50", "2 7 80", "3 8 80"]);
    for row in &rows[1..] {
        let alone = shell
            .json(&format!("run phrase --seed {} --set population={} {until}", row[1], row[2]));
        assert_eq!(
            (alone["step"].to_string(), alone["digest"].as_str()),
            (row[3].to_owned(), Some(row[4]))
        );
        assert_eq!(alone["metrics"][rows[0][6]].as_f64(), row[6].parse().ok());
    }
}

#[test]
fn threads_and_shards_give_the_same_files() {
    let shell = Shell::new();
    shell.stdout(&format!("{SMALL} --threads 1 --out one.csv --summary one-s.csv --plot one.svg"));
    assert_eq!(shell.stdout(&format!("{SMALL} --threads 7 --simd scalar")), shell.read("one.csv"));
    for shard in 1..=8 {
        shell
            .write("parts/notes.txt", "")
            .stdout(&format!("{SMALL} --shard {shard}/8 --out parts/{shard}.csv"));
    }
    shell
        .stdout(&format!("{SMALL} --merge parts --out all.csv --summary all-s.csv --plot all.svg"));
    for ending in [".csv", "-s.csv", ".svg"] {
        assert_eq!(shell.read(&format!("all{ending}")), shell.read(&format!("one{ending}")));
    }
}

#[test]
fn a_sweep_that_is_killed_again_and_again_ends_with_the_same_table() {
    let (shell, sweep) = (Shell::new(), "sweep vicsek --vary noise=1,2 --repeats 150 --steps 60");
    let lines =
        || std::fs::read_to_string(shell.path("t.csv")).map_or(0, |text| text.lines().count());
    for rows in [5, 40, 80] {
        let mut command = shell.command(&format!("{sweep} --out t.csv"));
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while lines() < rows && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
    }
    assert!(lines() >= 80);
    shell.stdout(&format!("{sweep} --out t.csv"));
    assert_eq!(shell.read("t.csv"), shell.stdout(sweep));
}

#[test]
fn the_first_format_of_table_is_still_taken_up() {
    let (shell, released) = (Shell::new(), include_str!("../fixtures/sweep-v1.csv"));
    shell.write("t.csv", released);
    let output = shell.output(&format!("{SMALL} --out t.csv"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("4 of 6 runs were done before"));
    assert!(shell.read("t.csv").starts_with(released) && shell.read("t.csv").lines().count() == 7);
}

#[test]
fn mistakes_are_refused_before_anything_is_written() {
    let shell = Shell::new();
    shell.stdout(&format!("{SMALL} --out t.csv"));
    shell.stdout("run vicsek --steps 5 --save v.biotope");
    let before = (shell.read("t.csv"), shell.files());
    let cases = [
        (format!("{SMALL} --out t.csv --seed 2"), "another sweep"),
        (format!("{SMALL} --out t.csv --set speed=0.1"), "another sweep"),
        (format!("{SMALL} --out t.csv --until polarization>0.99"), "another sweep"),
        (format!("{SMALL} --out t.csv --shard 2/2"), "another shard"),
        (format!("{SMALL} --out n.csv --summary n.csv"), "own file"),
        (format!("{SMALL} --out n.csv --plot p.jpg"), ".png"),
        (format!("{SMALL} --out n.csv --measure polarisation"), "did you mean"),
        (format!("{SMALL} --out n.csv --shard 0/2"), "from 1"),
        (format!("{SMALL} --out n.csv --vary speed=0:1:0"), "above zero"),
        (format!("{SMALL} --out n.csv --vary speed=0:1:1e-10"), "limit"),
        (format!("{SMALL} --out n.csv --slurm 2 -- --array=1"), "--array"),
        (format!("{SMALL} --slurm 2"), "--out"),
        ("sweep v.biotope --vary count=1,2".to_owned(), "once a run has started"),
        ("sweep v.biotope --repeats 2".to_owned(), "keeps its seed"),
    ];
    cases.iter().for_each(|(arguments, words)| shell.fails(arguments, 2, &[words]));
    assert_eq!((shell.read("t.csv"), shell.files()), before);
}

#[test]
fn a_saved_run_is_swept_from_where_it_stands() {
    let shell = Shell::new();
    shell.stdout("run vicsek --steps 9 --save v.biotope");
    let table = shell.stdout("sweep v.biotope --vary noise=1,2 --steps 6");
    let alone = shell.json("run v.biotope --set noise=2 --steps 6");
    assert_eq!(cells(&table)[2][3..5], ["15", alone["digest"].as_str().unwrap()]);
}
