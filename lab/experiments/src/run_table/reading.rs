//! Reads a sweep's table back, telling a torn last line, which a killed process leaves, from a file
//! that was edited or belongs to another sweep.

use std::io::{self, Read};

use biotope_engine::{Error, Location, Result, quoted, refuse};
use csv::ByteRecord;

use crate::{Row, Sweep};

/// Limit on the bytes read for one line, far above the length of any valid line.
const MAX_LINE: u64 = 4 << 20;

/// A streaming reader of a table's complete rows.
pub(super) struct Rows<'a, R> {
    sweep: &'a Sweep,
    reader: csv::Reader<LimitedReader<R>>,
    cells: ByteRecord,
    valid_bytes: u64,
}

impl<'a, R: Read> Rows<'a, R> {
    /// Reads and checks the header. A truncated or absent header gives an empty table.
    pub fn new(sweep: &'a Sweep, source: R) -> Result<Self> {
        let source = LimitedReader { source, bytes_left: 0, last_byte: b'\n' };
        let reader =
            csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(source);
        let mut rows = Self { sweep, reader, cells: ByteRecord::new(), valid_bytes: 0 };
        if rows.read()? {
            let (header, found) = (sweep.header().join(","), rows.text());
            // Earlier releases told clashing names apart differently, or not at all.
            let plain = |header: &str| header.replace("_param,", ",").replace("_end", "");
            if plain(&found) == plain(&header) {
                rows.valid_bytes = rows.reader.position().byte();
            } else if !(found.starts_with("run,")
                && header.starts_with(&found)
                && rows.is_torn()?)
            {
                refuse!(
                    "it is not a table of this sweep, whose header is {header}; give another \
                     name, or remove the file"
                );
            }
        }
        Ok(rows)
    }

    /// Reads the next row. Returns `None` at the end of the file or at a torn last line.
    pub fn next(&mut self) -> Result<Option<Row>> {
        if !self.read()? {
            return Ok(None);
        }
        if let Some(row) = Row::from_cells(&self.cells, self.sweep) {
            self.valid_bytes = self.reader.position().byte();
            return Ok(Some(row));
        }
        let (location, own) = (self.location(), self.sweep.id());
        let is_full = self.cells.len() == self.sweep.header().len();
        let id = String::from_utf8_lossy(self.cells.iter().next_back().unwrap_or_default());
        let id = id.trim_end_matches('\0').to_owned();
        if is_full && !own.starts_with(&id) {
            refuse!(
                "it belongs to another sweep, {}, and this one is {own}: the set-up or a flag \
                 differs. Give another name, or remove the file",
                quoted(&id)
            );
        } else if (is_full && id == own) || !self.is_torn()? {
            let line = location.line;
            let message = format!(
                "line {line} is not as the sweep wrote it; remove that line and all after it"
            );
            return Err(Error::input(message).located(location));
        }
        Ok(None)
    }

    /// The position of the row that was read last.
    pub fn location(&self) -> Location {
        let (line, start) = self.cells.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let end = self.reader.position().byte();
        Location::of_streamed_lines(line as usize, start as usize..end as usize)
    }

    /// The length in bytes of the header and the valid rows read so far.
    pub fn valid_bytes(&self) -> u64 {
        self.valid_bytes
    }

    fn read(&mut self) -> Result<bool> {
        self.reader.get_mut().bytes_left = MAX_LINE;
        self.reader.read_byte_record(&mut self.cells).map_err(|error| match error.kind() {
            csv::ErrorKind::Io(cause) if cause.kind() == io::ErrorKind::FileTooLarge => {
                Error::input("it is not a table of this sweep: a line never ends")
            }
            _ => Error::failure(error),
        })
    }

    fn text(&self) -> String {
        Vec::from_iter(self.cells.iter().map(String::from_utf8_lossy)).join(",")
    }

    /// Returns whether the file ends partway through the record just read. A line break inside a
    /// quoted value does not end a record.
    fn is_torn(&mut self) -> Result<bool> {
        let is_in_value =
            self.cells.len() <= 2 + self.sweep.axes().len() && self.text().ends_with('\n');
        Ok(!self.read()? && (is_in_value || self.reader.get_ref().last_byte != b'\n'))
    }
}

/// A reader that limits the bytes read for one line, and remembers the last byte read.
struct LimitedReader<R> {
    source: R,
    bytes_left: u64,
    last_byte: u8,
}

impl<R: Read> Read for LimitedReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.bytes_left =
            self.bytes_left.checked_sub(count as u64).ok_or(io::ErrorKind::FileTooLarge)?;
        self.last_byte = buffer[..count].last().copied().unwrap_or(self.last_byte);
        Ok(count)
    }
}
