//! What the window remembers between launches.

use std::io::Write;
use std::path::PathBuf;

use biotope_engine::files::{InputFile, OutputFile};
use biotope_engine::{Error, Result};
use egui::Theme;

pub(crate) struct Settings {
    pub theme: Theme,
}

impl Settings {
    /// A missing or damaged file gives the defaults.
    pub fn load() -> Self {
        Self::from_table(&read_table())
    }

    fn from_table(table: &toml::Table) -> Self {
        let is_light = table.get("theme").and_then(toml::Value::as_str) == Some("light");
        Self { theme: if is_light { Theme::Light } else { Theme::Dark } }
    }

    /// Keys that this version does not know are kept.
    pub fn save(&self) -> Result<()> {
        let failure = |error: std::io::Error| Error::Failure(error.to_string());
        let folder =
            folder().ok_or_else(|| Error::Failure("there is no home folder".to_owned()))?;
        std::fs::create_dir_all(&folder).map_err(failure)?;
        let mut table = read_table();
        table.insert(
            "theme".to_owned(),
            if self.theme == Theme::Light { "light" } else { "dark" }.into(),
        );
        OutputFile::write(&folder.join(FILE), |file| write!(file, "{table}").map_err(failure))
    }
}

const FILE: &str = "settings.toml";

fn folder() -> Option<PathBuf> {
    Some(directories::ProjectDirs::from("", "", "biotope")?.config_dir().to_owned())
}

fn read_table() -> toml::Table {
    let text = folder().and_then(|folder| InputFile::read(&folder.join(FILE)).ok()?.text().ok());
    text.and_then(|text| text.parse().ok()).unwrap_or_default()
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
