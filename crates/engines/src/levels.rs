//! Decision levels. Both solvers keep the positions of their decisions on the trail, and the same
//! measure of those shows that both searches end.

#[allow(unused_imports, reason = "the lemmas use the terms of this module")]
use crate::codes::NONE;

/// The level below the first decision.
pub(crate) const ROOT: usize = 0;
