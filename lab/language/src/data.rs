//! Compiling a model with its data files, and cutting those down for sharing.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use biotope_engine::files::{GreyPicture, InputFile};
use biotope_engine::{DataFiles, Result};
use biotope_model_compiler::data::{DataSource, Usage};
use biotope_model_runtime::Executable;
use biotope_model_runtime::files::{Readers, reduce_table};

use crate::library::is_bundled;

pub(crate) fn readers(files: &DataFiles) -> impl DataSource {
    Readers(|name: &str| files.get(name))
}

pub(crate) fn compile(source: &str, files: &DataFiles) -> Result<Arc<Executable>> {
    Executable::compile_with_data(source, &readers(files))
}

/// The files that some sources read. A table keeps only the columns that they use, and a picture only
/// its grey levels.
pub(crate) fn reduce(sources: &[&str], files: &DataFiles) -> Result<Vec<InputFile>> {
    // For each file, the columns that are used, or `None` if it is read as a grid.
    let mut used: BTreeMap<String, Option<BTreeSet<String>>> = BTreeMap::new();
    for source in BTreeSet::from_iter(sources) {
        for Usage { name, columns } in compile(source, files)?.model().data.clone() {
            let earlier = used.remove(&name).unwrap_or(Some(BTreeSet::new()));
            used.insert(name, earlier.zip(columns).map(|(earlier, own)| &earlier | &own));
        }
    }
    let reduce = |(name, columns): (String, Option<BTreeSet<String>>)| {
        let file = files.get(&name)?;
        let reduced = match columns {
            _ if is_bundled(&file) => return Ok(file),
            Some(columns) => reduce_table(&file, &columns),
            None if GreyPicture::recognises(&file) => {
                GreyPicture::read(&file)?.into_file(&file).map(|own| own.bytes().to_vec())
            }
            None => return Ok(file),
        };
        Ok(InputFile::new(&name, reduced.map_err(|error| error.in_file(&name))?))
    };
    used.into_iter().map(reduce).collect()
}
