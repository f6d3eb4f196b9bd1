//! Builds the URLs and the embed code with which a run is shared.

use biotope_engine::files::Link;
use biotope_engine::{Command, Look, Result, Run, Setup};

/// The maximum number of changed parameters that an embed's link lists by name. Each gets a
/// control, and more would crowd out the parameters of the scene's rule.
const MAX_LISTED_PARAMS: usize = 3;

/// Where `scripts/web` serves the page.
const LOCAL_SITE: &str = "http://localhost:8000/index.html";

/// The URL of the page that links open: `BIOTOPE_SITE` at run time, or else at build time, or else
/// the local server.
#[cfg(not(target_family = "wasm"))]
fn site() -> String {
    let built_in = option_env!("BIOTOPE_SITE").map(String::from);
    let named = std::env::var("BIOTOPE_SITE").ok().into_iter().chain(built_in);
    named.into_iter().find(|site| !site.is_empty()).unwrap_or_else(|| LOCAL_SITE.to_owned())
}

#[cfg(target_family = "wasm")]
use crate::browser::host::site;

/// The full URL of the link with this fragment.
pub(crate) fn address(fragment: &str) -> String {
    format!("{}#{fragment}", site())
}

/// The notice that confirms copying a link or an embed code, which `what` names. It lists the input
/// and data files whose content the link includes.
pub(crate) fn copied_notice(what: &str, setup: &Setup) -> String {
    let mut news = format!("Copied the {what}.");
    if let Some((file, sharing)) = setup.shared_input() {
        news += &format!(" It holds {}: {}.", file.base_name(), sharing.description);
    }
    for file in setup.own_data_files() {
        news += &format!(" It holds what the model reads of {}.", file.name());
    }
    if cfg!(not(target_family = "wasm")) && site() == LOCAL_SITE {
        news += " It leads to this computer; BIOTOPE_SITE can name a public page.";
    }
    news
}

/// Returns a link that plays `setup` from its start. The link is human-readable, unless it must
/// include files or the user's model.
pub(crate) fn to_start(setup: &Setup) -> Result<Link> {
    if setup.has_files() || setup.scene().is_own_model() {
        Link::to(setup)
    } else {
        Ok(Link::readable(setup))
    }
}

/// Returns the fragment of a link that embeds `run`, where `recipe` reproduces what is on screen.
///
/// If the world has been edited, the link fast-forwards to the last change and plays on from there.
/// Otherwise it plays from the start, with the current parameters and view.
pub(crate) fn to_embed(run: &Run, mut recipe: Setup) -> Result<String> {
    let mut changes =
        run.log().iter().filter(|logged| !matches!(logged.command, Command::Point { .. }));
    let last_step = changes.clone().next_back().map(|logged| logged.step);
    let is_tuning = |command: &Command| {
        matches!(command, Command::Set { .. } | Command::Drive { .. } | Command::Edit { .. })
    };
    if !changes.all(|logged| is_tuning(&logged.command)) {
        recipe.steps = last_step;
        return Ok(format!("{}&play", Link::to(&recipe.for_sharing(run.workers())?)?));
    }
    let (Look { view, orbit, overlays, .. }, mut setup) =
        (Look::of(&recipe), run.setup().unscripted());
    let is_listed = view.is_none()
        && orbit.is_none()
        && recipe.unusual_overlays().is_none()
        && setup.changes().len() <= MAX_LISTED_PARAMS;
    setup.show_view(view).show_overlays(overlays.iter().map(|name| &**name))?;
    if let Some(orbit) = orbit {
        setup.show_orbit(orbit)?;
    }
    let shared = setup.for_sharing(run.workers())?;
    Ok(if is_listed { to_start(&shared)? } else { Link::to(&shared)? }.to_string())
}

/// Returns the `<iframe>` element that embeds the link with this fragment in another page.
pub(crate) fn embed_code(link: &str, title: &str) -> String {
    let escaped = |text: &str| text.replace('&', "&amp;").replace('"', "&quot;");
    format!(
        r#"<iframe src="{}" title="{}" width="640" height="440" style="max-width:100%" loading="lazy"></iframe>"#,
        escaped(&address(&format!("{link}&embed"))),
        escaped(title)
    )
}
