//! Third-party tables and grammars are read as intended, and each guess is reported in a note.

use serde_json::Value as Json;

use crate::shell::{Shell, fixture};

/// Runs for no steps, and returns the summary and standard error. Checks that standard error has
/// exactly the summary's notes.
fn run(shell: &Shell, arguments: &str) -> (Json, String) {
    let output = shell.output(&format!("run {arguments} --steps 0 --json"));
    let printed = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{arguments}: {printed}");
    let summary: Json = serde_json::from_slice(&output.stdout).unwrap();
    let notes = summary["notes"].as_array().unwrap().iter();
    assert_eq!(
        String::from_iter(notes.map(|note| format!("note: {}\n", note.as_str().unwrap()))),
        printed
    );
    (summary, printed)
}

fn with_fixture(name: &str) -> Shell {
    let shell = Shell::new();
    shell.write(name, fixture(&format!("ordinary/{name}")));
    shell
}

#[test]
fn tables_of_examples() {
    let cases = [
        (
            "first-row-taken-as-header.csv",
            20,
            "height leaves site=south",
            "ash oak",
            "1 of 21 rows dropped",
        ),
        (
            "class-column-not-used-as-label.csv",
            30,
            "height leaves",
            "ash elm oak",
            "taken from 'class'",
        ),
        ("year-taken-as-label.csv", 20, "length year", "ash oak", "taken from 'species'"),
        ("row-number-column-leaks-class.csv", 40, "a b", "ash oak", "'SampleId' numbers the rows"),
        ("text-column-read-as-numbers.csv", 20, "age", "0 1", "'ticket' mixes text with numbers"),
        (
            "class-named-NA-dropped.csv",
            30,
            "height width",
            "APAC EU NA",
            "'NA' fills 10 of 30 rows",
        ),
        ("classes-differing-by-case-merged.csv", 30, "a b", "AA Aa aa", "letter case tells"),
        ("space-separated.data", 10, "column 1 column 2", "a b", "No header was found"),
        ("r-write-table-row-names.csv", 30, "height width", "ash elm oak", "one cell short"),
    ];
    for (name, rows, features, classes, words) in cases {
        let shell = with_fixture(name);
        let (summary, notes) = run(&shell, &format!("backprop --input {name} --export net.json"));
        let network: Json = serde_json::from_str(&shell.read("net.json")).unwrap();
        let joined = |key: &str, text: fn(&Json) -> &Json| {
            let entries = network[key].as_array().unwrap().iter();
            Vec::from_iter(entries.map(|entry| text(entry).as_str().unwrap())).join(" ")
        };
        assert_eq!(summary["metrics"]["rows"], rows, "{name}");
        assert_eq!(joined("features", |feature| &feature["name"]), features, "{name}");
        assert_eq!(joined("classes", |class| class), classes, "{name}");
        assert!(notes.contains(words) && notes.contains("set label"), "{notes}");
    }
}

#[test]
fn tables_of_agents() {
    for (name, table, words) in [
        (
            "agents-velocity-columns-ignored.csv",
            "1,10,20,1,0\n2,30,40,0,1\n",
            "'vel_x', 'vel_y' are read as vx, vy",
        ),
        ("agents-two-steps-merged.csv", "1,11,21,0,0\n2,31,41,0,0\n", "where 'Step' is 1"),
    ] {
        let shell = with_fixture(name);
        let (_, notes) = run(&shell, &format!("flocking --input {name} --table t.csv"));
        assert_eq!(shell.read("t.csv"), format!("id,x,y,vx,vy\n{table}"));
        assert!(notes.contains(words), "{notes}");
    }
}

#[test]
fn grammars() {
    for (name, flags, segments, words) in [
        ("lsystem-lowercase-f-draws.toml", "", 8, "f moves"),
        ("lsystem-x-and-X-joined.toml", "", 7, "X and x are different"),
        ("lsystem-AB-draws-nothing.toml", "", 81, "draws=AB"),
        ("lsystem-G-does-not-draw.toml", "", 1024, "second kind of line"),
        ("lsystem-G-does-not-draw.toml", "--set draws=F", 512, ""),
        ("lsystem-G-does-not-draw.toml", "--set draws=FG", 1024, ""),
    ] {
        let (summary, notes) = run(&with_fixture(name), &format!("{name} {flags}"));
        assert_eq!(summary["metrics"]["segments"], segments, "{name}");
        assert!(notes.contains(words) && notes.is_empty() == words.is_empty(), "{notes}");
    }
    let name = "lsystem-parenthesised-rules-refused.toml";
    let digest =
        |flags: &str| run(&with_fixture(name), &format!("{name} {flags}")).0["digest"].clone();
    assert_eq!(digest(""), digest("--set rules=X=F[+X]-X;F=FF"));

    // A recipe written by hand gets the latest reading, with a seed or without.
    let shell = Shell::new();
    shell.write("own.toml", "scene = \"l-system\"\nseed = 3\n\n[params]\nrules = \"F=FfF; f=fff\"\ndepth = 3\nangle = 90\n");
    assert_eq!(run(&shell, "own.toml").0["metrics"]["segments"], 8);
}

#[test]
fn a_table_opened_by_itself_names_the_other_way_to_read_it() {
    let shell = Shell::new();
    shell.write("wide.csv", "carat,x,y,cut,grade\n1,3,4,2,0\n2,5,6,3,1\n");
    let (summary, notes) = run(&shell, "wide.csv");
    assert_eq!(summary["scene"], "flocking");
    assert!(
        notes.contains("as agents") && notes.contains("biotope run backprop --input wide.csv"),
        "{notes}"
    );
    assert!(!run(&shell, "flocking --input wide.csv").1.contains("backprop"));
    assert_eq!(run(shell.write("plain.csv", "x,y\n1,2\n"), "plain.csv").1, "");

    shell.write("other.csv", "a,b,c\n1,2,0\n3,4,1\n");
    shell.fails(
        "run other.csv",
        2,
        &["Agents need the columns x,y", "biotope run backprop --input other.csv"],
    );
}

#[test]
fn a_sweep_says_how_its_input_was_read() {
    let name = "year-taken-as-label.csv";
    let output =
        with_fixture(name).output(&format!("sweep backprop --input {name} --repeats 3 --steps 1"));
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("taken from 'species'").count(), 1);
}

#[cfg(all(target_os = "linux", feature = "window"))]
#[test]
fn the_window_shows_every_note() {
    let (mut desktop, name) = (crate::desktop::Desktop::new(1.0), "r-write-table-row-names.csv");
    desktop.shell.write(name, fixture(&format!("ordinary/{name}")));
    desktop.launch(&format!("open {name} --steps 1"));
    let notes = run(&desktop.shell, name).0["notes"].as_array().unwrap().clone();
    assert!(notes.len() > 3);
    desktop.wait("the notes", |report| {
        let labels = report["widgets"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|widget| widget["label"].as_str());
        let shown = String::from_iter(labels);
        // A command for reading the file in another scene is shown as a button.
        let mut texts = notes.iter().map(|note| &note.as_str().unwrap()[name.len() + 2..]);
        texts.all(|text| {
            let mut parts = text.split(" To read it as ");
            shown.contains(parts.next().unwrap())
                && parts.all(|part| {
                    shown.contains(&format!("Read it as {}", part.split(", use `").next().unwrap()))
                })
        })
    });
}
