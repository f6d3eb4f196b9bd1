//! The model editor's text operations: automatic indentation, and indenting or commenting out
//! lines.

use std::any::TypeId;
use std::ops::Range;

use egui::TextBuffer;
use egui::text::CharIndex;

const INDENT: &str = "    ";

/// Converts a character index to a byte offset.
pub(super) fn byte_of(text: &str, character: usize) -> usize {
    text.char_indices().nth(character).map_or(text.len(), |(byte, _)| byte)
}

/// Converts a byte offset to a character index.
pub(super) fn character_of(text: &str, byte: usize) -> usize {
    text[..text.floor_char_boundary(byte)].chars().count()
}

/// The text from the start of the line up to the offset `byte`.
fn line_before(text: &str, byte: usize) -> &str {
    text[..byte].rsplit('\n').next().unwrap_or("")
}

/// The leading spaces and tabs of `line`.
fn margin(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// One level of indentation: a tab if the text is indented with tabs, and otherwise four spaces.
fn indent_of(text: &str) -> &'static str {
    if text.contains("\n\t") { "\t" } else { INDENT }
}

fn less_indented(line: &str) -> &str {
    let spaces = line.bytes().take(INDENT.len()).take_while(|&byte| byte == b' ').count();
    line.strip_prefix('\t').unwrap_or(&line[spaces..])
}

/// The text that Enter inserts at the offset `byte`: a newline and the indentation for the next
/// line.
fn new_line(text: &str, byte: usize) -> String {
    let line = line_before(text, byte);
    let (code, margin) = (line.split('#').next().unwrap_or("").trim(), margin(line));
    let ends_block =
        ["return", "break", "continue", "pass"].contains(&code.split(' ').next().unwrap_or(""));
    if code.ends_with([':', '(', '[']) {
        format!("\n{margin}{}", indent_of(text))
    } else {
        format!("\n{}", if ends_block { less_indented(margin) } else { margin })
    }
}

/// A text buffer in which Enter and Tab indent. Doing this in the buffer keeps them in order with
/// the other keys of the same frame.
pub(super) struct Indenting<'a>(pub &'a mut String);

impl TextBuffer for Indenting<'_> {
    fn is_mutable(&self) -> bool {
        true
    }

    fn as_str(&self) -> &str {
        self.0
    }

    fn insert_text(&mut self, typed: &str, place: CharIndex) -> usize {
        let byte = byte_of(self.0, place.0);
        let typed = match typed {
            "\n" => new_line(self.0, byte),
            "\t" if indent_of(self.0) == INDENT => {
                INDENT[line_before(self.0, byte).chars().count() % INDENT.len()..].to_owned()
            }
            _ => typed.replace("\r\n", "\n").replace('\r', "\n"),
        };
        self.0.insert_str(byte, &typed);
        typed.chars().count()
    }

    fn delete_char_range(&mut self, characters: Range<CharIndex>) {
        self.0.delete_char_range(characters);
    }

    /// Replaces the text verbatim, so that what Undo restores is not treated as typing.
    fn replace_with(&mut self, text: &str) {
        text.clone_into(self.0);
    }

    /// Deletes one character, or within leading spaces, back to the previous indentation level.
    fn delete_previous_char(&mut self, cursor: egui::text::CCursor) -> egui::text::CCursor {
        let before = line_before(self.0, byte_of(self.0, cursor.index.0));
        let is_margin = !before.is_empty() && before.bytes().all(|byte| byte == b' ');
        let count = if is_margin { (before.len() - 1) % INDENT.len() + 1 } else { 1 };
        let start = egui::text::CCursor::new(cursor.index.0.saturating_sub(count));
        self.0.delete_char_range(start.index..cursor.index);
        start
    }

    fn type_id(&self) -> TypeId {
        TypeId::of::<Indenting<'static>>()
    }
}

#[derive(Clone, Copy)]
pub(super) enum LineChange {
    Indent,
    Dedent,
    /// Comments the lines out, or uncomments them if they are all comments.
    Comment,
}

/// Applies `change` to the lines that overlap the byte range `selected`. Returns the new byte range
/// of those lines.
pub(super) fn change_lines(
    text: &mut String,
    selected: Range<usize>,
    change: LineChange,
) -> Range<usize> {
    let start = selected.start - line_before(text, selected.start).len();
    let last = if text[selected.clone()].ends_with('\n') { selected.end - 1 } else { selected.end };
    let end = text[last..].find('\n').map_or(text.len(), |rest| last + rest);
    let code = || text[start..end].split('\n').filter(|line| !line.trim().is_empty());
    let are_comments = code().all(|line| line.trim_start().starts_with('#'));
    let column = code().map(|line| margin(line).len()).min().unwrap_or(0);
    let changed = text[start..end].split('\n').map(|line| match change {
        LineChange::Dedent => less_indented(line).to_owned(),
        _ if line.trim().is_empty() => line.to_owned(),
        LineChange::Indent => format!("{}{line}", indent_of(text)),
        LineChange::Comment if are_comments => {
            let rest = line[margin(line).len()..].trim_start().trim_start_matches('#');
            format!("{}{}", margin(line), rest.strip_prefix(' ').unwrap_or(rest))
        }
        LineChange::Comment => format!("{}# {}", &line[..column], &line[column..]),
    });
    let changed = Vec::from_iter(changed).join("\n");
    text.replace_range(start..end, &changed);
    start..start + changed.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_typing(text: &str, typed: &str) -> String {
        let mut text = text.to_owned();
        let end = CharIndex(text.chars().count());
        Indenting(&mut text).insert_text(typed, end);
        text
    }

    #[test]
    fn enter_indents_after_a_colon_and_less_after_a_return() {
        assert_eq!(after_typing("    if é:  # why", "\n"), "    if é:  # why\n        ");
        assert_eq!(after_typing("        x = 1", "\n"), "        x = 1\n        ");
        assert_eq!(after_typing("        return x", "\n"), "        return x\n    ");
        assert_eq!(
            after_typing("class A:\n\tdef f(self):", "\n"),
            "class A:\n\tdef f(self):\n\t\t"
        );
        assert_eq!(after_typing("  ", "\t"), "    ");
        assert_eq!(after_typing("", "a:\r\nb"), "a:\nb");
    }

    #[test]
    fn changes_of_lines_undo_each_other() {
        let plain = "a\n    b\n\n        c\nd";
        let pairs = [
            (LineChange::Indent, LineChange::Dedent, "a\n        b\n\n            c\nd"),
            (LineChange::Comment, LineChange::Comment, "a\n    # b\n\n    #     c\nd"),
        ];
        for (there, back, changed) in pairs {
            let mut text = plain.to_owned();
            let lines = change_lines(&mut text, 4..plain.len() - 1, there);
            assert_eq!(text, changed);
            change_lines(&mut text, lines, back);
            assert_eq!(text, plain);
        }
    }
}
