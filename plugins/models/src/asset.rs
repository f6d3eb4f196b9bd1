//! A model's file as an asset.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use bevy_asset::io::Reader;
use bevy_asset::{Asset, AssetLoader, AssetPath, LoadContext};
use bevy_reflect::TypePath;
use biotope_core::files::{InputFile, relative_path};
use biotope_core::{Error, Result, refuse};
use biotope_model_compiler::data::{NoData, file_names};
use biotope_model_runtime::Executable;
use biotope_model_runtime::files::{Readers, decode};

/// A compiled model, as the `AssetServer` loads it from a `.py` file and the data files beside
/// that.
///
/// A file with a mistake loads too, so that it is reloaded once it has been mended. The asset then
/// holds the last version that compiled, if there was one.
///
/// ```
/// use biotope_models::prelude::*;
///
/// let source = "from biotope import *\nclass Fish(Agent, count=3):\n    energy: float\n";
/// assert!(ModelAsset::compile(source).is_ok());
///
/// let mistake = ModelAsset::compile(&source.replace("Agent", "Agnet")).err().unwrap();
/// assert!(mistake.to_string().contains("did you mean 'Agent'"));
/// ```
#[derive(Asset, TypePath, Clone)]
pub struct ModelAsset {
    pub(crate) executable: Option<Arc<Executable>>,
    mistake: Option<Error>,
}

impl ModelAsset {
    /// Compiles a model that reads no data files, such as one from `include_str!`.
    pub fn compile(source: &str) -> Result<Self> {
        Ok(Self { executable: Some(Executable::compile_for_game(source, &NoData)?), mistake: None })
    }

    /// Why the file's present text does not compile, with the line.
    pub fn mistake(&self) -> Option<&Error> {
        self.mistake.as_ref()
    }
}

#[derive(TypePath, Default)]
pub(crate) struct ModelLoader {
    /// The last version of each file that compiled, while some asset holds it.
    last_good: Mutex<HashMap<AssetPath<'static>, Weak<Executable>>>,
}

impl AssetLoader for ModelLoader {
    type Asset = ModelAsset;
    type Settings = ();
    type Error = std::io::Error;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> std::io::Result<ModelAsset> {
        let (path, mut bytes) = (context.path().clone(), Vec::new());
        reader.read_to_end(&mut bytes).await?;
        let outcome = compile(InputFile::new(path.to_string(), bytes), context).await;
        let mut last_good = self.last_good.lock().unwrap_or_else(PoisonError::into_inner);
        if let Ok(executable) = &outcome {
            executable.model().notes.iter().for_each(|note| log::warn!("{path}: {note}"));
            last_good.insert(path.clone(), Arc::downgrade(executable));
        }
        let executable = last_good.get(&path).and_then(Weak::upgrade);
        Ok(ModelAsset { executable, mistake: outcome.err().map(|error| error.in_file(path)) })
    }

    fn extensions(&self) -> &[&str] {
        &["py"]
    }
}

async fn compile(file: InputFile, context: &mut LoadContext<'_>) -> Result<Arc<Executable>> {
    let (source, mut data) = (decode(&file)?, HashMap::new());
    for name in file_names(&source) {
        data.insert(name.clone(), read_beside(&name, context).await);
    }
    let get =
        |name: &str| data.get(name).cloned().unwrap_or_else(|| refuse!("there is no file {name}"));
    Executable::compile_for_game(&source, &Readers(get))
}

/// Reads a data file, and has the model reloaded when that changes.
async fn read_beside(name: &str, context: &mut LoadContext<'_>) -> Result<InputFile> {
    let model = context.path();
    let path = AssetPath::from_path_buf(model.path().with_file_name(relative_path(name)?));
    let path = path.with_source(model.source().clone_owned());
    match context.read_asset_bytes(path).await {
        Ok(bytes) => Ok(InputFile::new(name, bytes)),
        Err(error) => refuse!("{name} belongs in the model's folder, and cannot be read: {error}"),
    }
}
