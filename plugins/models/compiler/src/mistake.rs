//! Compile errors ("mistakes"), with their locations and quick fixes.

use std::ops::Range;

use ruff_text_size::Ranged;

/// A compile error.
#[derive(Debug, Clone, PartialEq)]
pub struct Mistake {
    /// The byte range of the source that is at fault.
    pub span: Range<usize>,
    /// What is wrong, in words for a learner.
    pub message: String,
    /// The changes that an editor can offer.
    pub fixes: Vec<Fix>,
    /// The model's further mistakes, in the order of the file.
    pub others: Vec<Mistake>,
    /// If version 1 of the language accepted this code, the edits that keep what it did.
    pub(crate) migration: Vec<Edit>,
}

/// A quick fix for a [`Mistake`].
#[derive(Debug, Clone, PartialEq)]
pub struct Fix {
    /// The text of the editor's button for this fix.
    pub label: String,
    /// The changes to the source, which do not overlap.
    pub edits: Vec<Edit>,
}

/// The replacement of some bytes of a source.
#[derive(Debug, Clone, PartialEq)]
pub struct Edit {
    /// The bytes that are replaced.
    pub span: Range<usize>,
    /// The text that replaces them.
    pub text: String,
}

pub(crate) type Checked<T> = Result<T, Box<Mistake>>;

impl Mistake {
    pub(crate) fn new(place: impl Ranged, message: impl Into<String>) -> Box<Self> {
        let (span, message) = (place.range().into(), message.into());
        Box::new(Self {
            span,
            message,
            fixes: Vec::new(),
            others: Vec::new(),
            migration: Vec::new(),
        })
    }

    /// Fails with the earliest of `mistakes`, which gets the later ones as its `others`. Succeeds
    /// if there are none.
    pub(crate) fn all_of(mut mistakes: Vec<Self>) -> Checked<()> {
        mistakes.sort_by_key(|mistake| mistake.span.start);
        mistakes.dedup_by_key(|mistake| mistake.span.start);
        let mut mistakes = mistakes.into_iter().take(crate::limits::MAX_MISTAKES);
        match mistakes.next() {
            Some(first) => Err(Self { others: mistakes.collect(), ..first }.into()),
            None => Ok(()),
        }
    }

    pub(crate) fn with_fix(mut self: Box<Self>, label: &str, edits: Vec<Edit>) -> Box<Self> {
        self.fixes.push(Fix { label: label.to_owned(), edits });
        self
    }

    pub(crate) fn with_migration(mut self: Box<Self>, edits: Vec<Edit>) -> Box<Self> {
        self.migration = edits;
        self
    }
}

impl Fix {
    /// The source with this fix applied. `source` must be the text that had the mistake.
    pub fn apply(&self, source: &str) -> String {
        Edit::apply_all(&self.edits, source)
    }
}

impl Edit {
    pub(crate) fn replace(place: impl Ranged, text: impl Into<String>) -> Self {
        Self { span: place.range().into(), text: text.into() }
    }

    pub(crate) fn insert(at: impl Into<usize>, text: impl Into<String>) -> Self {
        let at = at.into();
        Self { span: at..at, text: text.into() }
    }

    /// The edits that put `before` and `after` round a node.
    pub(crate) fn surround(place: impl Ranged, before: &str, after: &str) -> Vec<Self> {
        vec![Self::insert(place.start(), before), Self::insert(place.end(), after)]
    }

    /// Applies edits that do not overlap. Insertions at one place keep their order.
    pub(crate) fn apply_all(edits: &[Self], source: &str) -> String {
        let mut sorted = Vec::from_iter(edits);
        sorted.sort_by_key(|edit| (edit.span.start, edit.span.end));
        let (mut edited, mut copied) = (String::new(), 0);
        for Self { span, text } in sorted {
            edited.extend([source.get(copied..span.start).unwrap_or_default(), text]);
            copied = copied.max(span.end);
        }
        edited + source.get(copied..).unwrap_or_default()
    }
}

/// Returns early with a [`Mistake`] at a node or span.
macro_rules! mistake {
    ($place:expr, $($message:tt)*) => {
        return Err($crate::mistake::Mistake::new(&$place, format!($($message)*)).into())
    };
}
pub(crate) use mistake;

/// The number of the line in which a node starts, counted from 1.
pub(crate) fn line_of(place: impl Ranged, source: &str) -> usize {
    1 + source.bytes().take(place.start().into()).filter(|&byte| byte == b'\n').count()
}

/// The spaces and tabs at the start of the line in which a node starts.
pub(crate) fn indentation_of(place: impl Ranged, source: &str) -> &str {
    let before = &source[..place.start().into()];
    let line = before.rsplit('\n').next().unwrap_or_default();
    &line[..line.len() - line.trim_start().len()]
}

/// "; did you mean 'x'?" if one of the `known` names is close to `name`, and otherwise nothing.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let (wanted, length) = (name.to_lowercase(), name.chars().count());
    if length > 60 {
        return String::new();
    }
    let alike = known.into_iter().filter(|other| *other != name && other.len() < 4 * length + 8);
    let scored = alike.map(|other| (strsim::osa_distance(&wanted, &other.to_lowercase()), other));
    match scored.filter(|&(distance, _)| distance <= (length / 3).min(3)).min() {
        Some((_, guess)) => format!("; did you mean '{guess}'?"),
        None => String::new(),
    }
}
