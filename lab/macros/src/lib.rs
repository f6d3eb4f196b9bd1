//! The derive macros behind Biotope's parameters. Use them through `biotope_core::prelude`.

mod attributes;
mod choice;
mod params;
mod path;
mod tunable;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

/// Declares a struct's fields as parameters, and implements `Default` from their defaults.
///
/// The struct takes `#[params(group = "Heading")]`. A field becomes a parameter with a doc comment
/// and `#[param(..)]`, which takes:
///
/// | key | meaning |
/// |---|---|
/// | `default = 1.5` | required |
/// | `limits = 0.0..=100.0` | hard limits; required for numbers |
/// | `slider = 0.0..=5.0` | the slider's range, if narrower than the limits |
/// | `unit = "units/step"` | shown beside the value |
/// | `restart` | a change takes effect only in a new run |
/// | `view` | affects only the picture, so a change is not recorded in the run's history |
/// | `log` | the slider is logarithmic |
/// | `doubling` | adds buttons that halve and double the value |
/// | `bits` | adds a toggle for each of the value's eight bits |
/// | `editor` | the value is edited in a multi-line text editor |
#[proc_macro_derive(Params, attributes(param, params))]
pub fn derive_params(input: TokenStream) -> TokenStream {
    params::expand(&parse_macro_input!(input as DeriveInput))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Implements `Tunable`, so that a game's inspector can show sliders for a component. Takes the
/// same attributes as [`Params`], except for `default`.
#[proc_macro_derive(Tunable, attributes(param, params))]
pub fn derive_tunable(input: TokenStream) -> TokenStream {
    tunable::expand(&parse_macro_input!(input as DeriveInput))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Lets an enum of unit variants be a parameter. `AllPairs` is spelled `all-pairs`, and is shown
/// as "All pairs" unless it has a label, as in `#[choice(label = "ReLU")]`.
#[proc_macro_derive(Choice, attributes(choice))]
pub fn derive_choice(input: TokenStream) -> TokenStream {
    choice::expand(&parse_macro_input!(input as DeriveInput))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
