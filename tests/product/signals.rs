//! Tests that SIGINT, SIGTERM and SIGHUP end the program without losing work.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::shell::{Shell, signal};

const SIGNALS: [(&str, i32); 3] = [("INT", 130), ("TERM", 143), ("HUP", 129)];
const ENDLESS: &str = "run flocking --set count=50 --steps 1e12 --metrics m.csv";

fn start(mut command: std::process::Command) -> Child {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

/// Waits until a file whose name starts with `name` has more than `least` bytes, and returns its
/// size.
fn await_bytes(shell: &Shell, child: &mut Child, name: &str, least: u64) -> u64 {
    loop {
        let own = shell.files().into_iter().filter(|file| file.starts_with(name));
        match own.filter_map(|file| Some(shell.path(&file).metadata().ok()?.len())).max() {
            Some(bytes) if bytes > least => return bytes,
            _ => assert_eq!(child.try_wait().unwrap(), None, "it ended before {name} grew"),
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn a_run_writes_its_outputs() {
    for (name, code) in SIGNALS {
        let shell = Shell::new();
        let outputs = "--save s.biotope --table t.csv --picture p.png --movie v.gif --size 32x32";
        let mut child = start(shell.interruptible(&format!("{ENDLESS} {outputs}")));
        await_bytes(&shell, &mut child, "m.csv", 0);
        // A closing terminal or a logout sends two, but a second Ctrl-C would mean "at once".
        (0..if name == "INT" { 1 } else { 2 }).for_each(|_| signal(child.id(), name));
        assert_eq!(child.wait().unwrap().code(), Some(code));
        assert_eq!(shell.files(), ["m.csv", "p.png", "s.biotope", "t.csv", "v.gif"], "{name}");
        let saved = shell.json("run s.biotope --steps 0");
        assert_eq!(saved["step"], shell.read("m.csv").lines().count() - 2);
        assert_eq!(shell.json("run p.png")["digest"], saved["digest"]);
        let resumed = shell.json("run s.biotope --steps 5");
        let straight =
            shell.json(&format!("run flocking --set count=50 --steps {}", resumed["step"]));
        assert_eq!(resumed["digest"], straight["digest"]);
    }
}

#[test]
fn a_long_export_shows_its_progress_and_ends_on_a_signal() {
    const DISCS: &str = "from biotope import *\nclass Disc(Agent, count=50000):\n    def draw(self):\n        disc(self.position, 5000, fade(WHITE, 0.1))\n";
    for output in ["--picture p.png", "--movie v.gif"] {
        let shell = Shell::new();
        shell.write("discs.py", DISCS);
        let mut command = shell.interruptible(&format!(
            "run discs.py --steps 0 --size 2000x2000 --save s.biotope {output}"
        ));
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut notes = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let first = notes.next().unwrap();
        assert!(first.contains("is taking a while"), "{first}");
        signal(child.id(), "TERM");
        notes.for_each(drop);
        assert_eq!(child.wait().unwrap().code(), Some(143));
        assert_eq!(shell.files(), ["discs.py", "s.biotope"]);
    }
}

#[test]
fn a_sweep_keeps_its_rows() {
    for (name, code) in SIGNALS {
        let (shell, sweep) = (Shell::new(), "sweep vicsek --set count=20 --steps 20");
        let mut child = start(
            shell.interruptible(&format!("{sweep} --repeats 1e8 --out t.csv --summary s.csv")),
        );
        await_bytes(&shell, &mut child, "t.csv", 1_000);
        signal(child.id(), name);
        assert_eq!(child.wait().unwrap().code(), Some(code));
        assert_eq!(shell.files(), ["t.csv"]);
        // The last column names the sweep, and so its repeats.
        let rows = |table: &str| {
            Vec::from_iter(
                table
                    .split_inclusive('\n')
                    .map(|row| (row.rsplit_once(',').unwrap().0.to_owned(), row.ends_with('\n'))),
            )
        };
        let kept = rows(&shell.read("t.csv"));
        assert_eq!(kept, rows(&shell.stdout(&format!("{sweep} --repeats {}", kept.len() - 1))));
    }
}

#[test]
fn under_nohup_a_hang_up_is_ignored() {
    let shell = Shell::new();
    let mut child = start(shell.through(&["nohup"], ENDLESS));
    await_bytes(&shell, &mut child, "m.csv", 0);
    signal(child.id(), "HUP");
    let bytes = await_bytes(&shell, &mut child, "m.csv", 0);
    await_bytes(&shell, &mut child, "m.csv", bytes + 50_000);
    signal(child.id(), "TERM");
    assert_eq!(child.wait().unwrap().code(), Some(143));
    assert_eq!(shell.files(), ["m.csv"]);
}

#[test]
fn a_second_ctrl_c_leaves_no_partial_file() {
    let shell = Shell::new();
    assert!(
        std::process::Command::new("mkfifo").arg(shell.path("pipe")).status().unwrap().success()
    );
    // Nothing reads the pipe, so the graceful shutdown never finishes.
    let mut child = start(shell.interruptible(&format!("{ENDLESS} --save pipe")));
    await_bytes(&shell, &mut child, "m.csv", 0);
    while child.try_wait().unwrap().is_none() {
        signal(child.id(), "INT");
        std::thread::sleep(Duration::from_millis(100));
    }
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(shell.files(), ["pipe"]);
}

#[cfg(feature = "window")]
#[test]
fn a_paused_window_saves_its_drawing_however_often_it_is_told() {
    for (name, code) in SIGNALS {
        let mut desktop = crate::desktop::Desktop::new(1.0);
        desktop.launch("open life --steps 3");
        desktop.click("Draw");
        desktop.drag(desktop.across("World view", 0.1), desktop.across("World view", 0.2));
        let drawn = desktop.at_rest();
        assert_eq!(desktop.end_by(&[name, name]), Some(code));
        let saves = Vec::from_iter(
            std::fs::read_dir(desktop.shell.path("data/biotope/autosaves")).unwrap(),
        );
        assert_eq!(saves.len(), 1);
        let save = saves[0].as_ref().unwrap().file_name().into_string().unwrap();
        let resumed = desktop.shell.json(&format!("run data/biotope/autosaves/{save} --steps 0"));
        assert_eq!(resumed["digest"], drawn["digest"], "{name}");
    }
}
