//! [`OwnPresets`]: the presets that a user has saved, stored as recipe files.

use std::path::PathBuf;

use biotope_engine::files::{OutputFile, Target, storage};
use biotope_engine::{Catalog, Error, Result, Scene, Setup, find_by_name, quoted, refuse};

const MAX_NAME_LENGTH: usize = 40;

/// A folder of user presets, with a subfolder for each scene and a recipe file for each preset.
#[derive(Debug, Clone)]
pub struct OwnPresets {
    folder: PathBuf,
}

impl OwnPresets {
    /// Returns the presets in the `presets` folder of Biotope's configuration directory, or `None`
    /// if the system has no such directory.
    pub fn of_user() -> Option<Self> {
        Some(Self::within(storage::configuration_folder()?.join("presets")))
    }

    /// Returns the presets stored in `folder`.
    pub fn within(folder: PathBuf) -> Self {
        Self { folder }
    }

    /// Returns the names of the user's presets for a scene, sorted without regard to case.
    pub fn names(&self, scene: &Scene) -> Vec<String> {
        let files = storage::list(&self.folder_of(scene)).into_iter();
        let name =
            |file: PathBuf| Some(file.file_name()?.to_str()?.strip_suffix(".toml")?.to_owned());
        let mut names = Vec::from_iter(files.filter_map(name));
        names.sort_by_key(|name| name.to_lowercase());
        names
    }

    /// Saves a set-up's parameters, drivers, overlays and input, replacing any user preset of that
    /// name. The names of built-in presets are rejected.
    pub fn keep(&self, name: &str, setup: &Setup) -> Result<()> {
        let (name, scene) = (name.trim(), setup.scene());
        let is_allowed = |letter: char| !letter.is_control() && !r#"/\:*?"<>|"#.contains(letter);
        if !(1..=MAX_NAME_LENGTH).contains(&name.chars().count()) || !name.chars().all(is_allowed) {
            refuse!(
                r#"a preset's name has 1 to {MAX_NAME_LENGTH} letters, and none of / \ : * ? " < > |"#
            );
        }
        let built_in = scene.presets().iter().map(|preset| &*preset.name).chain(["default"]);
        if find_by_name("preset", name, built_in).is_ok() {
            refuse!("{} has a preset {} of its own; choose another name", scene.id(), quoted(name));
        }
        let names = self.names(scene);
        let same = find_by_name("preset", name, names.iter().map(String::as_str));
        let path = self.path(scene, same.map_or(name, |index| &names[index]));
        let recipe = setup.unscripted().show_view(None).to_recipe()?;
        storage::create_folder(&self.folder_of(scene)).map_err(Error::failure)?;
        OutputFile::write_bytes(&path, recipe.as_bytes())
    }

    /// Removes a preset from the list, by adding the extension `.removed` to its file.
    pub fn remove(&self, name: &str, scene: &Scene) -> Result<()> {
        let path = self.path(scene, name);
        storage::rename(&path, &path.with_added_extension("removed")).map_err(Error::failure)
    }

    /// Applies a built-in or user preset to `setup`, leaving the seed unchanged.
    pub fn apply(&self, name: &str, setup: &mut Setup, catalog: &Catalog) -> Result<()> {
        let (scene, own) = (setup.scene().clone(), self.names(setup.scene()));
        let built_in = scene.presets().iter().map(|preset| &*preset.name);
        let index = find_by_name("preset", name, built_in.chain(own.iter().map(String::as_str)))?;
        let Some(index) = index.checked_sub(scene.presets().len()) else {
            return setup.apply_preset(name).map(drop);
        };
        let path = self.path(&scene, &own[index]);
        let (kept, mut changed) = (Target::open_preset(&path, catalog)?, setup.clone());
        changed.inherit_files_read(&kept);
        if kept.scene().id() != scene.id() {
            return Err(Error::input(format!("it is a recipe for {}", kept.scene().id()))
                .in_file(path.display()));
        }
        changed.set_saved_files(
            kept.input().cloned(),
            &Vec::from_iter(kept.attachments().into_iter().cloned()),
        )?;
        if let Some(version) = kept.reader_version().filter(|_| kept.input().is_none()) {
            changed.set_reader_version(version)?;
        }
        if let Some(overlays) = kept.unusual_overlays() {
            changed.show_overlays(overlays.iter().map(|name| &**name))?;
        }
        changed.set_all(kept.changes())?;
        *setup = changed;
        Ok(())
    }

    /// Returns the folder of a scene's presets. A user's model gets a separate one, because it may
    /// share its id with a built-in scene that has other parameters.
    fn folder_of(&self, scene: &Scene) -> PathBuf {
        self.folder.join(if scene.is_own_model() {
            format!("{}.model", scene.id())
        } else {
            scene.id().into()
        })
    }

    fn path(&self, scene: &Scene, name: &str) -> PathBuf {
        self.folder_of(scene).join(format!("{name}.toml"))
    }
}
