//! Opens links, and copies text such as links to the clipboard.

use biotope_engine::files::Link;
use egui::Context;

use super::{Biotope, files};
use crate::notices::Notice;
use crate::start::Start;
use crate::task::Task;

/// A link that a background task is loading.
pub(super) struct Following {
    link: Link,
    /// Whether the link is the page's own address, rather than pasted text.
    pub is_address: bool,
}

impl Biotope {
    /// Starts loading a link in the background.
    pub(super) fn follow(&mut self, link: &Link, is_address: bool) {
        self.following = Some(Following { link: link.clone(), is_address });
        self.embed_failure = None;
        Task::Follow(link.to_string()).start(&self.lab);
    }

    /// Starts the run that a link has loaded, or reports the error. Does nothing if the user has
    /// navigated elsewhere since.
    pub(super) fn finish_following(&mut self, fragment: &str, outcome: Result<Start, String>) {
        let is_awaited = |awaited: &mut Following| awaited.link == Link::from_fragment(fragment);
        let Some(Following { link, is_address }) = self.following.take_if(is_awaited) else {
            return;
        };
        match outcome {
            Ok(start) => {
                #[cfg(target_family = "wasm")]
                let start = start.with_typed(is_address.then(super::in_page::typed_text).flatten());
                let plays = link.plays_on();
                if is_address && self.session.is_none() && !link.is_embedded() {
                    files::check_autosaves(
                        Some(start.setup.scene().id().to_owned()),
                        &self.lab.sender,
                    );
                }
                self.start(start, None, is_address.then_some(link));
                self.session.iter_mut().filter(|_| plays).for_each(|own| own.set_playing(true));
            }
            Err(reason) if is_address && link.is_embedded() => self.embed_failure = Some(reason),
            Err(reason) => self.notices.add(Notice::error(reason)),
        }
    }

    /// Whether the window is showing a scene, or its error, embedded in another page.
    pub fn is_embedded(&self) -> bool {
        self.embed_failure.is_some()
            || (!self.on_menu && self.origin.as_ref().is_some_and(Link::is_embedded))
    }

    #[cfg(not(target_family = "wasm"))]
    pub(super) fn copy(&mut self, context: &Context, text: String, news: &str) {
        context.copy_text(text);
        self.notices.add(Notice::done(news));
    }

    /// Copies `text` to the clipboard. The page shows `news` itself, since the browser may refuse.
    #[cfg(target_family = "wasm")]
    pub(super) fn copy(&mut self, _: &Context, text: String, news: &str) {
        crate::browser::host::copy(&text, news);
    }
}
