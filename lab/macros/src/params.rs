//! Expansion of `#[derive(Params)]`, which declares a resource's fields as parameters.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Result};

use crate::attributes::{Declaration, group, parse_param};
use crate::path::params_module;

/// Generates the `Default` and `Params` implementations. A field without `#[param(..)]` takes its
/// type's default.
pub(crate) fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let Data::Struct(data) = &input.data else {
        return Err(Error::new_spanned(input, "`Params` needs a struct"));
    };
    let (group, params) = (group(input)?, params_module());
    let (mut defaults, mut fields) = (Vec::new(), Vec::new());
    for field in &data.fields {
        let name = &field.ident;
        let Some(Declaration { default, spec, .. }) = parse_param(field, &group, &params)? else {
            defaults.push(quote!(#name: ::core::default::Default::default()));
            continue;
        };
        let default = default.ok_or_else(|| Error::new_spanned(name, "missing `default`"))?;
        defaults.push(quote!(#name: #default));
        fields.push(quote! {
            #params::Field::new(#spec, |params: &mut Self, value| {
                if let Some(value) = #params::ParamType::from_value(value) {
                    params.#name = value;
                }
            })
        });
    }
    let name = &input.ident;
    Ok(quote! {
        impl ::core::default::Default for #name {
            fn default() -> Self {
                Self { #(#defaults),* }
            }
        }

        impl #params::Params for #name {
            fn fields(&self) -> Vec<#params::Field<Self>> {
                vec![#(#fields),*]
            }
        }
    })
}
