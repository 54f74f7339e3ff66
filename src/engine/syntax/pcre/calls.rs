//! What can be checked about calls only once the whole pattern is known.

use std::collections::{HashMap, HashSet};

use crate::Error;
use crate::syntax::tree::{Kind, Node, Tree};

/// Refuses a `\K` that a lookaround reaches through calls. It could start a match after its end, or inside the
/// previous one.
pub(super) fn check_resets(tree: &Tree) -> Result<(), Error> {
    let (mut callees, mut pending) = (HashMap::from([(0, &tree.root)]), Vec::<&Node>::new());
    for node in tree.root.descendants() {
        if let Kind::Group(number, _) = node.kind {
            callees.entry(number).or_insert(node);
        }
        pending.extend(node.look().into_iter().flat_map(|look| look.bodies()));
    }
    let mut seen = HashSet::new();
    while let Some(node) = pending.pop() {
        match node.kind {
            Kind::ResetStart => {
                return Err(Error::at(
                    node.source.start as usize,
                    r"`\K` cannot be in a group that a lookaround calls",
                ));
            }
            Kind::Char(_) | Kind::Set(_) => {}
            _ if !seen.insert(std::ptr::from_ref(node)) => {}
            Kind::Call(number) => pending.extend(callees.get(&number)),
            _ => pending.extend(node.children()),
        }
    }
    Ok(())
}
