//! The settings that persist between launches, in `settings.toml`.

use std::io::Write;
use std::path::Path;

use biotope_engine::files::{OutputFile, storage};
use biotope_engine::{Error, Result};
use egui::Theme;

use crate::folders::{self};
use crate::inbox::Sender;

const FILE: &str = "settings.toml";

pub(crate) struct Settings {
    pub theme: Theme,
}

impl Settings {
    /// Loads the settings. A missing file gives the defaults, as does a damaged one, which is set
    /// aside.
    pub fn load(sender: &Sender) -> Self {
        let table = folders::configuration().ok().and_then(|folder| {
            let path = folder.join(FILE);
            let complain =
                |error: &_| sender.notify(folders::set_aside(&path, "The settings file", error));
            read_table(&path).inspect_err(complain).ok()
        });
        Self::from_table(&table.unwrap_or_default())
    }

    fn from_table(table: &toml::Table) -> Self {
        let is_light = table.get("theme").and_then(toml::Value::as_str) == Some("light");
        Self { theme: if is_light { Theme::Light } else { Theme::Dark } }
    }

    /// Saves the settings, preserving any unknown keys in the file.
    pub fn save(&self) -> Result<()> {
        let path = folders::ensure_exists(folders::configuration()?)?.join(FILE);
        let mut table = read_table(&path)?;
        table.insert(
            "theme".to_owned(),
            if self.theme == Theme::Light { "light" } else { "dark" }.into(),
        );
        OutputFile::write(&path, |file| write!(file, "{table}").map_err(Error::failure))
    }
}

fn read_table(path: &Path) -> Result<toml::Table> {
    if !storage::exists(path) {
        return Ok(toml::Table::new());
    }
    // Reading a pipe would never end.
    if path.metadata().is_ok_and(|found| !found.is_file() || found.len() > 1 << 20) {
        return Err(Error::failure("it is no small file"));
    }
    storage::read(path)?
        .text()?
        .parse()
        .map_err(|error: toml::de::Error| Error::failure(error.message()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_format_still_reads() {
        assert_eq!(
            Settings::from_table(&"theme = \"light\"\n".parse().unwrap()).theme,
            Theme::Light
        );
        assert_eq!(Settings::from_table(&"theme = 3\n".parse().unwrap()).theme, Theme::Dark);
    }
}
