//! Copying a state into a sandbox, and out of it.
//!
//! In the sandbox a member is the address of its record, and a container that of its header. A
//! state has ids and items in their place, as `values` describes.

use std::sync::Arc;

use biotope_core::Result;
use biotope_model_compiler::layout::{self, CONTAINER_BYTES, GATHERED_WORDS};
use biotope_model_compiler::{Class, FieldType};

use super::Machine;
use crate::values::Words;
use crate::{Members, State};

/// The garbage on the heap at which a state is loaded afresh: a constant, and a multiple of the
/// bytes that were loaded.
const MAX_GARBAGE: (u64, u64) = (48 << 20, 2);

/// A shared column with a value for each member of a class.
type Column<T> = Arc<Vec<T>>;

/// Each word of a class's fields, with its offset in a record.
fn words_of(class: &Class) -> impl Iterator<Item = (u32, &FieldType)> {
    class.fields.iter().flat_map(|field| field.offsets().zip(field.kind.words()))
}

impl Machine {
    /// Creates the members of a state that fits the model, and gives them its values.
    pub(super) fn import(&mut self, state: &State) -> Result<()> {
        let executable = self.executable.clone();
        let (outline, entries) = (&executable.model().outline, executable.model().entries);
        let mut records = Vec::new();
        for (number, members) in state.classes.iter().enumerate() {
            self.call(entries.create, &[number, members.count, self.columns[number]])?;
            let order = self.sandbox.read_word(layout::population(number, "order"));
            let mut addresses = vec![0; if entries.tidy.is_some() { members.count } else { 0 }];
            self.sandbox.read(order as usize, &mut addresses);
            records.push(addresses);
        }
        let mut heap =
            HeapImage { classes: &outline.classes, state, records, base: 0, bytes: Vec::new() };
        for (number, (class, members)) in outline.classes.iter().zip(&state.classes).enumerate() {
            let buffer = self.call(entries.column, &[number])?;
            let ids = (!class.is_grid())
                .then(|| Vec::from_iter(members.ids.iter().map(|&id| u64::from(id))));
            let columns = words_of(class).zip(members.columns.iter().map(|column| &**column));
            for ((offset, kind), column) in
                ids.iter().map(|ids| ((layout::ID, &FieldType::Int), ids)).chain(columns)
            {
                let encoded = kind
                    .has_addresses()
                    .then(|| self.encode(&mut heap, kind, column, members.count));
                self.sandbox.write(buffer, encoded.transpose()?.as_ref().unwrap_or(column));
                self.call(entries.scatter, &[number, offset as usize])?;
            }
        }
        for (variable, columns) in outline.variables.iter().zip(&state.variables) {
            for ((address, kind), column) in
                variable.field.offsets().zip(variable.field.kind.words()).zip(columns)
            {
                let words = self.encode(&mut heap, kind, column, 1)?;
                self.sandbox.write(address as usize, &words);
            }
        }
        let words = [
            ("next_id", state.next_id.into()),
            ("commands", state.commands),
            ("is_stopped", state.is_stopped.into()),
        ];
        words
            .into_iter()
            .for_each(|(name, word)| self.sandbox.write_word(layout::shared(name), word));
        self.marks = state.marks.clone();
        if let Some(tidy) = entries.tidy {
            self.call(tidy, &[self.columns.len(), 1])?;
        }
        self.accept_heap();
        Ok(())
    }

    /// A column as the sandbox holds it. Its containers are written to new memory.
    fn encode(
        &mut self,
        heap: &mut HeapImage,
        kind: &FieldType,
        column: &[u64],
        count: usize,
    ) -> Result<Vec<u64>> {
        let mut words = column.iter();
        let size: usize = (0..count).map(|_| heap_bytes(kind, &mut words)).sum();
        if size > 0 {
            heap.base = self
                .call(self.executable.model().entries.allocate, &[size.min(u32::MAX as usize)])?;
            self.loaded_bytes += size as u64;
        }
        let mut words = column.iter();
        let encoded = (0..count).map(|_| heap.word(kind, &mut words)).collect();
        self.sandbox.write(heap.base, &std::mem::take(&mut heap.bytes));
        Ok(encoded)
    }

    /// Counts everything on the heap as live, so that only later growth triggers a collection.
    pub(super) fn accept_heap(&mut self) {
        self.loaded_bytes += self.sandbox.read_word(layout::shared("heap_bytes"));
        self.sandbox.write_word(layout::shared("heap_bytes"), 0);
    }

    /// Whether the heap has grown so much that the state should be exported and loaded afresh,
    /// which collects the garbage.
    pub fn has_much_garbage(&mut self) -> bool {
        self.executable.model().entries.tidy.is_some()
            && self.sandbox.read_word(layout::shared("heap_bytes"))
                > MAX_GARBAGE.0 + MAX_GARBAGE.1 * self.loaded_bytes
    }

    /// Copies the state out of the sandbox. It shares the columns that are as they were in
    /// `earlier`.
    pub fn export(&mut self, earlier: &State) -> Result<State> {
        let (executable, mut classes) = (self.executable.clone(), Vec::new());
        let outline = &executable.model().outline;
        for number in 0..outline.classes.len() {
            classes.push(self.members(&outline.classes, number, earlier.classes.get(number))?);
        }
        let mut word_at = |address| Arc::new(vec![self.sandbox.read_word(address)]);
        let variables = outline
            .variables
            .iter()
            .map(|own| own.field.offsets().map(&mut word_at).collect())
            .collect();
        let [next_id, commands, is_stopped] = ["next_id", "commands", "is_stopped"]
            .map(|name| self.sandbox.read_word(layout::shared(name)));
        let mut state = State {
            next_id: next_id as u32,
            classes,
            variables,
            marks: self.marks.clone(),
            commands,
            is_stopped: is_stopped != 0,
        };
        if executable.model().entries.tidy.is_some() {
            self.decode(&mut state);
        }
        self.work = 0;
        Ok(state)
    }

    /// Replaces the addresses that are left in a state's columns by what they lead to.
    fn decode(&mut self, state: &mut State) {
        let outline = &self.executable.model().outline;
        let grids = (0..self.columns.len()).map(|class| {
            (self.columns[class] > 0)
                .then(|| self.sandbox.read_word(layout::population(class, "block")))
        });
        let heap = HeapReader { first_cells: grids.collect(), memory: &self.sandbox.contents() };
        let fields =
            outline.classes.iter().zip(&mut state.classes).flat_map(|(class, own)| {
                words_of(class).map(|(_, kind)| kind).zip(&mut own.columns)
            });
        let variables = outline
            .variables
            .iter()
            .zip(&mut state.variables)
            .flat_map(|(own, columns)| own.field.kind.words().into_iter().zip(columns));
        let fields = fields.filter(|(kind, _)| !refers_to_agent(&outline.classes, kind));
        for (kind, column) in fields.chain(variables).filter(|(kind, _)| kind.has_addresses()) {
            let mut decoded = Vec::with_capacity(column.len());
            column.iter().for_each(|&word| heap.decode(kind, word, &mut decoded));
            *column = Arc::new(decoded);
        }
    }

    /// Copies a class out of the sandbox. All the columns of a chunk of records are taken while
    /// that is in the cache.
    fn members(
        &mut self,
        classes: &[Class],
        class: usize,
        earlier: Option<&Members>,
    ) -> Result<Members> {
        let (count, mut words) = (self.count(class), Vec::new());
        let mut ids = (!classes[class].is_grid())
            .then(|| ColumnCopy::new(count, earlier.map(|own| &own.ids)));
        let mut columns =
            Vec::from_iter(words_of(&classes[class]).enumerate().map(|(index, (offset, kind))| {
                (
                    (offset, refers_to_agent(classes, kind)),
                    ColumnCopy::new(count, earlier.map(|own| &own.columns[index])),
                )
            }));
        for start in (0..count).step_by(GATHERED_WORDS) {
            if let Some(ids) = &mut ids {
                self.gather(class, (layout::ID, false), start, &mut words)?;
                ids.add(start, words.iter().map(|&word| word as u32));
            }
            for (word, column) in &mut columns {
                self.gather(class, *word, start, &mut words)?;
                column.add(start, words.iter().copied());
            }
        }
        let columns = columns.into_iter().map(|(_, column)| column.finish()).collect();
        Ok(Members { columns, count, ids: ids.map(ColumnCopy::finish).unwrap_or_default() })
    }

    /// The ids of a class's members.
    pub(super) fn ids(&mut self, class: usize) -> Result<Vec<u32>> {
        let (mut ids, mut words) = (Vec::with_capacity(self.count(class)), Vec::new());
        for start in (0..self.count(class)).step_by(GATHERED_WORDS) {
            self.gather(class, (layout::ID, false), start, &mut words)?;
            ids.extend(words.iter().map(|&word| word as u32));
        }
        Ok(ids)
    }

    /// Reads the word at an offset in each record of a chunk of a class, which begins with the
    /// member `start`.
    fn gather(
        &mut self,
        class: usize,
        (offset, refers_to_agent): (u32, bool),
        start: usize,
        words: &mut Vec<u64>,
    ) -> Result<()> {
        let entry = self.executable.model().entries.gather;
        let buffer = self.call(entry, &[class, offset as usize, start, refers_to_agent.into()])?;
        words.resize(GATHERED_WORDS.min(self.count(class) - start), 0);
        self.sandbox.read(buffer, words);
        Ok(())
    }
}

/// A column that is copied in chunks, and takes new memory only once it differs from an earlier
/// one.
struct ColumnCopy<'a, T> {
    count: usize,
    /// The earlier column, for as long as all chunks have matched it.
    unchanged: Option<&'a Column<T>>,
    column: Vec<T>,
}

impl<'a, T: Copy + PartialEq> ColumnCopy<'a, T> {
    fn new(count: usize, earlier: Option<&'a Column<T>>) -> Self {
        Self { count, unchanged: earlier.filter(|own| own.len() == count), column: Vec::new() }
    }

    fn add(&mut self, start: usize, values: impl Iterator<Item = T> + Clone) {
        if !self
            .unchanged
            .is_some_and(|own| values.clone().zip(&own[start..]).all(|(new, old)| new == *old))
        {
            self.column.reserve_exact(self.count - self.column.len());
            self.column.extend_from_slice(self.unchanged.take().map_or(&[], |own| &own[..start]));
            self.column.extend(values);
        }
    }

    fn finish(self) -> Column<T> {
        self.unchanged.cloned().unwrap_or_else(|| Arc::new(self.column))
    }
}

/// Whether a word of this type is the address of an agent or a link, or `None`.
fn refers_to_agent(classes: &[Class], kind: &FieldType) -> bool {
    matches!(*kind, FieldType::Member { class, .. } if !classes[class].is_grid())
}

/// The bytes that the next value in a column takes on the heap.
fn heap_bytes(kind: &FieldType, words: &mut Words) -> usize {
    let (count, FieldType::Container { item, .. }) =
        (words.next().map_or(0, |&word| word as usize), kind)
    else {
        return 0;
    };
    let kinds = item.words();
    let inner: usize =
        (0..count * kinds.len()).map(|place| heap_bytes(kinds[place % kinds.len()], words)).sum();
    CONTAINER_BYTES + (count * item.item_bytes()).next_multiple_of(8) + inner
}

/// The containers of a column, while they are laid out for the sandbox.
struct HeapImage<'a> {
    classes: &'a [Class],
    state: &'a State,
    /// For each class, the address of each member's record.
    records: Vec<Vec<u32>>,
    /// The address at which the bytes will be written.
    base: usize,
    bytes: Vec<u8>,
}

impl HeapImage<'_> {
    /// The word for the next value in a column.
    fn word(&mut self, kind: &FieldType, words: &mut Words) -> u64 {
        match (kind, words.next().copied().unwrap_or(0)) {
            (&FieldType::Member { class, .. }, id @ 1..) => {
                let index = self.state.classes[class].index_of(&self.classes[class], id as u32 - 1);
                index.map_or(0, |index| self.records[class][index].into())
            }
            (FieldType::Container { item, .. }, count) => {
                self.container(item, count as usize, words)
            }
            (_, word) => word,
        }
    }

    fn container(&mut self, item: &FieldType, count: usize, words: &mut Words) -> u64 {
        let (start, size, kinds) = (self.bytes.len(), item.item_bytes(), item.words());
        let header = [self.base + start, self.base + start + CONTAINER_BYTES, count, count, 1];
        self.bytes.extend(header.into_iter().flat_map(|number| (number as u32).to_le_bytes()));
        self.bytes.resize(start + CONTAINER_BYTES + (count * size).next_multiple_of(8), 0);
        let word_bytes = size.min(8);
        for place in 0..count * kinds.len() {
            let word = self.word(kinds[place % kinds.len()], words).to_le_bytes();
            self.bytes[start + CONTAINER_BYTES + place * word_bytes..][..word_bytes]
                .copy_from_slice(&word[..word_bytes]);
        }
        (self.base + start) as u64
    }
}

/// A sandbox's memory, while its addresses are followed.
struct HeapReader<'a> {
    memory: &'a [u8],
    /// For each class of cells, the address of the first.
    first_cells: Vec<Option<u64>>,
}

impl HeapReader<'_> {
    /// The number that takes `size` bytes at an address.
    fn number(&self, address: u64, size: usize) -> u64 {
        let mut bytes = [0; 8];
        bytes[..size].copy_from_slice(&self.memory[address as usize..][..size]);
        u64::from_le_bytes(bytes)
    }

    /// Appends what a word stands for to a column.
    fn decode(&self, kind: &FieldType, word: u64, column: &mut Vec<u64>) {
        match kind {
            &FieldType::Member { class, .. } if word != 0 => {
                column.push(
                    1 + self.first_cells[class]
                        .map_or_else(|| self.number(word, 4), |first| (word - first) / 8),
                );
            }
            FieldType::Container { item, .. } => {
                let (items, count, kinds) =
                    (self.number(word + 4, 4), self.number(word + 8, 4), item.words());
                let word_bytes = item.item_bytes().min(8);
                column.push(count);
                for place in 0..count as usize * kinds.len() {
                    let inner = self.number(items + (place * word_bytes) as u64, word_bytes);
                    self.decode(kinds[place % kinds.len()], inner, column);
                }
            }
            _ => column.push(word),
        }
    }
}
