//! The Rust types that stand for the values of a model's fields and variables.

use bevy_ecs::entity::Entity;
use bevy_math::{DVec2, Vec2};
use biotope_model_compiler::{Collection, FieldType, Model, text_word};
use biotope_model_runtime::Value;

use crate::ModelMember;

/// The model that a value is read from or written to.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(crate) model: &'a Model,
    pub(crate) entity: Entity,
}

/// A type that a field or a model variable can be read as.
///
/// | in the model | in Rust |
/// |---|---|
/// | `bool` | `bool` |
/// | `int` | `i64`, and `i32`, `u32`, `u64` or `usize` if it fits; or a float |
/// | `float` | `f64`, `f32` |
/// | `Vec` | `Vec2`, `DVec2` |
/// | `str`, an `Enum` | `String`, which is the name of an `Enum`'s member |
/// | an agent or a cell | [`ModelMember`] |
/// | a value or `None` | `Option` |
/// | a `list` or a `set`; a `dict` | `Vec`; a `Vec` of pairs |
/// | a `tuple` of two | a pair |
pub trait FromModel: Sized {
    #[doc(hidden)]
    fn from_model(value: Value, context: Context) -> Option<Self>;
}

/// A type that can be written to a field or a model variable.
///
/// These are the types of [`FromModel`], and `&str`. A float must be finite, a text must be one
/// that the model's source has, and a `set` or a `dict` cannot be written.
pub trait IntoModel {
    #[doc(hidden)]
    fn into_model(self, context: Context) -> Option<Value>;
}

/// Implements both traits, from an expression for each direction.
macro_rules! convert {
    ($($kind:ty),+: |$value:ident, $context:pat_param| $from:expr, |$own:ident| $into:expr) => {$(
        impl FromModel for $kind {
            fn from_model($value: Value, $context: Context) -> Option<Self> {
                $from
            }
        }

        impl IntoModel for $kind {
            #[allow(unused_variables, clippy::useless_conversion, reason = "some of the types need them")]
            fn into_model(self, $context: Context) -> Option<Value> {
                let $own = self;
                Some($into)
            }
        }
    )+};
}

convert!(bool: |value, _| if let Value::Bool(truth) = value { Some(truth) } else { None }, |own| Value::Bool(own));
convert!(
    i32, i64, u32, u64, usize:
    |value, _| if let Value::Int(whole) = value { i128::from(whole).try_into().ok() } else { None },
    |own| Value::Int((own as i128).try_into().ok()?)
);
convert!(
    f32, f64:
    |value, _| match value {
        Value::Int(whole) => Some(whole as Self),
        Value::Float(real) => Some(real as Self),
        _ => None,
    },
    |own| Value::Float(own.into())
);
convert!(
    DVec2: |value, _| if let Value::Vec(parts) = value { Some(parts.into()) } else { None }, |own| Value::Vec(own.into())
);
convert!(
    Vec2: |value, context| DVec2::from_model(value, context).map(|own| own.as_vec2()), |own| Value::Vec(own.as_dvec2().into())
);
convert!(
    String:
    |value, context| if let Value::Text(word) = value { context.model.program.text(word).map(Self::from) } else { None },
    |own| Value::Text(text_word(&own))
);
convert!(
    ModelMember:
    |value, context| match value {
        Value::Member(class, id) => {
            let class = context.model.outline.classes[class].name.as_str().into();
            Some(Self { model: context.entity, class, id })
        }
        _ => None,
    },
    |own| Value::Member(context.class_of(&own)?, own.id)
);

impl IntoModel for &str {
    fn into_model(self, _: Context) -> Option<Value> {
        Some(Value::Text(text_word(self)))
    }
}

impl<T: FromModel> FromModel for Option<T> {
    fn from_model(value: Value, context: Context) -> Option<Self> {
        if value == Value::Nothing { Some(None) } else { T::from_model(value, context).map(Some) }
    }
}

impl<T: IntoModel> IntoModel for Option<T> {
    fn into_model(self, context: Context) -> Option<Value> {
        self.map_or(Some(Value::Nothing), |own| own.into_model(context))
    }
}

impl<T: FromModel> FromModel for Vec<T> {
    fn from_model(value: Value, context: Context) -> Option<Self> {
        let (Value::List(items) | Value::Set(items) | Value::Dict(items)) = value else {
            return None;
        };
        items.into_iter().map(|item| T::from_model(item, context)).collect()
    }
}

impl<T: IntoModel> IntoModel for Vec<T> {
    fn into_model(self, context: Context) -> Option<Value> {
        self.into_iter()
            .map(|item| item.into_model(context))
            .collect::<Option<_>>()
            .map(Value::List)
    }
}

impl<A: FromModel, B: FromModel> FromModel for (A, B) {
    fn from_model(value: Value, context: Context) -> Option<Self> {
        let Value::Tuple(items) = value else {
            return None;
        };
        let [first, second] = items.try_into().ok()?;
        A::from_model(first, context).zip(B::from_model(second, context))
    }
}

impl<A: IntoModel, B: IntoModel> IntoModel for (A, B) {
    fn into_model(self, context: Context) -> Option<Value> {
        Some(Value::Tuple(vec![self.0.into_model(context)?, self.1.into_model(context)?]))
    }
}

impl Context<'_> {
    /// The index of a member's class, if it is of this model.
    pub(crate) fn class_of(self, member: &ModelMember) -> Option<usize> {
        let class = self.model.outline.classes.iter().position(|own| own.name == *member.class);
        class.filter(|_| member.model == self.entity)
    }

    /// A type as the model would annotate it.
    pub(crate) fn annotation(self, kind: &FieldType) -> String {
        let outline = &self.model.outline;
        let listed = |kinds: &[FieldType]| {
            let kinds = kinds.iter().filter(|own| **own != FieldType::Nothing);
            Vec::from_iter(kinds.map(|own| self.annotation(own))).join(", ")
        };
        match kind {
            FieldType::Bool => "bool".to_owned(),
            FieldType::Int => "int".to_owned(),
            FieldType::Float => "float".to_owned(),
            FieldType::Vec => "Vec".to_owned(),
            FieldType::Text => "str, of the texts in the model".to_owned(),
            FieldType::Nothing => "None".to_owned(),
            FieldType::Enum(index) => outline.enums[*index].name.clone(),
            FieldType::Member { class, may_be_none: false } => outline.classes[*class].name.clone(),
            FieldType::Member { class, .. } => format!("{} | None", outline.classes[*class].name),
            FieldType::Optional(value) => format!("{} | None", self.annotation(value)),
            FieldType::Tuple(items) => format!("tuple[{}]", listed(items)),
            FieldType::Container { collection, item } => match (collection, &**item) {
                (Collection::Brain, _) => "Brain".to_owned(),
                (Collection::Dict, FieldType::Tuple(entry)) => format!("dict[{}]", listed(entry)),
                (Collection::Set, FieldType::Tuple(entry)) => format!("set[{}]", listed(entry)),
                _ => format!("list[{}]", self.annotation(item)),
            },
        }
    }
}
