//! Parses `#[params(..)]` on a struct and `#[param(..)]` on its fields, for the `Params` and
//! `Tunable` derives.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Error, Expr, ExprRange, Field, Lit, LitStr, Result};

/// A field's parsed `#[param(..)]` attribute.
pub(crate) struct Declaration {
    /// The parameter's name, which is the field's identifier.
    pub label: String,
    /// The expression given as `default`, if any.
    pub default: Option<Expr>,
    /// An expression that builds the parameter's `Spec`, reading the current value from `self`.
    pub spec: TokenStream,
}

/// Returns the heading given by `#[params(group = "…")]`, or else the struct's name.
pub(crate) fn group(input: &DeriveInput) -> Result<String> {
    let mut group = input.ident.to_string();
    for attribute in input.attrs.iter().filter(|a| a.path().is_ident("params")) {
        attribute.parse_nested_meta(|meta| {
            if !meta.path.is_ident("group") {
                return Err(meta.error("expected `group`"));
            }
            group = meta.value()?.parse::<LitStr>()?.value();
            Ok(())
        })?;
    }
    Ok(group)
}

/// Parses a field's `#[param(..)]` attribute. Returns `None` if the field has none. `params` is the
/// path of the `params` module, for use in the generated code.
pub(crate) fn parse_param(
    field: &Field,
    group: &str,
    params: &TokenStream,
) -> Result<Option<Declaration>> {
    let Some(attribute) = field.attrs.iter().find(|a| a.path().is_ident("param")) else {
        return Ok(None);
    };
    let mut default: Option<Expr> = None;
    let (mut options, control) = (Vec::new(), quote!(#params::Control));
    attribute.parse_nested_meta(|meta| {
        let key = meta.path.require_ident()?.clone();
        match key.to_string().as_str() {
            "default" => default = Some(meta.value()?.parse()?),
            "limits" | "slider" => {
                let range: ExprRange = meta.value()?.parse()?;
                let (Some(low), Some(high)) = (&range.start, &range.end) else {
                    return Err(meta.error("expected `low..=high`"));
                };
                options.push(quote!(spec.#key = Some(f64::from(#low)..=f64::from(#high));));
            }
            "unit" => {
                let unit: LitStr = meta.value()?.parse()?;
                options.push(quote!(spec.unit = #unit.into();));
            }
            "restart" => options.push(quote!(spec.live = false;)),
            "view" => options.push(quote!(spec.is_view_setting = true;)),
            "log" => options.push(quote!(spec.logarithmic = true;)),
            "doubling" => options.push(quote!(spec.control = #control::Doubling;)),
            "bits" => options.push(quote!(spec.control = #control::Bits;)),
            "editor" => options.push(quote!(spec.control = #control::Editor;)),
            _ => {
                let known =
                    "default, limits, slider, unit, restart, view, log, doubling, bits or editor";
                return Err(meta.error(format!("expected {known}")));
            }
        }
        Ok(())
    })?;
    let Some(name) = &field.ident else {
        return Err(Error::new_spanned(field, "a parameter needs a name"));
    };
    let doc = doc_comment(field);
    if doc.is_empty() {
        return Err(Error::new_spanned(name, "a parameter needs a doc comment"));
    }
    let label = name.to_string();
    let spec = quote! {{
        #[allow(unused_mut)]
        let mut spec = #params::Spec::new(#label, #group, #doc, &self.#name);
        #(#options)*
        spec
    }};
    Ok(Some(Declaration { label, default, spec }))
}

/// Returns a field's doc comment, joined into one line.
fn doc_comment(field: &Field) -> String {
    let lines = field.attrs.iter().filter_map(|attribute| {
        let pair = attribute.meta.require_name_value().ok()?;
        match &pair.value {
            Expr::Lit(literal) if pair.path.is_ident("doc") => match &literal.lit {
                Lit::Str(line) => Some(line.value().trim().to_owned()),
                _ => None,
            },
            _ => None,
        }
    });
    lines.collect::<Vec<String>>().join(" ")
}
