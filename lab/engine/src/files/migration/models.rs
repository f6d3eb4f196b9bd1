//! The versions of the model language, and the migration of models in stored work.
//!
//! Version 1 had 32-bit numbers, and accepted code whose result was silently wrong. Work that it
//! stored records no version. Its sources are rewritten when it is opened, and then run under today's
//! rules.

use crate::{Catalog, Command, Logged, Result, refuse};

/// The version of the model language that this release writes.
pub(crate) const LANGUAGE_VERSION: u64 = 2;

/// The version of the language in stored work that records none.
pub(crate) fn first_language_version() -> u64 {
    1
}

/// Brings the sources of stored work up to date.
pub(crate) struct ModelMigration(Option<fn(&str) -> String>);

impl ModelMigration {
    /// The migration for work in this version of the language. A later version is refused.
    pub fn from_version(version: u64, catalog: &Catalog) -> Result<Self> {
        if version > LANGUAGE_VERSION {
            refuse!(
                "its model is in version {version} of the language, and this Biotope reads up to \
                 {LANGUAGE_VERSION}; open it with a newer release"
            );
        }
        let language = catalog.language.filter(|_| version < LANGUAGE_VERSION);
        Ok(Self(language.map(|language| language.migrate)))
    }

    pub fn source(&self, source: &mut String) {
        if let Some(migrate) = self.0 {
            *source = migrate(source);
        }
    }

    /// Migrates the source of each edit among these commands.
    pub fn commands<'a>(&self, commands: impl IntoIterator<Item = &'a mut Logged>) {
        for logged in commands {
            if let Command::Edit { source } = &mut logged.command {
                self.source(source);
            }
        }
    }
}
