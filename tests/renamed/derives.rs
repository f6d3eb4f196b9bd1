//! The derive macros find Biotope's core under the name that the manifest gives it.

use alife::prelude::*;

#[derive(Choice, Clone, Copy, PartialEq)]
enum Heading {
    North,
    #[choice(label = "South-west")]
    SouthWest,
}

#[derive(Resource, Params, Clone)]
struct Wind {
    /// Where it blows.
    #[param(default = Heading::North)]
    heading: Heading,
}

#[test]
fn a_derived_parameter_has_its_choices_and_labels() {
    let spec = &Wind::default().specs()[0];
    assert_eq!(spec.choices, ["north", "south-west"]);
    assert_eq!(spec.labels, [("south-west".into(), "South-west".into())]);
}
