//! Experiments report what they did: a row's labels are the values that its run had, and a refused
//! command fails its run.

use std::collections::HashSet;

use crate::shell::Shell;

/// A model with one agent, whose `total` grows by each slider's value in every step.
pub fn adder(sliders: &[(&str, u32)]) -> String {
    let declared = String::from_iter(
        sliders.iter().map(|(name, value)| format!("{name} = slider({value}, 0, 100)\n")),
    );
    let sum = Vec::from_iter(sliders.iter().map(|(name, _)| *name)).join(" + ");
    format!(
        "from biotope import *\n{declared}class Adder(Agent, count=1):\n    total: int\n    def step(self):\n        self.total += {sum}\n\
         @metric\ndef total():\n    return sum(adder.total for adder in Adder)\n"
    )
}

/// A recipe of the model `first`, with these commands.
pub fn model_recipe(first: &str, commands: &[String]) -> String {
    let quoted = |text: &str| serde_json::to_string(text).unwrap();
    let commands = Vec::from_iter(commands.iter().map(|command| quoted(command))).join(", ");
    format!("scene = 'adder'\nsource = {}\ncommands = [{commands}]\n", quoted(first))
}

fn column(table: &str, name: &str) -> Vec<String> {
    let mut rows = table.lines().map(|line| Vec::from_iter(line.split(',')));
    let index = rows
        .next()
        .unwrap()
        .iter()
        .position(|own| *own == name)
        .unwrap_or_else(|| panic!("{name} in {table}"));
    rows.map(|row| row[index].to_owned()).collect()
}

#[test]
fn vary_and_set_win_over_what_a_recipe_does_at_step_0() {
    let shell = Shell::new();
    let plain = "flocking --set count=30 --steps 20";
    let digests = Vec::from_iter([0, 1, 5].map(|cohesion| {
        shell.json(&format!("run {plain} --set cohesion={cohesion}"))["digest"]
            .as_str()
            .unwrap()
            .to_owned()
    }));
    assert_eq!(HashSet::<&String>::from_iter(&digests).len(), 3);
    for command in ["0 set cohesion=3", "0 set Cohesion=sine:1:2:9", "0 drive cohesion=sine:1:2:9"]
    {
        shell.write(
            "r.toml",
            format!(
                "scene = 'flocking'\nsteps = 20\ncommands = ['{command}']\n[params]\ncount = 30"
            ),
        );
        assert_eq!(column(&shell.stdout("sweep r.toml --vary cohesion=0,1,5"), "digest"), digests);
        assert_eq!(shell.json("run r.toml --set cohesion=5")["digest"], digests[2]);
    }
}

#[test]
fn whatever_would_override_a_varied_parameter_later_is_refused() {
    let shell = Shell::new();
    shell.write("r.toml", "scene = 'flocking'\ncommands = ['9 set cohesion=3']");
    shell.fails(
        "sweep r.toml --vary cohesion=0,1 --steps 9",
        2,
        &["'9 set cohesion=3' would override cohesion"],
    );
    shell.stdout("sweep r.toml --vary cohesion=0,1 --steps 8");
    shell.stdout("run r.toml --steps 2 --save s.biotope");
    shell.fails("sweep s.biotope --vary cohesion=0,1 --steps 7", 2, &["would override cohesion"]);

    let edit = |sliders: &[(&str, u32)]| {
        model_recipe(&adder(&[("rate", 1)]), &[format!("2 edit {}", adder(sliders))])
    };
    for sliders in [[("rate", 2)], [("other", 1)]] {
        shell.write("m.toml", edit(&sliders)).fails(
            "sweep m.toml --vary rate=3,4",
            2,
            &["edit at step 2"],
        );
    }
    let table = shell
        .write("m.toml", edit(&[("rate", 1), ("bonus", 10)]))
        .stdout("sweep m.toml --vary rate=3,4 --steps 5");
    assert_eq!(column(&table, "total"), ["45", "50"]);
}

#[test]
fn what_an_edit_at_step_0_adds_can_be_varied_and_measured() {
    let shell = Shell::new();
    let edited =
        adder(&[("rate", 2), ("bonus", 10)]) + "@metric\ndef twice():\n    return 2 * bonus\n";
    shell.write("m.toml", model_recipe(&adder(&[("rate", 1)]), &[format!("0 edit {edited}")]));
    let table =
        shell.stdout("sweep m.toml --vary bonus=1,7 --vary rate=5 --steps 3 --measure twice");
    assert_eq!([column(&table, "total"), column(&table, "twice")], [["18", "36"], ["2", "14"]]);
    assert_eq!(column(&shell.stdout("sweep m.toml --steps 3 --until twice>=20"), "step"), ["0"]);
    assert_eq!(shell.json("run m.toml --set rate=5 --steps 3")["metrics"]["total"], 45);
}

#[test]
fn set_wins_over_a_varied_library_item() {
    let table =
        Shell::new().stdout("sweep l-system --set depth=2 --vary entry=levy,dragon --steps 0");
    assert_eq!(column(&table, "segments"), ["4", "4"]);
}

#[test]
fn a_refused_command_fails_its_run() {
    let shell = Shell::new();
    let output = |arguments: &str, command: &str| {
        shell.command(arguments).args(["--do", command]).output().unwrap()
    };
    for step in [0, 1] {
        let command = format!("{step} set depth=30");
        let run = output("run l-system --steps 3", &command);
        assert_eq!((run.status.code(), run.stdout.len()), (Some(2), 0));
        assert!(
            String::from_utf8_lossy(&run.stderr)
                .contains(&format!("the command '{command}': depth 30"))
        );
        let table = String::from_utf8(
            output("sweep l-system --vary angle=20,25 --steps 3", &command).stdout,
        )
        .unwrap();
        assert_eq!(column(&table, "digest"), ["", ""]);
        assert_eq!(table.matches("the limit is").count(), 2, "{table}");
    }
}

#[test]
fn the_fixed_columns_keep_their_meaning_whatever_a_model_calls_its_sliders() {
    for name in ["step", "digest", "runs", "failed", "seed", "run", "failure", "total_mean"] {
        let shell = Shell::new();
        shell.write("m.py", adder(&[(name, 1)]));
        shell.stdout(&format!(
            "sweep m.py --vary {name}=7,8 --steps 3 --repeats 2 --out t.csv --summary s.csv"
        ));
        let (table, summary) = (shell.read("t.csv"), shell.read("s.csv"));
        for header in
            [&table, &summary].map(|text| Vec::from_iter(text.lines().next().unwrap().split(',')))
        {
            assert_eq!(HashSet::<&&str>::from_iter(&header).len(), header.len(), "{header:?}");
        }
        assert_eq!(column(&table, &format!("{name}_param")), ["7", "7", "8", "8"]);
        assert_eq!(
            [column(&table, "step"), column(&table, "seed")],
            [["3"; 4], ["1", "2", "1", "2"]]
        );
        assert_eq!(
            [column(&summary, "runs"), column(&summary, "total_mean")],
            [["2", "2"], ["21", "24"]]
        );
    }
}

#[test]
fn commands_in_any_order_are_applied_in_the_order_of_their_steps() {
    let commands =
        Vec::from_iter((0..30_000).rev().map(|n| format!("{} set rate={}", n / 3, n % 7)));
    let shell = Shell::new();
    shell.write("m.toml", model_recipe(&adder(&[("rate", 1)]), &commands));
    // Of the three commands of a step, the one with the lowest n is listed last, and so wins.
    let expected: u64 = (0..100).map(|step| 3 * step % 7).sum();
    assert_eq!(shell.json("run m.toml --steps 100")["metrics"]["total"], expected);
}
