//! Exports the members of one of a model's classes as a table, with a row for each member.

use biotope_engine::prelude::*;
use biotope_engine::{Column, CowStr, Result, Table, find_by_name};
use biotope_model_compiler::FieldType;
use biotope_model_runtime::census::{Census, POSITION};
use biotope_model_runtime::{Members, Value};

use super::running::with_census;

/// The table of the model's first class, which is the scene's default table.
pub(super) fn of_first_class(world: &World) -> Outcome<Table> {
    Ok(with_census(world, |census| table(census, 0))?)
}

/// The table of the class with this name.
pub(super) fn of_class(world: &World, name: &str) -> Result<Table> {
    with_census(world, |census| {
        let names = census.model.outline.classes.iter().map(|class| &*class.name);
        find_by_name("class", name, names).map(|class| table(census, class))
    })?
}

/// Builds the table of the class with index `number`: its built-in columns, then its declared
/// fields.
///
/// A bool is written as 0 or 1, a `Vec` as two columns, a member as its id, and any other value,
/// such as a string or an enum member, as text.
fn table(census: &Census, number: usize) -> Table {
    let (class, members) = (&census.model.outline.classes[number], &census.state.classes[number]);
    let real = |column: usize| Column::Double(members.floats(column).collect());
    // `bias` is subtracted from each value: a link's ends are stored as ids plus 1.
    let whole = |column: usize, bias: i64| {
        Column::Signed(
            members.columns[column].iter().map(|word| word.cast_signed() - bias).collect(),
        )
    };
    let from_index = |part: &dyn Fn(usize) -> usize| {
        Column::Signed((0..members.count).map(|index| part(index) as i64).collect())
    };
    let ids = || ("id", Column::Whole(members.ids.iter().copied().map(u64::from).collect()));
    let standard = match (census.inputs.grid(class), class.ends()) {
        (Some([columns, _]), _) => vec![
            ("column", from_index(&|index| index % columns)),
            ("row", from_index(&|index| index / columns)),
        ],
        (_, Some(_)) => vec![ids(), ("source", whole(0, 1)), ("target", whole(1, 1))],
        _ => [ids()]
            .into_iter()
            .chain(["x", "y", "vx", "vy"].into_iter().zip((POSITION..).map(real)))
            .collect(),
    };
    let mut columns: Vec<(CowStr, Column)> = Table::new(standard).columns;
    for (index, field) in
        class.fields.iter().enumerate().skip(class.fields.len() - class.declared_fields().len())
    {
        let first = Members::columns_of(class, field).start;
        // An optional value's first column is a flag that says whether the value is present.
        let if_present = |column: usize| {
            let pairs = members.columns[first].iter().zip(members.columns[first + column].iter());
            pairs.map(|(&has, &word)| (has == 1).then_some(word))
        };
        let optional_real = |column| {
            Column::OptionalDouble(
                if_present(column).map(|word| word.map(f64::from_bits)).collect(),
            )
        };
        let parts = match &field.kind {
            FieldType::Optional(value) if **value == FieldType::Vec => {
                vec![("_x", optional_real(1)), ("_y", optional_real(2))]
            }
            FieldType::Optional(value) if **value == FieldType::Float => {
                vec![("", optional_real(1))]
            }
            FieldType::Optional(value) if matches!(**value, FieldType::Bool | FieldType::Int) => {
                vec![(
                    "",
                    Column::OptionalSigned(
                        if_present(1).map(|word| word.map(u64::cast_signed)).collect(),
                    ),
                )]
            }
            FieldType::Member { .. } => {
                let id =
                    |value| if let Value::Member(_, id) = value { Some(id as i64) } else { None };
                vec![("", Column::OptionalSigned(census.values(number, index).map(id).collect()))]
            }
            FieldType::Vec => vec![("_x", real(first)), ("_y", real(first + 1))],
            FieldType::Float => vec![("", real(first))],
            FieldType::Bool | FieldType::Int => vec![("", whole(first, 0))],
            _ => vec![(
                "",
                Column::Text(
                    census.values(number, index).map(|value| census.exact(&value)).collect(),
                ),
            )],
        };
        for (suffix, column) in parts {
            let mut name = format!("{}{suffix}", field.name);
            // A declared field may clash with a built-in column, such as `x`.
            while columns.iter().any(|(taken, _)| *taken == name) {
                name += "_field";
            }
            columns.push((name.into(), column));
        }
    }
    Table { columns }
}
