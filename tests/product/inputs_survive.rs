//! No output replaces a file that the run has read.

use crate::labels::adder;
use crate::shell::{Shell, fixture};

#[track_caller]
fn assert_survives(shell: &Shell, arguments: &str, name: &str, role: &str) {
    let before = std::fs::read(shell.path(name)).unwrap();
    shell.fails(&format!("{arguments} --steps 1"), 2, &[role, "own file"]);
    assert!(std::fs::read(shell.path(name)).unwrap() == before, "{arguments}");
}

#[test]
fn every_file_that_was_read_is_protected_from_every_output() {
    let shell = Shell::new();
    shell.write("m.py", adder(&[("rate", 1)])).write("r.toml", "scene = 'm.py'");
    shell.write("plan.png", fixture("faults/plan-unknown-grey.png"));
    shell.write("in/plan.toml", "scene = 'maze'\ninput = '../plan.png'");
    shell
        .write("drip.rle", fixture("faults/drip.rle"))
        .write("Drip.rule", fixture("faults/Drip.rule"));
    shell.write(
        "attached.toml",
        "scene = 'life'\nattachments = ['Drip.rule']\ncommands = ['9 set rule=Drip']",
    );
    let preset = "config/biotope/presets/seek/mine.toml";
    shell.write(preset, "version = 3\nscene = 'seek'");
    shell.stdout("run seek --steps 1 --size 8x8 --picture shown.png --save s.biotope");
    for (arguments, name, role) in [
        ("run r.toml --table m.py", "m.py", "its model"),
        ("run m.py --metrics ./m.py", "m.py", "its model"),
        ("run r.toml --save r.toml", "r.toml", "its recipe"),
        ("sweep r.toml --summary m.py", "m.py", "its model"),
        ("run in/plan.toml --picture plan.png", "plan.png", "its input"),
        ("sweep in/plan.toml --plot in/../plan.png", "plan.png", "its input"),
        ("run drip.rle --save Drip.rule", "Drip.rule", "an attachment"),
        ("run Drip.rule --table Drip.rule", "Drip.rule", "an attachment"),
        ("run attached.toml --save Drip.rule", "Drip.rule", "an attachment"),
        ("run drip.rle --export drip.rle", "drip.rle", "its input"),
        ("run shown.png --picture shown.png", "shown.png", "its recipe"),
        ("run s.biotope --table s.biotope", "s.biotope", "a saved run"),
        (&format!("run seek --preset mine --table {preset}"), preset, "its recipe"),
    ] {
        assert_survives(&shell, arguments, name, role);
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("m.py", shell.path("latest.csv")).unwrap();
        assert_survives(&shell, "run r.toml --table latest.csv", "m.py", "its model");
    }
    assert_eq!(shell.json("run s.biotope --steps 2 --save s.biotope")["step"], 3);
}

#[test]
fn a_table_replaces_its_input_only_if_that_is_exactly_a_table_that_was_written() {
    let shell = Shell::new();
    let update = "run flocking --input log.csv --table log.csv";
    shell.stdout("run flocking --set count=3 --steps 2 --table log.csv");
    let written = shell.read("log.csv");
    shell.stdout(&format!("{update} --steps 1"));
    assert!(shell.read("log.csv") != written && shell.read("log.csv").lines().count() == 4);
    for log in [
        "step,id,x,y,vx,vy\n0,0,1,2,0,0\n1,0,2,2,0,0\n",
        "id,x,y,vx,vy,name\n0,1,2,0,0,Ada\n",
        "id,x,y,vx,vy\n# measured at noon\n0,1,2,0,0\n",
        "id,x,y,vx,vy\n0,1.23456789012345,2,0,0\n",
    ] {
        assert_survives(shell.write("log.csv", log), update, "log.csv", "its input");
    }
}

#[cfg(all(target_os = "linux", feature = "window"))]
#[test]
fn the_window_protects_them_too() {
    let mut desktop = crate::desktop::Desktop::new(1.0);
    desktop.shell.write("log.csv", "x,y,name\n1,2,Ada\n");
    desktop.launch("open log.csv --steps 1");
    desktop.click("Share");
    desktop.click("Export table");
    desktop.widget("File name");
    desktop.enter("log.csv");
    desktop.widget("log.csv would be replaced");
    assert_eq!(desktop.shell.read("log.csv"), "x,y,name\n1,2,Ada\n");
}
