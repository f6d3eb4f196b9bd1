//! Docstrings, as the menu and the inspector show them.

use biotope_model_compiler::one_line;

/// The longest title, in characters. A longer first sentence is no title.
const MAX_TITLE_LENGTH: usize = 40;

/// A model's docstring, in its parts.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Note {
    pub title: String,
    pub summary: String,
    pub look_for: String,
    pub try_this: String,
    pub credit: String,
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
        let first = paragraphs.next().unwrap_or_default();
        let (title, summary) = first.split_once(". ").unwrap_or((first.trim_end_matches('.'), ""));
        let is_title = (1..=MAX_TITLE_LENGTH).contains(&title.chars().count());
        let (title, summary) = if is_title { (title, summary) } else { (name, &*first) };
        let (title, summary) = (title.to_owned(), summary.to_owned());
        let (mut note, mut rest) = (Self { title, summary, ..Self::default() }, Vec::new());
        for paragraph in paragraphs.filter(|paragraph| !paragraph.is_empty()) {
            match paragraph.split_once(": ") {
                Some(("Try", advice)) => note.try_this = advice.to_owned(),
                Some(("Credit", credit)) => note.credit = credit.to_owned(),
                _ => rest.push(paragraph),
            }
        }
        Self { look_for: rest.join("\n\n"), ..note }
    }
}
