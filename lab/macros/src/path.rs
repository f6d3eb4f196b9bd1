//! Finding the path of the `params` module from the crate that uses a derive macro.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// The crates that export the module, without their prefix `biotope-`. A topic lists the engine as
/// a dependency without always building it, so the core comes first.
const PROVIDERS: [&str; 11] = [
    "core",
    "engine",
    "ecosystem",
    "steering",
    "flocking",
    "automata",
    "fractals",
    "genetics",
    "neural",
    "creatures",
    "inspector",
];

/// The path of the module in the first provider that the user's manifest lists, under the name that
/// the manifest gives it.
pub(crate) fn params_module() -> TokenStream {
    let found = PROVIDERS.iter().find_map(|provider| {
        Some(match crate_name(&format!("biotope-{provider}")).ok()? {
            FoundCrate::Name(name) => name,
            // The core declares `extern crate self`, so this also works in its own doc tests.
            FoundCrate::Itself => format!("biotope_{provider}"),
        })
    });
    let name = format_ident!("{}", found.as_deref().unwrap_or("biotope_engine"));
    quote!(::#name::params)
}
