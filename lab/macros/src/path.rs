//! Finding the `params` module from the crate that uses a macro.
//!
//! The manifest is only skimmed. A TOML parser here would be most of this crate's build, and would
//! change that parser's features between building the lab and testing it.

use std::path::Path;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// Each of these has the module. A topic lists the engine without always building it, so the core
/// comes first.
const PROVIDERS: &str =
    "core engine ecosystem steering flocking automata fractals genetics neural creatures inspector";

pub(crate) fn params_module() -> TokenStream {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let manifest = std::fs::read_to_string(Path::new(&folder).join("Cargo.toml"));
    let name = format_ident!("biotope_{}", provider(&manifest.unwrap_or_default()));
    quote!(::#name::params)
}

fn provider(manifest: &str) -> &'static str {
    let keys = full_keys(manifest);
    let among = |table: &str| {
        PROVIDERS.split(' ').find(|name| {
            let wanted = format!(".{table}.biotope-{name}.");
            keys.iter().any(|key| key.contains(&wanted) && !key.starts_with(".workspace."))
        })
    };
    let is_core = manifest.contains(r#"name = "biotope-core""#);
    let found = is_core.then_some("core").or_else(|| among("dependencies"));
    found.or_else(|| among("dev-dependencies")).unwrap_or("engine")
}

/// Each key with its table in front, between dots: `.dependencies.serde.version.`.
fn full_keys(manifest: &str) -> Vec<String> {
    let (mut table, mut keys) = ("", Vec::new());
    for line in manifest.lines().map(str::trim).filter(|line| !line.starts_with('#')) {
        if let Some(header) = line.strip_prefix('[') {
            table = header.split(']').next().unwrap_or_default();
        } else if let Some((key, _)) = line.split_once('=') {
            keys.push(format!(".{table}.{key}.").replace([' ', '\t', '"', '\''], ""));
        }
    }
    keys
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_dependency_is_found_however_it_is_written() {
        for (manifest, provider) in [
            ("[dependencies]\nbiotope-engine = '0.1'\nbiotope-core.workspace = true", "core"),
            ("[dependencies.biotope-steering] # ours\r\npath = '..'", "steering"),
            ("[target.'cfg(unix)'.dependencies]\n\"biotope-neural\" = '0.1'", "neural"),
            ("[dependencies]\n# biotope-core = '0.1'\nbiotope-engine = '0.1'", "engine"),
            (
                "[dependencies]\nbiotope-neural = '0'\n[dev-dependencies]\nbiotope-core = '0'",
                "neural",
            ),
            (
                "[workspace.dependencies]\nbiotope-core = '0'\n[dev-dependencies]\nbiotope-neural = '0'",
                "neural",
            ),
            ("", "engine"),
        ] {
            assert_eq!(super::provider(manifest), provider, "{manifest}");
        }
    }
}
