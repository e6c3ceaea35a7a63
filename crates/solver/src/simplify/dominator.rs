//! Dominators among the literals that one decision implies.

use crate::base::{Level, Lit};
use crate::store::Trail;

/// The latest literal through which the decision implies the negations of all `literals`, fixed ones
/// apart. `parent` gives the same for a single true literal.
pub(super) fn of_all(trail: &Trail, literals: &[Lit], parent: impl Fn(Lit) -> Lit) -> Lit {
    let implied = literals.iter().map(|&lit| !lit).filter(|&lit| trail.level_of(lit) > Level::ROOT);
    let common = |mut a: Lit, mut b: Lit| {
        while a != b {
            if trail.position_of(a) > trail.position_of(b) {
                a = parent(a);
            } else {
                b = parent(b);
            }
        }
        a
    };
    implied.reduce(common).expect("the root has been propagated")
}
