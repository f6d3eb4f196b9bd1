//! Removes a pattern file's comments, which no run uses, before the file is shared.

use biotope_core::files::InputFile;
use biotope_core::{Error, Result};

use super::{Kind, gzip, kind_of, plain, strip_keyword, text_of};
use crate::life::automaton::split_off_rule;

/// Returns a file with the same format, name and pattern as `file`, but no comments.
pub(crate) fn without_comments(file: &InputFile) -> Result<InputFile> {
    let whole = text_of(file)?;
    let (pattern, rule) = split_off_rule(&whole)?;
    let (kind, mut text) = (kind_of(file, pattern), String::new());
    for line in pattern.lines() {
        let is_remark = line.trim_start().starts_with('#')
            || (line.trim_start().starts_with('!') && !matches!(kind, Kind::Rle));
        if is_remark && !is_setting(line.trim(), kind) {
            continue;
        } else if let (Kind::Rle, false, Some((cells, _))) = (kind, is_remark, line.split_once('!'))
        {
            text.extend([cells, "!\n"]);
            break;
        }
        text.extend([line, "\n"]);
    }
    // A rule's whole text is part of a board's state, and so of its digest.
    text.extend(rule.as_ref().and_then(|rule| rule.source.as_deref()));
    if !gzip::is_packed(file.bytes()) {
        return Ok(InputFile::new(file.base_name(), text));
    }
    let mut packed = Vec::new();
    gzip::pack(&mut packed, |out| out.write_all(text.as_bytes()).map_err(Error::failure))?;
    Ok(InputFile::new(file.base_name(), packed))
}

/// Whether a line with comment syntax carries a setting in this file format.
fn is_setting(line: &str, kind: Kind) -> bool {
    let has =
        |keywords: &[&str]| keywords.iter().any(|keyword| strip_keyword(line, keyword).is_some());
    match kind {
        Kind::Rle => has(&["#CXRLE"]) || line.starts_with("#r "),
        Kind::Picture | Kind::List => has(&["#Life", "#P"]) || plain::named_rule(line).is_some(),
        Kind::Macrocell => has(&["#R ", "#G "]),
        Kind::MCell => has(&["#MCell", "#BOARD", "#WRAP", "#GAME", "#RULE", "#GOLLY", "#L"]),
    }
}
