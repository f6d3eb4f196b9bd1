//! Tests of sweeps with points, samples, time series and several stop conditions, and of
//! `biotope sensitivity` and `biotope calibrate`.

use std::collections::HashMap;
use std::f64::consts::PI;

use biotope_engine::Stream;

use crate::shell::{Shell, fixture};

/// A model whose `total` is `rate` × the step, and which stops at `last_step`. `half` has no value
/// until the total reaches 10.
const COUNTER: &str = "from biotope import *
rate = slider(1.0, 0.0, 100.0)
last_step = slider(1000, 1, 1000)
mood = chooser('calm', ('calm', 'none'))
class Counter(Agent, count=1):
    sum: float
    def step(self):
        self.sum += rate
def step():
    if step_number + 1 == last_step:
        stop()
@metric
def total():
    return Counter[0].sum
@metric
def half():
    return total() / 2 if total() >= 10 else None
";

pub const ISHIGAMI: &str = "sensitivity ishigami.py --steps 0 --measure y --range x1=-3.141592653589793:3.141592653589793 \
    --range x2=-3.141592653589793:3.141592653589793 --range x3=-3.141592653589793:3.141592653589793";

pub const CALIBRATE: &str =
    "calibrate counter.py --range rate=0:10 --target total=33 --steps 10 --repeats 1";

pub fn add_models(shell: &Shell) {
    shell.write("counter.py", COUNTER).write("ishigami.py", fixture("experiments/ishigami.py"));
    shell.write("sir.py", fixture("experiments/sir.py"));
}

fn lab() -> Shell {
    let shell = Shell::new();
    add_models(&shell);
    shell
}

/// Each column's cells, by its name.
fn columns(table: &str) -> HashMap<String, Vec<String>> {
    let rows = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split(','))));
    let column = |index: usize| rows[1..].iter().map(|row| row[index].to_owned()).collect();
    rows[0].iter().enumerate().map(|(index, &name)| (name.to_owned(), column(index))).collect()
}

fn numbers(cells: &[String]) -> Vec<f64> {
    cells.iter().map(|cell| cell.parse().unwrap()).collect()
}

#[test]
fn each_point_is_a_run_and_is_crossed_with_what_is_varied() {
    let shell = lab();
    shell.write("p.csv", "rate,last_step,seed\n2.5,4,7\n2.5,4,18446744073709551615\n3,9,7\n");
    let table =
        columns(&shell.stdout("sweep counter.py --points p.csv --vary mood=calm,none --steps 6"));
    assert_eq!(numbers(&table["total"]), [10.0, 10.0, 10.0, 10.0, 18.0, 18.0]);
    assert_eq!(table["mood"], ["calm", "none"].repeat(3));
    assert_eq!(table["seed"][1..3], ["7", "18446744073709551615"]);
    let alone = shell.json("run counter.py --seed 7 --set rate=3 --set last_step=9 --steps 6");
    assert_eq!(alone["digest"], table["digest"][4]);
}

#[test]
fn points_as_people_save_them_give_the_same_table() {
    let shell = lab();
    let sweep =
        |text: &str| shell.write("p.csv", text).stdout("sweep counter.py --points p.csv --steps 3");
    let clean = sweep("rate,last_step,mood\n2.5,4,none\n3,9,calm\n");
    for saved in [
        "\u{feff}Rate;Last step;Mood\r\n2,5;4;none\r\n3,0;9;Calm\r\n;;\r\n",
        "Scenario,rate,last_step,mood,Remarks\n1,2.5,4,none,as before\n2,3,9,calm,\n",
        ",rate,last_step,mood\n0,2.5,4.0,none\n1,3.0,9.0,calm\n",
        "\"\",\"rate\",\"last_step\",\"mood\"\n\"1\",2.5,4,\"none\"\n\"2\",3,9,\"calm\"\n",
        "rate\tlast_step\tmood\t\n2.5\t4\tnone\t\n3\t9\tcalm\t\n",
    ] {
        assert_eq!(sweep(saved), clean, "{saved}");
    }
}

#[test]
fn bad_points_and_ranges_are_refused_by_name() {
    let shell = lab();
    for (text, words) in [
        ("rate,last_stop\n1,2\n", &["p.csv", "last_stop", "last_step"][..]),
        ("rate,last_step\n1,2\n1,2.5\n", &["p.csv", "line 3", "fraction"]),
        ("rate,last_step\n1,2\n,3\n", &["line 3", "rate has no value"]),
        ("rate,beta\n1,2\n", &["beta"]),
        ("rate,temper\n1,calm\n", &["temper"]),
        ("rate,Rate\n1,2\n", &["two columns"]),
        ("rate,seed\n1,-2\n", &["line 2", "seed"]),
        ("rate,last_step\n", &["no rows"]),
    ] {
        shell.write("p.csv", text).fails("sweep counter.py --points p.csv", 2, words);
    }
    shell.write("p.csv", "rate\n1\n").fails(
        "sweep counter.py --points p.csv --summary p.csv",
        2,
        &["p.csv"],
    );
    assert_eq!(shell.read("p.csv"), "rate\n1\n");
    for (range, word) in [
        ("rate=5:1", "below"),
        ("rate=0:1:log", "above zero"),
        ("rate=0:500", "out of range"),
        ("mood=0:1", "no number"),
        ("rate=0:1:0.1", "LOW:HIGH"),
    ] {
        shell.fails(&format!("sweep counter.py --lhs 5 --range {range}"), 2, &["--range", word]);
    }
    shell.fails("sweep counter.py --range rate=0:1 --sobol 1e9", 2, &["--sobol", "65536"]);
}

#[test]
fn samples_put_one_point_in_each_part_of_each_range() {
    let shell = lab();
    for method in ["lhs", "sobol"] {
        let sweep = format!(
            "sweep counter.py --range rate=0.01:100:log --range last_step=1:64 --{method} 64 --steps 0"
        );
        let table = columns(&shell.stdout(&sweep));
        let rates =
            numbers(&table["rate"]).into_iter().map(|rate| ((rate.log10() + 2.0) * 16.0) as usize);
        let steps = numbers(&table["last_step"]).into_iter().map(|step| step as usize - 1);
        let [rates, steps] = [Vec::from_iter(rates), Vec::from_iter(steps)];
        assert_ne!(rates, steps);
        for mut parts in [rates, steps] {
            parts.sort_unstable();
            assert_eq!(parts, Vec::from_iter(0..64), "{method}");
        }
        assert_ne!(columns(&shell.stdout(&format!("{sweep} --seed 2")))["rate"], table["rate"]);
    }
}

#[test]
fn a_row_says_what_has_ended_its_run() {
    let shell = lab();
    shell.write("p.csv", "rate,last_step\n9,99\n3,99\n0.5,4\n0.5,99\n");
    let until = "--until total>=18 --until half==6 --steps 8";
    let table = columns(&shell.stdout(&format!("sweep counter.py --points p.csv {until}")));
    assert_eq!(table["ended_by"], ["total>=18", "half==6", "stop", "steps"]);
    assert_eq!(table["step"], ["2", "4", "4", "8"]);
    let alone = shell.json(&format!("run counter.py --set rate=3 {until}"));
    assert_eq!((&alone["ended_by"], &alone["step"]), (&"half==6".into(), &4.into()));
}

#[test]
fn series_have_each_sample_that_a_run_reaches() {
    let shell = lab();
    shell.stdout("sweep counter.py --set rate=2 --vary last_step=5,99 --steps 9 --series total,half --every 4 --out t.csv --series-out s.csv --plot s.svg");
    let table = columns(&shell.read("t.csv"));
    assert_eq!(
        ["total@0", "total@4", "total@8"].map(|name| table[name].join(" ")),
        ["0 0", "8 8", " 16"]
    );
    let long = "run,seed,last_step,step,total,half\n0,1,5,0,0,\n0,1,5,4,8,\n1,1,99,0,0,\n1,1,99,4,8,\n1,1,99,8,16,8\n";
    assert_eq!(shell.read("s.csv"), long);
    assert!(shell.read("s.svg").contains("keeps its last value"));
    shell.fails("sweep counter.py --series total --steps 1e12", 2, &["--every"]);
}

/// The sweep's rows have missing metrics too.
#[test]
fn experiments_resume_from_any_length_and_merge_to_the_same_files() {
    let series = "sweep counter.py --range rate=0:3 --lhs 5 --series half --until total>9 --until half>99 --steps 5";
    for command in [
        series,
        &format!("{ISHIGAMI} --samples 4"),
        &format!("{CALIBRATE} --trials 14 --searches 3"),
    ] {
        let shell = lab();
        let outputs = |name: &str| {
            format!("{command} --out {name}.csv --summary {name}-s.csv --plot {name}.svg")
        };
        let files = |name: &str| {
            [".csv", "-s.csv", ".svg"].map(|ending| shell.read(&format!("{name}{ending}")))
        };
        shell.stdout(&format!("{} --threads 1", outputs("whole")));
        let whole = shell.read("whole.csv");
        for length in [9, whole.len() / 3, whole.len() / 2, whole.len() - 4, whole.len()] {
            shell.write("cut.csv", &whole[..length]).stdout(&outputs("cut"));
            assert_eq!(files("cut"), files("whole"), "{command}, from byte {length}");
        }
        shell
            .write("parts/notes.txt", "")
            .stdout(&format!("{command} --shard 1/2 --out parts/1.csv"));
        shell.fails(&format!("{} --merge parts", outputs("merged")), 2, &["finish its shard"]);
        shell.stdout(&format!("{command} --shard 2/2 --out parts/2.csv"));
        shell.stdout(&format!("{} --merge parts", outputs("merged")));
        assert_eq!(files("merged"), files("whole"), "{command}");
        shell.fails(&format!("{} --seed 2", outputs("whole")), 2, &["another"]);
        shell.write("mine.csv", "my notes").fails(
            &format!("{command} --out mine.csv"),
            2,
            &["not a table"],
        );
        assert_eq!(
            [shell.read("whole.csv"), shell.read("mine.csv")],
            [whole, "my notes".to_owned()]
        );
    }
}

#[test]
fn the_ishigami_function_has_its_closed_form_indices() {
    let (a, b) = (7.0, 0.1);
    let (first, second) = ((1.0 + b * PI.powi(4) / 5.0).powi(2) / 2.0, a * a / 8.0);
    let interaction = b * b * PI.powi(8) * 8.0 / 225.0;
    let variance = first + second + interaction;
    let table = columns(&lab().stdout(&format!("{ISHIGAMI} --samples 2048 --summary -")));
    for (name, exact) in [
        ("first_order", [first, second, 0.0]),
        ("total", [first + interaction, second, interaction]),
    ] {
        let [found, low, high] =
            ["", "_low", "_high"].map(|suffix| numbers(&table[&format!("{name}{suffix}")]));
        for (index, exact) in exact.map(|part| part / variance).into_iter().enumerate() {
            assert!((found[index] - exact).abs() < 0.03, "{name}: {found:?}");
            assert!(
                low[index] < exact && exact < high[index] && high[index] - low[index] < 0.2,
                "{name}: {low:?} {high:?}"
            );
        }
    }
    lab().fails(
        "sensitivity counter.py --range last_step=5:9 --steps 1 --samples 4 --measure total",
        2,
        &["same in every run"],
    );
}

/// The curve is that of the model's mean-field equations, with normal noise.
#[test]
fn calibration_recovers_an_epidemics_rates_from_a_noisy_curve() {
    let (shell, mut noise) = (lab(), Stream::seeded(1));
    let (mut susceptible, mut infected, mut curve) = (0.98, 0.02, "Date;Day;Infected\n".to_owned());
    for day in 0..=60 {
        let observed =
            format!("{:.4}", infected + 0.01 * f64::from(noise.normal())).replace('.', ",");
        curve += &format!("day {day};{day};{}\n", if day % 7 == 6 { "NA" } else { &observed });
        let cases = 0.35 * susceptible * infected;
        (susceptible, infected) = (susceptible - cases, infected + cases - 0.1 * infected);
    }
    shell.write("cases.csv", curve);
    let fit = shell.json("calibrate sir.py --range infection_rate=0.05:1 --range recovery_rate=0.02:0.5 --observed cases.csv --summary fit.csv");
    for (name, rate) in [("infection_rate", 0.35), ("recovery_rate", 0.1)] {
        assert!((fit["params"][name].as_f64().unwrap() / rate - 1.0).abs() < 0.1, "{fit}");
    }
    // The validation is of seeds 6 to 25, after the search's five.
    let sets = format!(
        "--set infection_rate={} --set recovery_rate={}",
        fit["params"]["infection_rate"], fit["params"]["recovery_rate"]
    );
    let fresh = numbers(
        &columns(&shell.stdout(&format!("sweep sir.py {sets} --seed 6 --repeats 20 --steps 5")))["infected"],
    );
    let table = columns(&shell.read("fit.csv"));
    let [observed, means] = ["observed", "mean"].map(|name| numbers(&table[name]));
    assert!((means[5] - fresh.iter().sum::<f64>() / 20.0).abs() < 1e-12);
    let misses: f64 =
        observed.iter().zip(&means).map(|(observed, mean)| (observed - mean).powi(2)).sum();
    let error = (misses / observed.iter().map(|own| own * own).sum::<f64>()).sqrt();
    assert!(
        (fit["validation_error"].as_f64().unwrap() - error).abs() < 1e-12 && error < 0.15,
        "{fit}"
    );
}

#[test]
fn calibration_meets_a_target_and_refuses_what_it_cannot_match() {
    let shell = lab();
    assert!((shell.json(CALIBRATE)["params"]["rate"].as_f64().unwrap() - 3.3).abs() < 1e-6);
    let whole = shell.json(
        "calibrate counter.py --range last_step=1:200 --target total=77 --steps 300 --repeats 1",
    );
    assert_eq!(whole["params"]["last_step"], 77);
    let calibrate = "calibrate counter.py --range rate=0:10 --trials 10";
    shell.fails(calibrate, 2, &["nothing to match"]);
    shell.fails(&format!("{calibrate} --target half=1 --steps 0"), 1, &["no trial has a result"]);
    for (text, flags, word) in [
        ("step,totl\n1,2\n", "", "total"),
        ("when,total\n1,2\n", "", "called step"),
        ("step,total\n1,2\n1.5,2\n", "", "line 3"),
        ("step,total\n1,2\n9,2\n", " --steps 5", "step 9"),
        ("step,total\n1,2\n", " --out o.csv", "o.csv"),
    ] {
        shell.write("o.csv", text).fails(
            &format!("{calibrate} --observed o.csv{flags}"),
            2,
            &[word],
        );
    }
}

#[test]
fn tables_of_format_version_1_are_taken_up_and_finished_alike() {
    let ishigami = "ishigami.py --range x1=-3:3 --range x2=-3:3 --steps 0";
    let series = "sweep sir.py --range infection_rate=0.1:1:log --range person_count=50:99 --lhs 3 \
        --series infected --every 2 --until infected>0.1 --until recovered>0.1 --steps 4";
    for (name, command) in [
        ("series", series),
        ("sensitivity", &format!("sensitivity {ishigami} --samples 2")),
        ("trials", &format!("calibrate {ishigami} --target y=2 --trials 60 --repeats 1")),
    ] {
        let (shell, whole) = (lab(), fixture(&format!("experiments/{name}-v1.csv")));
        shell
            .write("t.csv", &whole[..whole.len() * 3 / 4])
            .stdout(&format!("{command} --out t.csv"));
        assert_eq!(shell.read("t.csv").as_bytes(), whole, "{name}");
    }
}
