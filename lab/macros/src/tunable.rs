//! Expansion of `#[derive(Tunable)]`, which exposes a component's fields to the inspector.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Result};

use crate::attributes::{Declaration, group, parse_param};
use crate::path::params_module;

/// Generates the `Tunable` implementation. Fields without `#[param(..)]` are skipped.
pub(crate) fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let Data::Struct(data) = &input.data else {
        return Err(Error::new_spanned(input, "`Tunable` needs a struct"));
    };
    let (group, params) = (group(input)?, params_module());
    let (mut specs, mut writes) = (Vec::new(), Vec::new());
    for field in &data.fields {
        let Some(Declaration { label, default, spec }) = parse_param(field, &group, &params)?
        else {
            continue;
        };
        if let Some(default) = default {
            return Err(Error::new_spanned(default, "`Tunable` takes no `default`; `Params` does"));
        }
        let name = &field.ident;
        specs.push(spec);
        writes.push(quote! {
            if let (#label, Some(value)) = (name, #params::ParamType::from_value(value)) {
                self.#name = value;
            }
        });
    }
    let name = &input.ident;
    let (generics, arguments, bounds) = input.generics.split_for_impl();
    Ok(quote! {
        impl #generics #params::Tunable for #name #arguments #bounds {
            fn specs(&self) -> Vec<#params::Spec> {
                vec![#(#specs),*]
            }

            fn set_param(&mut self, name: &str, value: &#params::Value) {
                #(#writes)*
            }
        }
    })
}
