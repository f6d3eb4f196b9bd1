//! The real window on a private X server, driven with xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde_json::Value as Json;

use crate::shell::{Shell, signal};

/// How long a wait may last. It is only a guard against hanging, as a loaded machine may be very
/// slow. `BIOTOPE_PATIENCE` gives another time, in milliseconds.
fn patience() -> Duration {
    let given = std::env::var("BIOTOPE_PATIENCE").ok().and_then(|text| text.parse().ok());
    Duration::from_millis(given.unwrap_or(120_000))
}

/// Software rendering takes all the cores that there are.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

struct KillOnDrop(Child);

impl Drop for KillOnDrop {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    app: Option<KillOnDrop>,
    /// Weston, if the app is to run on Wayland.
    compositor: Option<KillOnDrop>,
    _server: KillOnDrop,
    display: String,
    scale: f64,
    pub shell: Shell,
    _turn: MutexGuard<'static, ()>,
}

impl Desktop {
    /// A screen of 1280 × 720 points.
    pub fn new(scale: f64) -> Self {
        let turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        let shell = Shell::new();
        let screen = format!("{}x{}x24", 1280.0 * scale, 720.0 * scale);
        let mut server = Command::new("Xvfb");
        server
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-screen",
                "0",
                &screen,
                "-fbdir",
            ])
            .arg(shell.path(""));
        let spawned = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server =
            KillOnDrop(spawned.expect("these tests need Xvfb; scripts/test installs it"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        Self {
            app: None,
            compositor: None,
            _server: server,
            display: format!(":{}", number.trim()),
            scale,
            shell,
            _turn: turn,
        }
    }

    /// A Wayland compositor that fills such a screen, and passes on its input.
    pub fn with_wayland() -> Self {
        let mut desktop = Self::new(1.0);
        let flags = "--backend=x11-backend.so --use-pixman --shell=kiosk-shell.so --no-config \
            --width=1280 --height=720 --idle-time=0 --socket=wayland-test";
        let mut weston = Command::new("weston");
        weston.args(flags.split_whitespace()).env("DISPLAY", &desktop.display);
        weston.env("XDG_RUNTIME_DIR", desktop.shell.path("")).env_remove("WAYLAND_DISPLAY");
        let spawned = weston.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        desktop.compositor = Some(KillOnDrop(spawned.expect("this test needs weston")));
        desktop.wait("weston", |_| desktop.shell.path("wayland-test").exists());
        desktop
    }

    /// The command for a window on this screen, with no file dialogs to be found.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.shell.interruptible(arguments);
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", self.scale.to_string());
        command
            .env("BIOTOPE_PROBE", self.shell.path("probe.json"))
            .env("PATH", "")
            .env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
        command.env("XDG_RUNTIME_DIR", self.shell.path(""));
        if self.compositor.is_some() {
            command.env_remove("DISPLAY").env("WAYLAND_DISPLAY", "wayland-test");
        }
        command
    }

    pub fn launch(&mut self, arguments: &str) {
        self.app = None;
        let _ = std::fs::remove_file(self.shell.path("probe.json"));
        self.app = Some(KillOnDrop(self.command(arguments).spawn().unwrap()));
        self.wait("the first frames", |report| report["frame"].as_u64() >= Some(8));
        let window = if self.compositor.is_some() { "--class weston" } else { "--name Biotope" };
        self.xdotool(&format!("search --sync {window} windowmove 0 0 windowfocus --sync"));
    }

    /// Ends the app as Ctrl-C in its terminal does, which is the way that closing its window takes.
    pub fn close(&mut self) {
        assert_eq!(self.end_by(&["INT"]), Some(130));
    }

    /// Sends these signals and no input, and returns the app's exit code.
    pub fn end_by(&mut self, signals: &[&str]) -> Option<i32> {
        signals.iter().for_each(|name| signal(self.process_id(), name));
        let mut app = self.app.take().unwrap();
        self.wait("the app to end", |_| app.0.try_wait().unwrap().is_some());
        app.0.wait().unwrap().code()
    }

    pub fn clipboard(&self) -> String {
        let mut xclip = Command::new("xclip");
        let pasted =
            xclip.args(["-o", "-selection", "clipboard"]).env("DISPLAY", &self.display).output();
        String::from_utf8(pasted.expect("these tests need xclip").stdout).unwrap()
    }

    /// Pastes text, as from another program.
    pub fn paste(&self, text: &str) {
        self.shell.write("clipboard.txt", text);
        let mut xclip = Command::new("xclip");
        xclip.args(["-quiet", "-selection", "clipboard"]).arg(self.shell.path("clipboard.txt"));
        xclip.env("DISPLAY", &self.display).stdout(Stdio::null()).stderr(Stdio::null());
        let _owner = KillOnDrop(xclip.spawn().unwrap());
        self.wait("the clipboard", |_| self.clipboard() == text);
        self.input("key ctrl+v");
    }

    pub fn process_id(&self) -> u32 {
        self.app.as_ref().unwrap().0.id()
    }

    pub fn xdotool(&self, arguments: &str) {
        let mut xdotool = Command::new("xdotool");
        let status =
            xdotool.args(arguments.split_whitespace()).env("DISPLAY", &self.display).status();
        assert!(status.expect("these tests need xdotool").success(), "xdotool {arguments}");
    }

    pub fn report(&self) -> Json {
        let text = std::fs::read_to_string(self.shell.path("probe.json"));
        text.map_or(Json::Null, |text| serde_json::from_str(&text).unwrap())
    }

    #[track_caller]
    pub fn wait(&self, what: &str, mut holds: impl FnMut(&Json) -> bool) -> Json {
        let began = Instant::now();
        loop {
            let report = self.report();
            if holds(&report) {
                return report;
            }
            assert!(
                began.elapsed() < patience(),
                "gave up waiting for {what}; the run is {}",
                report["run"]
            );
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// Sends input, and waits until the window has drawn frames since.
    pub fn input(&self, arguments: &str) {
        let before = self.report()["frame"].as_u64().unwrap();
        self.xdotool(arguments);
        self.wait(arguments, |report| report["frame"].as_u64() >= Some(before + 2));
        // A sleeping window draws few frames for an event, and a playing one was already under way.
        std::thread::sleep(Duration::from_millis(150));
    }

    /// The left, top, right and bottom pixels of the widget whose label starts with `label`,
    /// preferring an exact match, and then the highest.
    #[track_caller]
    pub fn widget(&self, label: &str) -> [f64; 4] {
        let find = |report: &Json| {
            let widgets = report["widgets"].as_array()?.iter();
            let named = widgets.filter(|widget| {
                widget["label"].as_str().is_some_and(|text| text.starts_with(label))
            });
            let best = named.min_by_key(|widget| {
                (widget["label"] != label, widget["pixels"][1].as_f64().map(|top| top.abs() as u64))
            })?;
            serde_json::from_value(best["pixels"].clone()).ok()
        };
        find(&self.wait(label, |report| find(report).is_some())).unwrap()
    }

    /// The point that is `share` of the way across a widget, which is scrolled into view.
    #[track_caller]
    pub fn across(&self, label: &str, share: f64) -> [f64; 2] {
        let [mut left, mut top, mut right, mut bottom] = self.widget(label);
        for _ in 0..100 {
            let wheel = match (top + bottom) / 2.0 / self.scale {
                ..10.0 => 4,
                715.0.. => 5,
                _ => break,
            };
            self.point_at([left + 2.0, 400.0 * self.scale]);
            self.input(&format!("click {wheel}"));
            std::thread::sleep(Duration::from_millis(300));
            [left, top, right, bottom] = self.widget(label);
        }
        [left + (right - left) * share, (top + bottom) / 2.0]
    }

    pub fn point_at(&self, [x, y]: [f64; 2]) {
        self.input(&format!("mousemove {:.0} {y:.0} mousemove {x:.0} {y:.0}", x + 1.0));
    }

    pub fn click_at(&self, place: [f64; 2]) {
        self.point_at(place);
        self.press();
    }

    /// Presses the left button for as long as a person does, which is several frames.
    pub fn press(&self) {
        self.input("mousedown 1 sleep 0.1 mouseup 1");
    }

    /// Gives no input for long enough that the window goes to sleep.
    pub fn rest(&self) {
        std::thread::sleep(Duration::from_secs(3));
    }

    /// Follows a widget until it stands still, as a dialog or a scrolling list may not yet, and clicks it.
    #[track_caller]
    pub fn click(&self, label: &str) {
        let mut pointed = None;
        for _ in 0..20 {
            let place = self.across(label, 0.5);
            if pointed.replace(place) == Some(place) {
                break;
            }
            self.point_at(place);
        }
        self.press();
    }

    pub fn drag(&self, from: [f64; 2], to: [f64; 2]) {
        self.point_at(from);
        self.input("mousedown 1");
        self.point_at([(from[0] + to[0]) / 2.0, (from[1] + to[1]) / 2.0]);
        self.point_at(to);
        self.input("mouseup 1");
    }

    /// Replaces the text of the field that has the keyboard, and presses Enter.
    pub fn enter(&self, text: &str) {
        self.input("keydown ctrl");
        self.input("key a");
        self.input("keyup ctrl");
        self.input(&format!("type --delay 25 {text}"));
        self.input("key Return");
    }

    /// The run's part of the report, once the run is paused and has its digest.
    #[track_caller]
    pub fn at_rest(&self) -> Json {
        self.wait("the run to rest", |report| report["run"]["digest"].is_string())["run"].clone()
    }

    /// The pixels of about this colour that the X server shows in the world's area. Waits for some.
    #[track_caller]
    pub fn pixels_of(&self, [red, green, blue]: [u8; 3]) -> Vec<[f64; 2]> {
        self.pixels_in("World view", [red, green, blue, 255])
    }

    /// The pixels of about this colour that the X server shows in a widget's area. Waits for some.
    #[track_caller]
    pub fn pixels_in(&self, label: &str, rgb: [u8; 4]) -> Vec<[f64; 2]> {
        let [left, top, right, bottom] = self.widget(label).map(|edge| edge as usize);
        let find = || {
            // An XWD file: a header of big-endian words, a colour map, and rows of BGRX.
            let dump = std::fs::read(self.shell.path("Xvfb_screen0")).unwrap();
            let word = |number: usize| u32::from_be_bytes(dump.as_chunks().0[number]) as usize;
            let (pixels, stride) = (&dump[word(0) + 12 * word(19)..], word(12));
            let matches = |&(x, y): &(usize, usize)| {
                (0..3).all(|c| pixels[y * stride + x * 4 + 2 - c].abs_diff(rgb[c]) < 12)
            };
            let places = (top..bottom).flat_map(|y| (left..right).map(move |x| (x, y)));
            places.filter(matches).map(|(x, y)| [x as f64, y as f64]).collect::<Vec<_>>()
        };
        let mut found = Vec::new();
        self.wait("a colour on screen", |_| {
            found = find();
            !found.is_empty()
        });
        found
    }
}
