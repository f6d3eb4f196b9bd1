//! Compiles a model together with its data files, and reduces those files for sharing.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use biotope_engine::files::{GreyPicture, InputFile};
use biotope_engine::{DataFiles, Result};
use biotope_model_compiler::data::{DataSource, Usage};
use biotope_model_runtime::Executable;
use biotope_model_runtime::files::{Readers, reduce_table};

use crate::library::is_bundled;

/// Adapts a set-up's data files to the interface through which the compiler reads them.
pub(crate) fn readers(files: &DataFiles) -> impl DataSource {
    Readers(|name: &str| files.get(name))
}

/// Compiles a model's source. The data files that it names are read from `files`.
pub(crate) fn compile(source: &str, files: &DataFiles) -> Result<Arc<Executable>> {
    Executable::compile_with_data(source, &readers(files))
}

/// Returns the data files that `sources` read, reduced to what the models use.
///
/// A table keeps only the columns that are read, and a picture only its grey levels. Other grids,
/// and the library's own data files, are returned unchanged.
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
