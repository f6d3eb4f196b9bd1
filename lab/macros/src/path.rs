//! Resolves the path of the `params` module for generated code.
//!
//! The crate that uses a derive macro may depend on any of several Biotope crates, possibly under
//! another name, so the path is looked up in its `Cargo.toml`.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// The crates that export the `params` module, without the prefix `biotope-`, in order of
/// preference. The core comes before the engine because a topic crate lists the engine as an
/// optional dependency, which may not be built.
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

/// Returns the path of the `params` module in the first provider that the user's manifest lists,
/// under the name that the manifest gives it. Falls back to `biotope_engine`.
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
