//! The blocks `model` and `settings`, which later versions of Lenia save with a species.
//!
//! Every setting in them affects how the species behaves, so each is either honoured or refused by
//! name.

use biotope_engine::{Error, Result, quoted, refuse};
use serde_json::{Map, Value};

use super::json::{Entry, Rule};

/// The number by which [`Rule::kn`] names the Gaussian kernel, which is 4 in a `model` block.
const GAUSSIAN_KERNEL: f64 = 5.0;

/// The largest `vmin` that is only LeniaF's guard against rounding. A larger value goes with soft
/// clipping.
const MAX_VMIN: f64 = 1e-3;

/// The settings from an entry's blocks that do not belong to individual kernels.
pub(super) struct Settings {
    /// Whether growth is divided by the sum of the kernels' weights. LeniaF does not divide.
    pub is_normalised: bool,
    /// The first setting that cannot be honoured, if there is one.
    pub flaw: Option<Error>,
}

/// Completes each of `kernels` from the blocks of `entry`. A kernel's own value takes precedence.
pub(super) fn apply(entry: &Entry, kernels: &mut [Rule]) -> Result<Settings> {
    let [model, settings] =
        [&entry.model, &entry.settings].map(|block| block.clone().unwrap_or_default());
    let number = |key: &str| match model.get(key) {
        Some(value) if !value.is_number() => refuse!("model.{key} must be a number"),
        value => Ok(value.and_then(Value::as_f64)),
    };
    let shape = number("kn")?.map(|shape| if shape == 4.0 { GAUSSIAN_KERNEL } else { shape });
    let asymptotic: Vec<u64> = match settings.get("arita").filter(|value| is_on(value)) {
        Some(channels) => serde_json::from_value(channels.clone())
            .map_err(|_| Error::input("settings.arita must be a list of channels, as in [0, 2]"))?,
        None => Vec::new(),
    };
    for kernel in kernels.iter_mut() {
        if kernel.kn.or(number("kn")?).is_some_and(|shape| shape > 4.0) {
            refuse!("kn must be from 1 to 4");
        }
        kernel.radius = kernel.radius.or(number("R")?);
        kernel.time_scale = kernel.time_scale.or(number("T")?);
        (kernel.kn, kernel.gn) = (kernel.kn.or(shape), kernel.gn.or(number("gn")?));
        if kernel.c0.is_some() || kernel.c1.is_some() {
            kernel.c = Some([kernel.c0, kernel.c1].map(Option::unwrap_or_default).to_vec().into());
        }
        let target = kernel.c.as_ref().and_then(|channels| channels.get(1)?.as_u64());
        kernel.is_asymptotic = asymptotic.contains(&target.unwrap_or(0));
    }
    let is_soft = number("vmin")?.is_some_and(|vmin| vmin > MAX_VMIN);
    let unsupported = first_other("settings", &settings, &["arita"])
        .or_else(|| first_other("model", &model, &["R", "T", "kn", "gn", "vmin"]))
        .or_else(|| is_soft.then(|| "model.vmin".to_owned()))
        .or_else(|| kernels.iter().find_map(|kernel| first_other("params", &kernel.others, &[])));
    let flaw = unsupported
        .map(|name| Error::input(format!("its setting {} is not supported", quoted(&name))));
    Ok(Settings { is_normalised: entry.model.is_none(), flaw })
}

/// The full name of the first setting in `block` that is switched on and is not among `known`.
fn first_other(title: &str, block: &Map<String, Value>, known: &[&str]) -> Option<String> {
    let mut others =
        block.iter().filter(|(key, value)| !known.contains(&key.as_str()) && is_on(value));
    others.next().map(|(key, _)| format!("{title}.{key}"))
}

/// Whether a setting has an effect, which Lenia decides by Python's rules for truth.
fn is_on(value: &Value) -> bool {
    match value {
        Value::Null => false,
        Value::Bool(is_on) => *is_on,
        Value::Number(number) => number.as_f64() != Some(0.0),
        Value::String(text) => !text.is_empty(),
        Value::Array(items) => !items.is_empty(),
        Value::Object(entries) => !entries.is_empty(),
    }
}
