//! The test harness that runs the real `biotope` binary in a temporary folder.

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value as Json;
use tempfile::TempDir;

/// The project's folder. It is looked up at run time, as several clones may share one build.
pub fn project_root() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets this").into()
}

pub fn fixture_path(name: &str) -> PathBuf {
    project_root().join("tests/fixtures").join(name)
}

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(fixture_path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Sends a signal, such as `INT`, to a child that has not been waited for.
#[cfg(unix)]
pub fn signal(process: u32, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {process}")])
            .status()
            .unwrap()
            .success()
    );
}

/// A temporary folder that serves as the binary's working, configuration and data folder.
pub struct Shell(TempDir);

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Returns a `biotope` command with `arguments`, which are split at whitespace. It has no
    /// display.
    pub fn command(&self, arguments: &str) -> Command {
        self.in_folder(Command::new(env!("CARGO_BIN_EXE_biotope")), arguments)
    }

    /// Returns a command with the default handling of SIGINT, SIGTERM and SIGHUP, even if the tests
    /// were started with some of them ignored.
    #[cfg(target_os = "linux")]
    pub fn interruptible(&self, arguments: &str) -> Command {
        self.through(&[], arguments)
    }

    /// Like [`Self::interruptible`], but started through a wrapper such as `nohup`.
    #[cfg(target_os = "linux")]
    pub fn through(&self, wrapper: &[&str], arguments: &str) -> Command {
        let mut command = Command::new("/usr/bin/env");
        command
            .arg("--default-signal=INT,TERM,HUP")
            .args(wrapper)
            .arg(env!("CARGO_BIN_EXE_biotope"));
        self.in_folder(command, arguments)
    }

    fn in_folder(&self, mut command: Command, arguments: &str) -> Command {
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command.env("XDG_CONFIG_HOME", self.path("config")).env("XDG_DATA_HOME", self.path("data"));
        command
    }

    pub fn output(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    pub fn stdout(&self, arguments: &str) -> String {
        let output = self.output(arguments);
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, arguments: &str) -> Json {
        serde_json::from_str(&self.stdout(&format!("{arguments} --json"))).unwrap()
    }

    /// Expects exit code `code`, nothing on standard output, and a message with all of `words`.
    #[track_caller]
    pub fn fails(&self, arguments: &str, code: i32, words: &[&str]) {
        let output = self.output(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "{arguments}: {message}");
        assert!(
            output.stdout.is_empty() && !message.contains("panicked"),
            "{arguments}: {message}"
        );
        for word in words {
            assert!(message.contains(word), "{arguments}: no {word:?} in {message}");
        }
    }
}
