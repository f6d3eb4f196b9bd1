//! Plaintext and Life 1.05, which are pictures, and Life 1.06, which is a list of cells.

use biotope_core::{I64Vec2, Result, i64vec2, quoted, refuse};

use super::{Content, Pattern, after, at_line, lines, place};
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
        let read =
            if is_row(line) { picture.read_row(line) } else { picture.read_remark(line.trim()) };
        read.map_err(at_line(number))?;
    }
    let content = match picture.corner {
        Some(_) => Content::Placed(picture.sketch),
        None => Content::Loose(picture.sketch, picture.size),
    };
    Ok(Pattern::new(picture.rule, 0, content))
}

struct Picture {
    rule: Rule,
    /// Without dots, spaces are the dead cells.
    has_dots: bool,
    sketch: Sketch,
    /// Where the present block starts, if the file has said.
    corner: Option<I64Vec2>,
    size: I64Vec2,
    row: i64,
}

impl Picture {
    fn read_remark(&mut self, line: &str) -> Result<()> {
        if let Some(position) = after(line, "#P") {
            let corner = if position.is_empty() { HOME } else { place(position)? };
            (self.corner, self.row) = (Some(corner), 0);
        } else if let Some(rule) = named_rule(line) {
            self.rule = Rule::parse(rule)?;
        }
        Ok(())
    }

    fn read_row(&mut self, line: &str) -> Result<()> {
        let has_dots = self.has_dots;
        let cells = line.trim_end().chars().filter(|cell| !(has_dots && cell.is_whitespace()));
        for (column, cell) in (0..).zip(cells) {
            let offset = i64vec2(column, self.row);
            match cell {
                'O' | 'o' | '*' | 'X' | 'x' => {
                    self.sketch.set_run(self.corner.unwrap_or(HOME) + offset, 1, 1)?
                }
                _ if cell == '.' || cell.is_whitespace() => {}
                _ => refuse!(
                    "{} is no cell; write . for a dead one, and O or * for a live one",
                    quoted(&cell.to_string())
                ),
            }
            self.size = self.size.max(offset + 1);
        }
        // A blank line is an empty row, once the picture has begun.
        self.row += i64::from(self.row > 0 || !line.trim().is_empty());
        Ok(())
    }
}

fn named_rule(line: &str) -> Option<&str> {
    let in_comment = || after(line.strip_prefix('!')?.trim_start(), "rule:");
    after(line, "#R ").or_else(in_comment)
}

pub(super) fn read_list(text: &str, mut rule: Rule) -> Result<Pattern> {
    let mut sketch = Sketch::default();
    for (number, line) in lines(text) {
        if let Some(named) = named_rule(line) {
            rule = Rule::parse(named).map_err(at_line(number))?;
        } else if !line.starts_with(['#', '!']) {
            place(line).and_then(|cell| sketch.set_run(cell, 1, 1)).map_err(at_line(number))?;
        }
    }
    Ok(Pattern::new(rule, 0, Content::Placed(sketch)))
}
