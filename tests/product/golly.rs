//! Whole boards against Golly's `bgolly`, which also has to read what Biotope exports.

use std::process::Command;

use crate::shell::Shell;

/// A number below `limit` that follows from the case and its purpose.
fn draw(case: u64, purpose: &str, limit: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(purpose.as_bytes(), case) % limit
}

/// A rule of each family in turn, and the algorithm that Golly runs it with.
fn rule(case: u64) -> (String, &'static str) {
    let counts = |purpose: &str, from: u64, most: u64| -> String {
        let chosen = (from..=most).filter(|count| draw(case, &format!("{purpose}{count}"), 5) < 2);
        chosen.map(|count| count.to_string()).collect()
    };
    let lettered = |purpose: &str| -> String {
        let letters = ["ce", "ceaikn", "ceaiknjqry", "ceaiknjqrytwz", "ceaiknjqry", "ceaikn", "ce"];
        let term = |(count, letters): (u64, &str)| {
            let is_chosen =
                |letter: &char| draw(case, &format!("{purpose}{count}{letter}"), 3) == 0;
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
                3 + draw(case, "states", 40)
            ),
            "Generations",
        ),
        5 => (format!("B0{}/S{}", counts("b", 1, 8), counts("s", 0, 8)), "QuickLife"),
        _ => ("WireWorld".to_owned(), "RuleLoader"),
    }
}

fn bgolly(shell: &Shell, algorithm: &str, generations: u64, from: &str, to: &str) {
    let arguments =
        format!("-q -q -s /usr/share/golly/Rules/ -a {algorithm} -m {generations} -o {to} {from}");
    let output =
        Command::new("bgolly").args(arguments.split(' ')).current_dir(shell.path("")).output();
    let output = output.expect("these tests need bgolly; scripts/test installs it");
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stdout));
}

/// The runs of an RLE file, without its header.
fn runs(shell: &Shell, name: &str) -> String {
    shell.read(name).lines().filter(|line| !line.starts_with(['#', 'x'])).collect()
}

#[test]
fn random_rules_and_odd_grids_give_gollys_boards() {
    let shell = Shell::new();
    for case in 0..63 {
        let (rule, algorithm) = rule(case);
        let [width, height] = ["width", "height"].map(|side| 3 + 2 * draw(case, side, 70));
        let grid = ["", &format!(":T{width},{height}"), &format!(":P{width},{height}")]
            [case as usize % 3]
            .to_owned();
        let (generations, file) =
            (1 + draw(case, "generations", 60), ["start.rle", "start.rle.gz"][case as usize % 2]);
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
