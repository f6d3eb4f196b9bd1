//! Expansion of `#[derive(Choice)]`, which lets an enum be the type of a parameter.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Ident, LitStr, Result, Variant};

use crate::path::params_module;

/// Generates a `ParamType` implementation that maps each variant to and from its kebab-case name.
pub(crate) fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let Data::Enum(data) = &input.data else {
        return Err(Error::new_spanned(input, "`Choice` needs an enum"));
    };
    let (name, params) = (&input.ident, params_module());
    let variants: Vec<&Ident> = data.variants.iter().map(|variant| &variant.ident).collect();
    let words: Vec<String> = variants.iter().map(|variant| kebab_case(variant)).collect();
    let mut labels = Vec::new();
    for (variant, word) in data.variants.iter().zip(&words) {
        labels.extend(variant_label(variant)?.map(|label| quote!((#word, #label))));
    }
    Ok(quote! {
        impl #params::ParamType for #name {
            const KIND: #params::Kind = #params::Kind::Choice;
            const CHOICES: &'static [&'static str] = &[#(#words),*];
            const LABELS: &'static [(&'static str, &'static str)] = &[#(#labels),*];

            fn to_value(&self) -> #params::Value {
                match self { #(Self::#variants => #words,)* }.into()
            }

            fn from_value(value: &#params::Value) -> Option<Self> {
                match value.as_text()? {
                    #(#words => Some(Self::#variants),)*
                    _ => None,
                }
            }
        }
    })
}

/// The text of a variant's `#[choice(label = "…")]`, if it has one.
fn variant_label(variant: &Variant) -> Result<Option<LitStr>> {
    let mut label = None;
    for attribute in variant.attrs.iter().filter(|attribute| attribute.path().is_ident("choice")) {
        attribute.parse_nested_meta(|meta| {
            if !meta.path.is_ident("label") {
                return Err(meta.error("expected `label`"));
            }
            label = Some(meta.value()?.parse()?);
            Ok(())
        })?;
    }
    Ok(label)
}

/// Converts a variant's name to kebab case: `AllPairs` becomes `all-pairs`.
fn kebab_case(name: &Ident) -> String {
    let mut word = String::new();
    for letter in name.to_string().chars() {
        if letter.is_uppercase() && !word.is_empty() {
            word.push('-');
        }
        word.extend(letter.to_lowercase());
    }
    word
}
