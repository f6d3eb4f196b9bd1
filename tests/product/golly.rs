//! Differential tests against Golly's `bgolly`, which compare whole boards and also check that
//! Golly reads what Biotope exports.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::shell::Shell;

const RULES: &str = "/usr/share/golly/Rules/";

/// A pseudo-random number below `limit`, determined by `case` and `purpose`.
fn random_below(case: u64, purpose: &str, limit: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(purpose.as_bytes(), case) % limit
}

/// A random rule, cycling through the rule families, and the Golly algorithm that runs it.
fn rule(case: u64) -> (String, &'static str) {
    let counts = |purpose: &str, from: u64, most: u64| -> String {
        let chosen =
            (from..=most).filter(|count| random_below(case, &format!("{purpose}{count}"), 5) < 2);
        chosen.map(|count| count.to_string()).collect()
    };
    let lettered = |purpose: &str| -> String {
        let letters = ["ce", "ceaikn", "ceaiknjqry", "ceaiknjqrytwz", "ceaiknjqry", "ceaikn", "ce"];
        let term = |(count, letters): (u64, &str)| {
            let is_chosen =
                |letter: &char| random_below(case, &format!("{purpose}{count}{letter}"), 3) == 0;
            let chosen: String = letters.chars().filter(is_chosen).collect();
            if chosen.is_empty() { chosen } else { format!("{count}{chosen}") }
        };
        (1..).zip(letters).map(term).collect()
    };
    match case % 7 {
        0 => (format!("B3{}/S{}", counts("b", 4, 8), counts("s", 0, 8)), "QuickLife"),
        1 => (format!("B2{}/S{}H", counts("b", 3, 6), counts("s", 0, 6)), "QuickLife"),
        2 => (format!("B1{}/S{}V", counts("b", 2, 4), counts("s", 0, 4)), "QuickLife"),
        3 => (format!("B{}/S{}", lettered("b"), lettered("s")), "QuickLife"),
        4 => (
            format!(
                "{}/2{}/{}",
                counts("s", 0, 8),
                counts("b", 3, 8),
                3 + random_below(case, "states", 40)
            ),
            "Generations",
        ),
        5 => (format!("B0{}/S{}", counts("b", 1, 8), counts("s", 0, 8)), "QuickLife"),
        _ => ("WireWorld".to_owned(), "RuleLoader"),
    }
}

fn bgolly(shell: &Shell, algorithm: &str, generations: u64, from: &str, to: &str) {
    let arguments = format!(
        "-q -q -s {} -m {generations} -o {to} {from}",
        if shell.path("Random.rule").exists() { "./" } else { RULES }
    );
    let output = Command::new("bgolly")
        .args(["-a", algorithm])
        .args(arguments.split(' '))
        .current_dir(shell.path(""))
        .output();
    let output = output.expect("these tests need bgolly; scripts/test installs it");
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stdout));
}

/// The runs of an RLE file, without its header.
fn runs(shell: &Shell, name: &str) -> String {
    shell.read(name).lines().filter(|line| !line.starts_with(['#', 'x'])).collect()
}

fn compare_rules_and_grids(cases: u64) {
    let shell = Shell::new();
    for case in 0..cases {
        let (rule, algorithm) = rule(case);
        let [width, height] = ["width", "height"].map(|side| 3 + 2 * random_below(case, side, 70));
        let grid = ["", &format!(":T{width},{height}"), &format!(":P{width},{height}")]
            [case as usize % 3]
            .to_owned();
        let (generations, file) = (
            1 + random_below(case, "generations", 60),
            ["start.rle", "start.rle.gz"][case as usize % 2],
        );
        shell.stdout(&format!("run life --seed {case} --set rule={rule}{grid} --set soup_size=70 --steps 0 --export {file}"));
        if rule == "WireWorld" {
            // A soup has no wire, so take one that has aged under a rule with as many states.
            shell.stdout(&format!(
                "run {file} --set rule=345/2/4{grid} --steps 3 --save aged.biotope"
            ));
            shell.stdout(&format!(
                "run aged.biotope --set rule={rule}{grid} --steps 0 --export {file}"
            ));
        }
        let start =
            shell.json(&format!("run {file} --steps 0"))["metrics"]["generation"].as_u64().unwrap();
        bgolly(&shell, algorithm, start + generations, file, "golly.rle");
        shell.stdout(&format!(
            "run {file} --set step_size={generations} --steps 1 --export own.rle"
        ));
        assert_eq!(runs(&shell, "own.rle"), runs(&shell, "golly.rle"), "{rule}{grid}");
    }
}

#[test]
fn random_rules_and_odd_grids_give_gollys_boards() {
    compare_rules_and_grids(21);
}

#[test]
#[ignore = "long"]
fn more_random_rules_and_odd_grids_give_gollys_boards() {
    compare_rules_and_grids(63);
}

#[test]
fn golly_keeps_the_position_and_generation_of_what_is_exported() {
    let shell = Shell::new();
    for (rule, algorithm) in [("B3/S23", "HashLife"), ("345/2/4", "Generations")] {
        shell.write(
            "far.rle",
            format!("#CXRLE Pos=-1234,567\nx = 0, y = 0, rule = {rule}\nbo$3bo$2o2b3o!"),
        );
        shell.stdout("run far.rle --steps 100 --table own.csv");
        for file in ["part.rle", "part.mc", "part.mc.gz"] {
            shell.stdout(&format!("run far.rle --steps 60 --export {file}"));
            bgolly(&shell, algorithm, 100, file, "golly.mc");
            shell.stdout("run golly.mc --steps 0 --table golly.csv");
            assert_eq!(shell.read("golly.csv"), shell.read("own.csv"), "{rule} through {file}");
        }
    }
}

/// Runs a soup of these states in both programs, from the file that Biotope exports.
fn compare(shell: &Shell, case: u64, rule: &str, algorithm: &str, states: &[u8], generations: u64) {
    let size = |purpose: &str| 8 + random_below(case, purpose, 12);
    let cell = |place: u64| match states
        [random_below(case, &format!("cell{place}"), states.len() as u64) as usize]
    {
        0 => ".".to_owned(),
        state @ ..=24 => char::from(b'@' + state).to_string(),
        state => format!(
            "{}{}",
            char::from(b'o' + (state - 1) / 24),
            char::from(b'A' + (state - 1) % 24)
        ),
    };
    let rows = (0..size("rows"))
        .map(|row| String::from_iter((0..size("columns")).map(|x| cell(row * 99 + x))) + "$\n");
    let header = format!("x = {}, y = {}, rule = {rule}\n", size("columns"), size("rows"));
    shell.write("soup.rle", header + &String::from_iter(rows) + "!");
    shell.stdout("run soup.rle --steps 0 --export start.rle");
    bgolly(shell, algorithm, generations, "start.rle", "golly.rle");
    for engine in ["tiles", "hashlife"] {
        shell.stdout(&format!("run start.rle --set step_size={generations} --set algorithm={engine} --steps 1 --export own.rle"));
        let [own, golly] = ["own.rle", "golly.rle"]
            .map(|name| runs(shell, name).split('!').next().map(String::from));
        assert_eq!(own, golly, "case {case}: {rule} on {engine}");
    }
}

/// A rule's grid suffix, cycling through the topologies, with room for a soup.
fn grid(case: u64) -> String {
    let [width, height] = ["width", "height"]
        .map(|side| 20 + random_below(case, side, if case.is_multiple_of(5) { 120 } else { 6 }));
    let shift = random_below(case, "shift", 19) as i64 - 9;
    match case % 11 {
        0 => format!(":T{width}{shift:+},{height}"),
        1 => format!(":T{width},{height}{shift:+}"),
        2 => format!(":K{width}*,{height}"),
        3 => format!(":K{width},{height}*+1"),
        4 => format!(":K{width}*+1,{height}"),
        5 => format!(":C{width},{height}"),
        6 => format!(":S{width}"),
        7 => format!(":T0,{height}"),
        8 => format!(":P{width},{height}"),
        _ => String::new(),
    }
}

fn compare_twisted_grids(cases: u64) {
    let shell = Shell::new();
    for case in 0..cases {
        let digits = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        let digit = |place: u64| {
            char::from(digits[random_below(case, &format!("digit{place}"), 64) as usize])
        };
        // The first digit leaves out B0.
        let map = |length: u64| format!("MAPF{}w", String::from_iter((2..length).map(digit)));
        let (rule, algorithm, states) = match case % 9 {
            0 => (map(86), "QuickLife", vec![0, 1]),
            1 => (map(22), "QuickLife", vec![0, 1]),
            2 => (map(6), "QuickLife", vec![0, 1]),
            3 => (map([86, 22, 6][case as usize / 9 % 3]) + "/5", "Generations", vec![0, 1, 1, 3]),
            4 => (
                format!("W{}", 2 * random_below(case, "number", 128)),
                "QuickLife",
                vec![0, 0, 0, 1],
            ),
            5 => (
                "LifeHistory".to_owned(),
                "RuleLoader",
                [[0, 1, 0, 2, 3, 4, 5].repeat(4), vec![6]].concat(),
            ),
            6 => ("Langtons-Ant".to_owned(), "RuleLoader", Vec::from_iter(0..10)),
            7 => ("JvN29".to_owned(), "JvN", Vec::from_iter(0..29)),
            _ => (
                "Nobili32".to_owned(),
                "JvN",
                Vec::from_iter((0..32).chain(9..17).chain(9..17).chain(25..32)),
            ),
        };
        compare(
            &shell,
            case,
            &(rule + &grid(case)),
            algorithm,
            &states,
            1 + random_below(case, "generations", 70),
        );
    }
}

#[test]
fn twisted_grids_maps_and_the_built_in_automata_give_gollys_boards() {
    compare_twisted_grids(33);
}

#[test]
#[ignore = "long"]
fn more_twisted_grids_maps_and_automata_give_gollys_boards() {
    compare_twisted_grids(99);
}

#[test]
fn random_rules_of_larger_than_life_give_gollys_boards() {
    let shell = Shell::new();
    for case in 0..36 {
        let range = 1 + random_below(case, "range", 9);
        let limits = |purpose: &str| {
            let first = 1 + random_below(case, purpose, range * range);
            format!("{first}..{}", first + random_below(case + 99, purpose, range * range + 1))
        };
        let (states, middle) = ([0, 0, 3, 40][random_below(case, "states", 4) as usize], case % 2);
        let shape = ["M", "N", "C"][case as usize % 3];
        let grid = ["", ":T37,70", ":P41,26"][case as usize / 3 % 3];
        let rule = format!(
            "R{range},C{states},M{middle},S{},B{},N{shape}{grid}",
            limits("s"),
            limits("b")
        );
        compare(
            &shell,
            case,
            &rule,
            "Larger than Life",
            &[0, 1],
            1 + random_below(case, "generations", 25),
        );
    }
}

#[test]
fn random_tables_in_every_symmetry_give_gollys_boards() {
    let shell = Shell::new();
    let kinds = [
        ("vonNeumann", 4, "none rotate4 rotate4reflect reflect_horizontal permute"),
        (
            "Moore",
            8,
            "none rotate4 rotate8 rotate4reflect rotate8reflect reflect_horizontal permute",
        ),
        ("hexagonal", 6, "none rotate2 rotate3 rotate6 rotate6reflect permute"),
        ("oneDimensional", 2, "none reflect permute"),
    ];
    let all = kinds
        .iter()
        .flat_map(|&(name, sides, all)| all.split(' ').map(move |own| (name, sides, own)));
    for (case, (neighbourhood, sides, symmetry)) in (0..63).zip(all.cycle()) {
        let top = [3, 30, 255][case as usize % 3];
        let mut text = format!(
            "@RULE Random\n@TABLE\nn_states:{}\nneighborhood:{neighbourhood}\nsymmetries:{symmetry}\n\
             var z={{{top},1}}\nvar y={{2,z}}\n",
            top + 1
        );
        (0..=sides).for_each(|side| text += &format!("var a{side}={{0,y}}\n"));
        for line in 0..12 {
            let pick = |place: u64, words: &[&str]| {
                words[random_below(case, &format!("{line} {place}"), words.len() as u64) as usize]
                    .to_owned()
            };
            let entry = |side: u64| {
                let any = format!("a{side}");
                pick(side, &["0", "0", "1", "y", "z", &any, &any, &any, &any])
            };
            let mut entries = Vec::from_iter((0..=sides).map(entry));
            entries[1 + line % sides as usize] = pick(20, &["y", "z"]);
            let own = entries[1 + line % sides as usize].clone();
            text += &format!("{},{}\n", entries.join(","), pick(21, &["0", "1", "2", &own]));
        }
        shell.write("Random.rule", text);
        compare(
            &shell,
            case,
            &format!("Random{}", grid(case)),
            "RuleLoader",
            &[0, 0, 0, 1, 2, top as u8],
            1 + random_below(case, "generations", 30),
        );
    }
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// Opens every pattern of the collection, and compares every `stride`th with bgolly.
fn assert_collection_agrees(stride: usize) {
    let (shell, files) = (Shell::new(), files_in(Path::new("/usr/share/golly/Patterns")));
    let mut opened = 0;
    for (number, file) in files.iter().enumerate() {
        let steps = usize::from(number % stride == 0);
        let mut command =
            shell.command(&format!("run life --set step_size=16 --steps {steps} --json --input"));
        let output = command.arg(file).env("BIOTOPE_RULES", RULES).output().unwrap();
        if !output.status.success() {
            let message = String::from_utf8_lossy(&output.stderr);
            assert!(
                ["Hutton32", "zip archive", "script"].iter().any(|name| message.contains(name)),
                "{message}"
            );
            continue;
        }
        opened += 1;
        if steps == 0 {
            continue;
        }
        let own: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let [generation, population] =
            ["generation", "population"].map(|name| own["metrics"][name].to_string());
        // A step of 16 is quick, but bgolly takes it only from 0 and on an endless plane.
        let step = if generation == "16" && !own["params"]["rule"].to_string().contains(':') {
            "16"
        } else {
            "1"
        };
        let answers =
            ["HashLife", "QuickLife", "Generations", "Larger than Life", "JvN", "RuleLoader"]
                .into_iter()
                .map(|algorithm| {
                    let flags = ["-s", RULES, "-a", algorithm, "-m", &generation, "-i", step];
                    Command::new("bgolly").args(flags).arg(file).output().unwrap()
                });
        let answer = answers.into_iter().find(|answer| answer.status.success()).unwrap().stdout;
        let answer = String::from_utf8_lossy(&answer).replace(',', "");
        assert_eq!(
            answer.lines().last(),
            Some(&*format!("{generation}: {population}")),
            "{}",
            file.display()
        );
    }
    assert!(100 * opened >= 95 * files.len(), "{opened} of {}", files.len());
}

#[test]
fn gollys_collection_agrees_or_is_refused_by_name() {
    assert_collection_agrees(8);
}

#[test]
#[ignore = "long"]
fn all_of_gollys_collection_agrees_or_is_refused_by_name() {
    assert_collection_agrees(1);
}
