//! Splits a model's docstring into the texts that the menu and the inspector show for a scene.

use biotope_model_compiler::one_line;

/// The maximum length of a title, in characters. A longer first sentence is not used as the title.
const MAX_TITLE_LENGTH: usize = 40;

/// The parts of a model's docstring, which become its scene's description.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Note {
    pub title: String,
    pub summary: String,
    pub look_for: String,
    pub try_this: String,
    pub credit: String,
}

impl Note {
    /// Parses the docstring `doc` of the model called `name`.
    ///
    /// A short first sentence is the title, and the rest of its paragraph the summary. Otherwise
    /// `name` is the title, and the whole paragraph the summary. A line that starts with "Try: " or
    /// "Credit: " begins `try_this` or `credit`. All other paragraphs go into `look_for`.
    pub fn of(doc: &str, name: &str) -> Self {
        let lines = Vec::from_iter(doc.trim().lines().map(str::trim));
        let continues_paragraph = |_: &&str, line: &&str| {
            !(line.is_empty() || line.starts_with("Try: ") || line.starts_with("Credit: "))
        };
        let mut paragraphs =
            lines.chunk_by(continues_paragraph).map(|lines| one_line(&lines.join(" ")));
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
