//! The window in a browser. One WebAssembly module serves as both the page and its Web Workers. The
//! JavaScript that it calls is in the repository's `web` folder.

pub(crate) mod host;
mod page;
mod protocol;
mod remote;
mod web_worker;

use biotope_engine::Catalog;
use biotope_engine::files::storage::{self, Store};
pub(crate) use page::PageEvent;
pub(crate) use protocol::{Order, Reply};
pub(crate) use remote::Remote;
use wasm_bindgen::prelude::Closure;

use crate::wire;
use biotope_engine::panics::{self, Panic};

/// Starts the page or the Web Worker, whichever this instance is running in, and returns at once.
pub fn open_in_browser(catalog: Catalog) {
    // A panic cannot be caught in WebAssembly. The instance traps, and JavaScript reports this.
    std::panic::set_hook(Box::new(|info| {
        let Panic { message, place } = panics::record(info);
        host::panicked(&format!("{message} (at {place})"));
    }));
    storage::install(Store {
        read: host::read_file,
        write: host::write_file,
        remove: host::remove_file,
        paths: host::stored_paths,
        age: host::file_age,
    });
    wire::expect_setups(&catalog, host::is_worker());
    if host::is_worker() { web_worker::serve(catalog) } else { page::open(catalog) }
}

/// Downloads a file from the page's folder, and passes its bytes to `take`. If the download fails,
/// the bytes are empty.
pub(crate) fn fetch(path: &str, take: impl FnOnce(Vec<u8>) + 'static) {
    host::fetch(path, Closure::once_into_js(take));
}
