//! Links as they are handed to others.

use biotope_engine::files::Link;
use biotope_engine::{Result, Setup};

/// Where `scripts/web` serves the page.
const LOCAL_SITE: &str = "http://localhost:8000/index.html";

/// The address of the page that links lead to.
#[cfg(not(target_family = "wasm"))]
fn site() -> String {
    let built_in = option_env!("BIOTOPE_SITE").map(String::from);
    let named = std::env::var("BIOTOPE_SITE").ok().into_iter().chain(built_in);
    named.into_iter().find(|site| !site.is_empty()).unwrap_or_else(|| LOCAL_SITE.to_owned())
}

#[cfg(target_family = "wasm")]
use crate::browser::host::site;

/// The whole address of a link.
pub(crate) fn address(fragment: &str) -> String {
    format!("{}#{fragment}", site())
}

/// What to tell someone who has copied an address, or HTML that has one. It names the input file,
/// if the link holds part of one.
pub(crate) fn news(what: &str, setup: &Setup) -> String {
    let mut news = format!("Copied the {what}.");
    if let Some((file, sharing)) = setup.shared_input() {
        news += &format!(" It holds {}: {}.", file.base_name(), sharing.description);
    }
    if cfg!(not(target_family = "wasm")) && site() == LOCAL_SITE {
        news += " It leads to this computer; BIOTOPE_SITE can name a public page.";
    }
    news
}

/// A link that plays this set-up from its start. It is readable, unless it must hold an input file or a model.
pub(crate) fn to_start(setup: &Setup) -> Result<Link> {
    if setup.has_files() || setup.scene().is_own_model() {
        Link::to(setup)
    } else {
        Ok(Link::readable(setup))
    }
}

/// The HTML that has another page play the link with this fragment.
pub(crate) fn embed_code(link: &str, title: &str) -> String {
    let escaped = |text: &str| text.replace('&', "&amp;").replace('"', "&quot;");
    format!(
        r#"<iframe src="{}" title="{}" width="640" height="440" loading="lazy"></iframe>"#,
        escaped(&address(&format!("{link}&embed"))),
        escaped(title)
    )
}
