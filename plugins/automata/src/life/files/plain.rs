//! Reads plaintext and Life 1.05, which draw the cells as text, and Life 1.06, which lists their
//! coordinates.

use biotope_core::{Error, I64Vec2, Result, i64vec2, quoted, refuse};

use super::{Content, Pattern, at_line, lines, place, strip_keyword};
use crate::life::area::HOME;
use crate::life::rule::Rule;
use crate::life::sketch::Sketch;

pub(super) fn read_picture(text: &str, rule: Rule) -> Result<Pattern> {
    let is_row = |line: &str| !line.trim_start().starts_with(['#', '!']);
    let mut picture = Picture {
        rule,
        has_dots: text.lines().any(|line| is_row(line) && line.contains('.')),
        sketch: Sketch::default(),
        corner: None,
        size: I64Vec2::ZERO,
        row: 0,
    };
    if text.trim().is_empty() {
        refuse!("the file is empty");
    }
    for (number, line) in (1..).zip(text.lines()) {
        match is_row(line) {
            true => picture.read_row(line, |cell| at_line(text, number, cell))?,
            false => picture.read_remark(line.trim()).map_err(at_line(text, number, line))?,
        }
    }
    let content = match picture.corner {
        Some(_) => Content::Placed(picture.sketch),
        None => Content::Loose(picture.sketch, picture.size),
    };
    Ok(Pattern::new(picture.rule, 0, content))
}

struct Picture {
    rule: Rule,
    /// Whether the picture uses dots for dead cells. If it does not, spaces are dead cells.
    has_dots: bool,
    sketch: Sketch,
    /// The top left corner of the current `#P` block, if the file has given one.
    corner: Option<I64Vec2>,
    size: I64Vec2,
    row: i64,
}

impl Picture {
    fn read_remark(&mut self, line: &str) -> Result<()> {
        if let Some(position) = strip_keyword(line, "#P") {
            let corner = if position.is_empty() { HOME } else { place(position)? };
            (self.corner, self.row) = (Some(corner), 0);
        } else if let Some(rule) = named_rule(line) {
            self.rule = Rule::parse(rule)?;
        }
        Ok(())
    }

    /// Reads one row of cells. `at` locates an error at a slice of the line.
    fn read_row<'a, F>(&mut self, line: &'a str, at: impl Fn(&'a str) -> F) -> Result<()>
    where
        F: Fn(Error) -> Error,
    {
        let has_dots = self.has_dots;
        let cells =
            line.trim_end().char_indices().filter(|(_, cell)| !(has_dots && cell.is_whitespace()));
        for (column, (byte, cell)) in (0..).zip(cells) {
            let written = &line[byte..byte + cell.len_utf8()];
            let offset = i64vec2(column, self.row);
            match cell {
                'O' | 'o' | '*' | 'X' | 'x' => self
                    .sketch
                    .set_run(self.corner.unwrap_or(HOME) + offset, 1, 1)
                    .map_err(at(written))?,
                _ if cell == '.' || cell.is_whitespace() => {}
                _ => {
                    let hint = "write . for a dead one, and O or * for a live one";
                    let message = format!("{} is no cell; {hint}", quoted(written));
                    return Err(at(written)(Error::input(message)));
                }
            }
            self.size = self.size.max(offset + 1);
        }
        // A blank line is an empty row, once the picture has begun.
        self.row += i64::from(self.row > 0 || !line.trim().is_empty());
        Ok(())
    }
}

/// The rule that a `#R` or `!Rule:` line names.
pub(super) fn named_rule(line: &str) -> Option<&str> {
    let in_comment = || strip_keyword(line.strip_prefix('!')?.trim_start(), "rule:");
    strip_keyword(line, "#R ").or_else(in_comment)
}

pub(super) fn read_list(text: &str, mut rule: Rule) -> Result<Pattern> {
    let mut sketch = Sketch::default();
    for (number, line) in lines(text) {
        if let Some(named) = named_rule(line) {
            rule = Rule::parse(named).map_err(at_line(text, number, named))?;
        } else if !line.starts_with(['#', '!']) {
            place(line)
                .and_then(|cell| sketch.set_run(cell, 1, 1))
                .map_err(at_line(text, number, line))?;
        }
    }
    Ok(Pattern::new(rule, 0, Content::Placed(sketch)))
}
