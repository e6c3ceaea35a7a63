//! The only code that loads or drives a kernel.
//!
//! The kernel is proved sound for any calls that keep to the conditions below, so no id, slot, hint or lemma can mislead it, and
//! whatever makes those needs no trust. What the proofs cannot know is whether the kernel was asked
//! about the right formula. That is this module's job, and all that an auditor must check here:
//!
//! | file | what it keeps true |
//! | --- | --- |
//! | `load` | a kernel's inputs are clauses of the caller's formula, as they were read |
//! | `rules`, `verifier`, `by_id` | all else enters as a lemma, and "refuted" is the kernel's own answer |
//! | `batches` | a receipt is taken only by the kernel, and for the batch, that it was made for |
//! | `cases` | cubes are combined only within one formula, and one that is believed proves nothing |
//! | `forks` | clauses pass only between forks that were opened together |
//! | `calls` | a model meets all inputs so far, and failed assumptions are an accepted lemma |
//! | `implied` | the inputs are the caller's clauses and its propagator's |
//! | `lidrup` | the inputs and assumptions are those of the caller's file, and no query is passed over |
//! | `model` | the kernel is asked about every clause |

mod batches;
mod by_id;
mod calls;
mod cases;
mod error;
mod forks;
mod implied;
mod lidrup;
mod load;
mod model;
mod rules;
mod verifier;

pub(crate) use batches::{Inspectors, Run};
pub(crate) use by_id::VerifierById;
pub use calls::ImpliedError;
pub use cases::{Checkpoint, Refuted};
pub use error::{StepCause, StepError};
pub(crate) use forks::Family;
pub use implied::{Implied, ImpliedSink, Voucher};
pub(crate) use lidrup::check_calls;
pub(crate) use load::LoadError;
pub use model::{ModelError, check_model, check_solution};
pub(crate) use verifier::{Lemma, Verifier};
