//! Tests of how a pattern's rule file is found, and included in saves, pictures and links.

use biotope_engine::files::{InputFile, Link};
use biotope_engine::{Look, Run, Setup, Workers};

use crate::shell::{Shell, fixture};

/// A rule in which a cell in state 2 moves east, leaving the state `trail`, 0 or 1, behind it.
fn rule(trail: u8) -> String {
    format!(
        "@RULE Drift\n@TABLE\nn_states:3\nneighborhood:oneDimensional\nsymmetries:none\n\
         var a={{0,1}}\n0,2,0,2\n2,a,0,{trail}\n"
    )
}

const PATTERN: &str = "x = 1, y = 1, rule = Drift\nB!\n";

fn population(shell: &Shell, arguments: &str, folders: &[&str]) -> u64 {
    let folders = std::env::join_paths(folders.iter().map(|name| shell.path(name))).unwrap();
    let output = shell
        .command(&format!("run {arguments} --json"))
        .env("BIOTOPE_RULES", folders)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["metrics"]["population"]
        .as_u64()
        .unwrap()
}

#[test]
fn a_rule_is_looked_for_in_the_pattern_then_beside_it_and_then_in_the_folders() {
    let shell = Shell::new();
    shell.write("own/p.rle", PATTERN).fails(
        "run own/p.rle",
        2,
        &["'Drift'", "Drift.rule", "BIOTOPE_RULES"],
    );
    shell.write("second/Drift.rule", rule(1));
    assert_eq!(population(&shell, "own/p.rle --steps 9", &["first", "second"]), 10);
    shell.write("own/Drift.rule", rule(0));
    assert_eq!(population(&shell, "own/p.rle --steps 9", &["second"]), 1);
    shell.write("own/p.rle", format!("{PATTERN}{}", rule(1)));
    assert_eq!(population(&shell, "own/p.rle --steps 9", &[]), 10);
    shell.write("own/Other.rule", rule(0)).fails(
        "run own/p.rle --set rule=Other",
        2,
        &["should be called Drift.rule"],
    );
}

#[test]
fn saves_pictures_and_exports_carry_their_rule() {
    let shell = Shell::new();
    shell.write("rules/Drift.rule", rule(1)).write("p.rle", "x = 1, y = 1, rule = /2/3\n$!");
    shell.write("r.toml", "scene = \"life\"\ninput = \"p.rle\"\ncommands = [\"1 set rule=Drift\", \"1 set pen_state=2\", \"1 tool draw 0,0\"]");
    population(&shell, "r.toml --steps 0 --save early.biotope", &["rules"]);
    assert_eq!(
        population(
            &shell,
            "r.toml --steps 5 --save s.biotope --picture s.png --export s.rle",
            &["rules"]
        ),
        5
    );
    // The saved files include their rule, so a different one on disk has no effect.
    shell.write("Drift.rule", rule(0));
    for arguments in
        ["s.biotope --steps 4", "early.biotope --steps 9", "s.png --steps 9", "s.rle --steps 4"]
    {
        assert_eq!(population(&shell, arguments, &["."]), 9, "{arguments}");
    }
}

#[test]
fn an_opened_rule_serves_the_next_pattern_and_goes_into_its_link() {
    let catalog = biotope::catalog();
    let mut setup = Setup::new(catalog.scene("life").unwrap());
    setup.set_input(InputFile::new("dropped.txt", rule(0))).unwrap();
    assert!(setup.has_files() && setup.input().is_none());
    setup.set_input(InputFile::new("p.rle", PATTERN)).unwrap();
    // An edited rule takes the place of the old one, and the pattern stays.
    setup.set_input(InputFile::new("Drift.rule", rule(1))).unwrap();
    let mut run = Run::new(setup, &Workers::default()).unwrap();
    run.advance(9).unwrap();
    let recipe = run.recipe(&Look::default());
    assert_eq!(biotope_experiments::command_line(&recipe), None);
    let link = format!("index.html#{}", Link::to(&recipe).unwrap());
    assert_eq!(population(&Shell::new(), &link, &[]), 10);
}

#[test]
fn the_first_files_with_an_attachment_still_open() {
    let shell = Shell::new();
    for (name, steps) in [("attachment-v1.biotope", 4), ("attachment-v3.toml", 9)] {
        shell.write(name, fixture(name));
        assert_eq!(population(&shell, &format!("{name} --steps {steps}"), &[]), 10, "{name}");
    }
}
