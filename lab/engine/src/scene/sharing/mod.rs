//! Reduces a [`Setup`] to what its run needs, before it goes into a recipe, a picture or a link.
//!
//! A run's own record holds more than it needs to be reproduced: all of its input file, and every
//! text that was typed on the way to the last. This module cuts the input down to the part that is
//! used, and [`drafts`] removes earlier texts and deleted comments. Each reduction is verified by
//! comparing digests, so the shared set-up gives the same run.

mod drafts;

use super::Setup;
use crate::files::{InputFile, Sharing};
use crate::params::Value;
use crate::{Command, Run, Workers};
use crate::{Result, refuse};

impl Setup {
    /// A copy that gives the same run, and holds nothing else: no unused part of a file, no text
    /// that never ran, and no comment that was later deleted.
    ///
    /// This may replay the run on `workers`, which their interrupt cancels.
    pub fn for_sharing(&self, workers: &Workers) -> Result<Self> {
        self.with_input_reduced(workers)?.without_drafts(workers)?.with_data_reduced()
    }

    /// The input file and how its reader shares it, or `None` if the run makes no use of one.
    pub fn shared_input(&self) -> Option<(&InputFile, Sharing)> {
        let (file, loaded) = self.input.as_ref()?;
        let sharing = self.scene.readers().get(loaded.reader)?.sharing;
        (sharing.is_used)(self).then_some((file, sharing))
    }

    /// The names of the files that the run needs and that may hold personal data, as a table of examples
    /// or a photograph may, or `None` if there are none. Such files go into a picture only on request.
    pub fn private_files(&self) -> Option<String> {
        let input = self.shared_input().filter(|(_, sharing)| sharing.is_private);
        let files = input.map(|(file, _)| file.clone()).into_iter().chain(self.own_data_files());
        let names = Vec::from_iter(files.map(|file| file.base_name().to_owned()));
        (!names.is_empty()).then(|| names.join(" and "))
    }

    /// Describes what a [shared copy](Self::for_sharing) holds, with one phrase for each part.
    pub fn shared_contents(&self) -> Vec<String> {
        let mut contents = vec!["the seed, the parameters and your changes to the run".to_owned()];
        contents.extend(self.scene.source().map(|_| "the model's text".to_owned()));
        contents.extend(
            self.shared_input()
                .map(|(file, sharing)| format!("{}: {}", file.base_name(), sharing.description)),
        );
        contents.extend(self.attachments().iter().map(|file| file.base_name().to_owned()));
        let describe = |file: &InputFile| format!("{}: what the model reads of it", file.name());
        contents.extend(self.data_files().iter().map(describe));
        contents
    }

    /// The value that the parameter `name` starts with, or `None` if there is no such parameter.
    pub fn value(&self, name: &str) -> Option<&Value> {
        self.scene.find_param(name).ok().map(|index| &self.values[index])
    }

    /// Whether the parameter `name` has the value `text` at the start, or gets it from the script.
    pub fn ever_has(&self, name: &str, text: &str) -> bool {
        let index = self.scene.find_param(name).ok();
        let scripted = self.script.iter().filter_map(|logged| match &logged.command {
            Command::Set { name, value } if self.scene.find_param(name).ok() == index => {
                Some(value)
            }
            _ => None,
        });
        let mut values = self.value(name).into_iter().chain(scripted);
        values.any(|value| value.to_string().trim().eq_ignore_ascii_case(text))
    }

    /// A copy in which the input file holds only what the run uses.
    fn with_input_reduced(&self, workers: &Workers) -> Result<Self> {
        if self.input.is_none() {
            return Ok(self.clone());
        }
        let mut reduced = self.clone();
        match self.shared_input() {
            Some((file, sharing)) => {
                let file = (sharing.reduce)(file, self)?.with_reader_version(self.reader_version);
                let loaded = self.scene.read_input(&file)?;
                reduced.input = Some((file, loaded));
            }
            None => reduced.drop_input_keeping_values(),
        }
        let [original, copy] = [self, &reduced]
            .map(|setup| Run::new(setup.unscripted(), workers).and_then(|mut run| run.digest()));
        match (original?, copy) {
            (_, Err(crate::Error::Interrupted)) => Err(crate::Error::Interrupted),
            (original, Ok(copy)) if original == copy => Ok(reduced),
            _ => refuse!(
                "the part of the input that the run uses cannot be separated from the rest; delete \
                 what is unused from the file, or save the run, which holds all of it"
            ),
        }
    }

    /// Removes the input file. Parameters that a library item of that file has set keep their
    /// values.
    fn drop_input_keeping_values(&mut self) {
        let before = self.clone();
        self.clear_input();
        for (index, spec) in before.scene.specs().iter().enumerate() {
            if !before.scene.is_library(&spec.name) {
                self.values[index] = before.values[index].clone();
            }
        }
        (self.drivers, self.script) = (before.drivers, before.script);
    }
}
