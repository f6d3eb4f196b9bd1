//! Docstrings, as the menu and the inspector show them.

use biotope_engine::intern;

/// In characters. A longer first sentence is no title.
const MAX_TITLE_LENGTH: usize = 40;

/// Text with single spaces for all its line breaks and control characters.
pub(crate) fn one_line(text: &str) -> &'static str {
    let words = text.split(|letter: char| letter.is_whitespace() || letter.is_control());
    intern(Vec::from_iter(words.filter(|word| !word.is_empty())).join(" "))
}

/// A model's docstring, in its parts.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Note {
    pub title: &'static str,
    pub summary: &'static str,
    pub look_for: &'static str,
    pub try_this: &'static str,
    pub credit: &'static str,
}

impl Note {
    /// The first sentence is the title, if it is short, and the rest of that paragraph the summary.
    /// Later paragraphs are the note, but for what follows "Try:" or "Credit:" at the start of a line.
    pub fn of(doc: &str, name: &str) -> Self {
        let lines = Vec::from_iter(doc.trim().lines().map(str::trim));
        let goes_on = |_: &&str, line: &&str| {
            !(line.is_empty() || line.starts_with("Try: ") || line.starts_with("Credit: "))
        };
        let mut paragraphs = lines.chunk_by(goes_on).map(|lines| one_line(&lines.join(" ")));
        let first = paragraphs.next().unwrap_or("");
        let (title, summary) = first.split_once(". ").unwrap_or((first.trim_end_matches('.'), ""));
        let is_title = (1..=MAX_TITLE_LENGTH).contains(&title.chars().count());
        let (title, summary) = if is_title { (title, summary) } else { (intern(name), first) };
        let (mut note, mut rest) = (Self { title, summary, ..Self::default() }, Vec::new());
        for paragraph in paragraphs.filter(|paragraph| !paragraph.is_empty()) {
            match paragraph.split_once(": ") {
                Some(("Try", advice)) => note.try_this = advice,
                Some(("Credit", credit)) => note.credit = credit,
                _ => rest.push(paragraph),
            }
        }
        Self { look_for: intern(rest.join("\n\n")), ..note }
    }
}
