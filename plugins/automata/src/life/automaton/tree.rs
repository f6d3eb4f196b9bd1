//! Parses the `@TREE` section of a rule file.
//!
//! A rule tree is a decision diagram. Each node selects an earlier node by the state of one
//! neighbour, and a node of depth 1 selects the next state by the cell's own. The last node is the
//! root.

use std::sync::Arc;

use biotope_core::{Error, Location, Result, quoted, refuse};

use super::Neighbours;
use super::section::{Definition, Section};
use crate::life::neighbourhood::Neighbourhood;

/// The indices in `Neighbours`, in the order that a tree tests them. A tree with four neighbours
/// uses the last four.
const ORDER: [usize; 8] = [7, 1, 5, 3, 0, 6, 2, 4];

pub(super) fn read(Section { text, lines }: Section<'_>) -> Result<Definition> {
    let (header, nodes) =
        lines.split_at(lines.iter().take_while(|line| line.1.contains('=')).count());
    let setting = |key: &str| {
        let mut pairs = header.iter().filter_map(|(_, line)| line.split_once('='));
        pairs.find(|(own, _)| own.trim() == key).and_then(|(_, value)| value.trim().parse().ok())
    };
    let (Some(states @ 2..=256), Some(asked @ (4 | 8)), Some(count)) =
        (setting("num_states"), setting("num_neighbors"), setting("num_nodes"))
    else {
        refuse!(
            "a @TREE starts with num_states= from 2 to 256, num_neighbors= 4 or 8, and num_nodes="
        );
    };
    if nodes.len() != count {
        refuse!("the @TREE has {} nodes, but says num_nodes={count}", nodes.len());
    }
    let (mut depths, mut children) = (Vec::<usize>::new(), Vec::<u32>::new());
    for (number, line) in nodes {
        let numbers: Option<Vec<usize>> = line.split_whitespace().map(|n| n.parse().ok()).collect();
        let is_valid = |numbers: &Vec<usize>| {
            let fits = |&child: &usize| match numbers[0] {
                0 => false,
                1 => child < states,
                depth => depths.get(child) == Some(&(depth - 1)),
            };
            numbers.len() == states + 1 && numbers[1..].iter().all(fits)
        };
        let Some(numbers) = numbers.filter(is_valid) else {
            let refusal = Error::input(format!(
                "{} is no node; it must be its depth, and then {states} states at \
                 depth 1, or else {states} earlier nodes of one depth less",
                quoted(line)
            ));
            return Err(refusal.at_line(Location::on_line(text, *number, line)));
        };
        depths.push(numbers[0]);
        children.extend(numbers[1..].iter().map(|&child| child as u32));
    }
    if depths.last() != Some(&(asked + 1)) {
        refuse!("the last node of the @TREE must have depth {}", asked + 1);
    }
    let transition = move |own: u8, neighbours: Neighbours| {
        let inputs = ORDER[8 - asked..].iter().map(|&side| neighbours[side]).chain([own]);
        let pick = |node: usize, state: u8| children[node * states + usize::from(state)] as usize;
        inputs.fold(count - 1, pick) as u8
    };
    Ok(Definition {
        highest_state: (states - 1) as u8,
        neighbourhood: if asked == 4 { Neighbourhood::VonNeumann } else { Neighbourhood::Moore },
        transition: Arc::new(transition),
    })
}
