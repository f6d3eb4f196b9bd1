//! The prelude: the language's words and its run-time support, written in Python.
//!
//! All of its files share one namespace. The word (built-in name) `mean` is the function
//! `word_mean`, and a method `Vec.limit` is `vec_limit`. The operations that the compiler provides
//! to it are listed in `prelude/intrinsics.pyi`.

use std::collections::HashMap;
use std::sync::LazyLock;

use ruff_python_ast::{Expr, Stmt, StmtClassDef, StmtFunctionDef};

/// The rules of arithmetic and of names that a piece of code follows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    /// A user's model.
    Model,
    /// Prelude code whose arithmetic is checked as a model's is, and whose loops are metered.
    Checked,
    /// Prelude code with the machine's arithmetic: ints wrap, `//` and `%` truncate, `>>` shifts in
    /// zeros, and floats may become infinite.
    Machine,
}

const FILES: &[(&str, Dialect)] = &[
    (include_str!("../prelude/containers.py"), Dialect::Machine),
    (include_str!("../prelude/dictionaries.py"), Dialect::Machine),
    (include_str!("../prelude/distributions.py"), Dialect::Checked),
    (include_str!("../prelude/evolution.py"), Dialect::Machine),
    (include_str!("../prelude/fetching.py"), Dialect::Machine),
    (include_str!("../prelude/iterators.py"), Dialect::Machine),
    (include_str!("../prelude/links.py"), Dialect::Machine),
    (include_str!("../prelude/lists.py"), Dialect::Checked),
    (include_str!("../prelude/mathematics.py"), Dialect::Checked),
    (include_str!("../prelude/networks.py"), Dialect::Checked),
    (include_str!("../prelude/output.py"), Dialect::Machine),
    (include_str!("../prelude/sets.py"), Dialect::Checked),
    (include_str!("../prelude/sorting.py"), Dialect::Machine),
    (include_str!("../prelude/steering.py"), Dialect::Checked),
    (include_str!("../prelude/arithmetic.py"), Dialect::Machine),
    (include_str!("../prelude/cells.py"), Dialect::Machine),
    (include_str!("../prelude/chance.py"), Dialect::Machine),
    (include_str!("../prelude/drawing.py"), Dialect::Machine),
    (include_str!("../prelude/entries.py"), Dialect::Machine),
    (include_str!("../prelude/grid_index.py"), Dialect::Machine),
    (include_str!("../prelude/members.py"), Dialect::Machine),
    (include_str!("../prelude/memory.py"), Dialect::Machine),
    (include_str!("../prelude/passes.py"), Dialect::Machine),
    (include_str!("../prelude/reductions.py"), Dialect::Checked),
    (include_str!("../prelude/sequences.py"), Dialect::Machine),
    (include_str!("../prelude/space.py"), Dialect::Machine),
    (include_str!("../prelude/tree.py"), Dialect::Machine),
    (include_str!("../prelude/trigonometry.py"), Dialect::Machine),
    (include_str!("../prelude/vectors.py"), Dialect::Checked),
];

/// The name of the record whose fields are WebAssembly globals.
pub(crate) const REGISTERS: &str = "Registers";

/// The type of a record's field that has 32 bits.
pub(crate) const SMALL: &str = "Small";

pub(crate) static PRELUDE: LazyLock<Prelude> = LazyLock::new(Prelude::parse);

/// The parsed prelude: its definitions by name, and the layouts of its record types.
#[derive(Default)]
pub(crate) struct Prelude {
    definitions: HashMap<&'static str, Definition>,
    pub records: Vec<Record>,
}

#[derive(Clone, Copy)]
pub(crate) enum Definition {
    Function(&'static StmtFunctionDef, Dialect),
    Constant(&'static Expr),
    /// A record type, by its index.
    Record(usize),
}

/// The layout of a record type.
#[derive(Default)]
pub(crate) struct Record {
    pub fields: Vec<RecordField>,
    pub bytes: u32,
}

pub(crate) struct RecordField {
    pub name: &'static str,
    /// The offset in the record, in bytes.
    pub offset: u32,
    /// The name of the field's type: `int`, `Small`, `float`, or a record that is embedded.
    pub kind: &'static str,
}

impl Prelude {
    fn parse() -> Self {
        let mut prelude = Self::default();
        for &(text, dialect) in FILES {
            let parsed = ruff_python_parser::parse_module(text).expect("the prelude is Python");
            for statement in &Box::leak(Box::new(parsed.into_syntax())).body {
                let (name, definition) = match statement {
                    Stmt::FunctionDef(function) => {
                        (function.name.as_str(), Definition::Function(function, dialect))
                    }
                    Stmt::Assign(assign) => {
                        (name_of(&assign.targets[0]), Definition::Constant(&assign.value))
                    }
                    Stmt::ClassDef(class) => (class.name.as_str(), prelude.add_record(class)),
                    _ => continue,
                };
                let earlier = prelude.definitions.insert(name, definition);
                assert!(earlier.is_none(), "the prelude defines {name} twice");
            }
        }
        prelude
    }

    fn add_record(&mut self, class: &'static StmtClassDef) -> Definition {
        let mut record = Record::default();
        for field in class.body.iter().filter_map(Stmt::as_ann_assign_stmt) {
            let (name, kind) = (name_of(&field.target), name_of(&field.annotation));
            record.fields.push(RecordField { name, offset: record.bytes, kind });
            record.bytes += self
                .record(kind)
                .map_or(if kind == SMALL { 4 } else { 8 }, |index| self.records[index].bytes);
        }
        self.records.push(record);
        Definition::Record(self.records.len() - 1)
    }

    pub fn get(&self, name: &str) -> Option<Definition> {
        self.definitions.get(name).copied()
    }

    /// The index of the record type of this name.
    pub fn record(&self, name: &str) -> Option<usize> {
        match self.get(name)? {
            Definition::Record(index) => Some(index),
            _ => None,
        }
    }

    /// The offset of a record's field, in bytes. Panics if there is none.
    pub fn offset(&self, record: &str, field: &str) -> u32 {
        let fields = self.record(record).map(|index| &self.records[index].fields);
        let found = fields.and_then(|fields| fields.iter().find(|own| own.name == field));
        found.unwrap_or_else(|| panic!("the prelude has no {record}.{field}")).offset
    }

    /// The index of the WebAssembly global that holds a register.
    pub fn register(&self, name: &str) -> u32 {
        self.offset(REGISTERS, name) / 8
    }
}

/// The identifier that an expression consists of, or else an empty text.
pub(crate) fn name_of(expression: &Expr) -> &str {
    expression.as_name_expr().map_or("", |name| name.id.as_str())
}
