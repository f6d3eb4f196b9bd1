//! Files in the formats of textbooks, robotics, Golly and Lenia give the same results as in their
//! original programs.

use serde_json::Value as Json;

use crate::shell::{Shell, fixture, fixture_path};

fn run(name: &str, flags: &str) -> Json {
    Shell::new().json(&format!("run {} {flags}", fixture_path(&format!("faults/{name}")).display()))
}

fn text(name: &str) -> String {
    String::from_utf8(fixture(&format!("faults/{name}"))).unwrap()
}

#[test]
fn l_systems() {
    for (name, segments, length) in [
        ("recipe-without-comment", 8, 8.0),
        ("lsystem-comment", 7, 3.0),
        ("lsystem-homomorphism", 7, 3.0),
        ("lsystem-long-arrow", 16, 16.0),
        ("lsystem-capital-names", 16, 16.0),
    ] {
        let metrics = &run(&format!("{name}.toml"), "--steps 0")["metrics"];
        assert_eq!(
            [&metrics["segments"], &metrics["length"]].map(Json::as_f64),
            [segments.into(), length].map(Some),
            "{name}"
        );
    }
    for (name, expected) in
        [("lsystem-fraction-weights", [3, 5]), ("lsystem-weight-before-arrow", [1, 2])]
    {
        let segments = |seed| {
            run(&format!("{name}.toml"), &format!("--seed {seed}"))["metrics"]["segments"]
                .as_u64()
                .unwrap()
        };
        assert_eq!(
            std::collections::BTreeSet::from_iter((1..=16).map(segments)),
            expected.into(),
            "{name}"
        );
    }
}

#[test]
fn a_cpfg_file_opens_with_its_axiom_and_its_depth() {
    let grammar = "#define STEPS 3 /* levels */\nLsystem: 1\nderivation length: STEPS /* not\n more */\nignore: +-\nAxiom: #(2);A(1)\n\
        /* Fork */\nA(s) --> I(s)[+(30);A(s/2)]\n    [-(30)A(s/2)]\nhomomorphism\nI(x) --> F(x)\nendlsystem\n";
    let shell = Shell::new();
    let metrics = &shell.write("tree.l", grammar).json("run tree.l --steps 0")["metrics"];
    assert_eq!(
        [&metrics["segments"], &metrics["length"]].map(Json::as_f64),
        [Some(7.0), Some(3.0)]
    );
    shell.write("tree.l", grammar.replace("F(x)", "F(y)")).fails(
        "run tree.l",
        2,
        &["tree.l", "line 11", "'y'"],
    );
}

#[test]
fn floor_plans_keep_every_way_open() {
    let shell = Shell::new();
    let names = ["narrow-door.png", "fine-comb.png", "unknown-grey.png", "ros.pgm", "movingai.map"];
    for (name, flags) in names.into_iter().flat_map(|name| {
        ["", "--set resolution=8", "--set resolution=2048"].map(|flags| (name, flags))
    }) {
        shell.write(name, fixture(&format!("faults/plan-{name}")));
        let found =
            shell.json(&format!("run maze --input {name} --set count=300 --steps 1 {flags}"));
        assert_eq!(found["metrics"]["walled_off"], 0.0, "{name} {flags}");
    }
    for name in ["ros.pgm", "movingai.map"] {
        assert_eq!(shell.json(&format!("run {name} --steps 0"))["scene"], "maze");
    }
    let everywhere =
        shell.json("run maze --input unknown-grey.png --set wall_threshold=128 --steps 1");
    assert!(everywhere["metrics"]["walled_off"].as_f64().unwrap() > 0.8);
}

#[test]
fn a_moving_ai_map_has_four_kinds_of_wall_and_its_mistakes_are_located() {
    let shell = Shell::new();
    let map = |row: &str| format!("type octile\nheight 1\nwidth 4\nmap\n{row}\n");
    for (square, is_wall) in "@OTW.GS".chars().zip([true, true, true, true, false, false, false]) {
        let found = shell.write("a.map", map(&format!("..{square}."))).json("run a.map --steps 1");
        let share = found["metrics"]["walled_off"].as_f64().unwrap();
        assert!((share - if is_wall { 1.0 / 3.0 } else { 0.0 }).abs() < 0.04, "{square}: {share}");
    }
    shell.write("a.map", map("..x.")).fails("run a.map", 2, &["line 5", "'x'"]);
    shell.write("a.map", map("...")).fails("run a.map", 2, &["line 5", "the width is 4"]);
    shell.write("a.map", map("")).fails("run a.map", 2, &["0 rows"]);
}

/// The masses are from an independent implementation in NumPy.
#[test]
fn lenia_settings_are_honoured_or_refused_by_name() {
    let mass = |summary: Json| summary["metrics"]["mass"].as_f64().unwrap();
    assert!((mass(run("lenia-settings.json", "--steps 10")) - 83.38).abs() < 0.01);
    assert!((mass(run("lenia-model-block.json", "--steps 10")) - 84.72).abs() < 0.01);

    // LeniaF does not divide by the weights, so half the weight is as good as twice the time scale.
    let (shell, model) = (Shell::new(), text("lenia-model-block.json"));
    let changed = |from: &str, to: &str| {
        mass(shell.write("a.json", model.replace(from, to)).json("run a.json --steps 10"))
    };
    let slow = changed(r#""T": 10"#, r#""T": 20"#);
    assert!(
        (changed(r#""h": 1"#, r#""h": 0.5"#) - slow).abs() < 1e-3 && (slow - 84.72).abs() > 0.1
    );
    for (from, to, name) in [
        (r#""settings": {}"#, r#""settings": {"clip": 1}"#, "settings.clip"),
        (r#""P": 0"#, r#""P": 8"#, "model.P"),
        (r#""h": 1"#, r#""rings": [{"r": 0.5}]"#, "params.rings"),
    ] {
        shell.write("a.json", model.replace(from, to)).fails(
            "run a.json",
            2,
            &[name, "not supported"],
        );
    }
}

/// The expected populations are from Golly.
#[test]
fn what_golly_accepts_is_accepted() {
    for (name, steps, population) in
        [("weighted-M1.rle", 1, 44), ("header-extra-field.rle", 8, 5), ("drip.rle", 1, 5)]
    {
        assert_eq!(
            run(name, &format!("--steps {steps}"))["metrics"]["population"],
            population,
            "{name}"
        );
    }
    let shell = Shell::new();
    for rest in [
        "B36/S23, h = 4",
        "B36/S23,h=4",
        "B36/S23 nice one",
        "B36/S23, by me",
        "B36 / S23",
        "B36/S23,",
    ] {
        shell.write("a.rle", format!("x = 3, y = 3, v = 1, rule = {rest}\nbo$2bo$3o!"));
        assert_eq!(shell.json("run a.rle --steps 0")["params"]["rule"], "B36/S23", "{rest}");
    }
    shell.write("drip.rle", text("drip.rle"));
    for table in [
        "symmetries:none\nneighborhood:vonNeumann\nn_states:3\n020002 north: the only side\nsymmetries:rotate4",
        "n_states:3;\nneighborhood:vonNeumann\nsymmetries:rotate4\n0,2,0,0,0,2; grows: once",
    ] {
        shell.write("Drip.rule", format!("@RULE Drip\n@TABLE\n{table}\n"));
        assert_eq!(shell.json("run drip.rle --steps 1")["metrics"]["population"], 5, "{table}");
    }
    shell.fails("run life --set rule=R2,C0,S4-7,B4History", 2, &["range 1"]);
}

#[test]
fn a_table_with_z_opens_in_three_dimensions() {
    let shell = Shell::new();
    shell.write("a.csv", text("birds-with-z.csv")).stdout("run a.csv --steps 0 --table t.csv");
    assert!(
        shell.read("t.csv").starts_with("id,x,y,z,vx,vy,vz\n0,10,20,30,"),
        "{}",
        shell.read("t.csv")
    );
    assert_eq!(
        shell.write("flat.csv", "x,y,z\n1,2,0\n").json("run flat.csv --steps 0")["scene"],
        "flocking"
    );
}

#[test]
fn fish_that_are_exactly_back_to_back_turn_at_their_full_rate() {
    let shell = Shell::new();
    for table in
        [text("fish-back-to-back.csv"), "x,y,z,vx,vy,vz\n0,0,0,0,0,-3\n0,0,5,0,0,3\n".to_owned()]
    {
        shell.write("a.csv", &table);
        shell.stdout("run couzin --input a.csv --set noise=0 --set field_of_view=360 --steps 10 --table t.csv");
        let velocities = |table: &str| -> Vec<Vec<f64>> {
            table
                .lines()
                .skip(1)
                .map(|row| row.rsplit(',').take(3).map(|cell| cell.parse().unwrap()).collect())
                .collect()
        };
        for (before, after) in velocities(&table).iter().zip(velocities(&shell.read("t.csv"))) {
            let cosine: f64 = before.iter().zip(&after).map(|(a, b)| a * b / (3.0 * 0.3)).sum();
            assert!((cosine.acos().to_degrees() - 40.0).abs() < 0.01, "{after:?}");
        }
    }
}
