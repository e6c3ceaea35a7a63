//! Lemmas in batches, checked on many threads against clauses that do not change meanwhile.
//!
//! A RUP step only reads clauses. So a batch is first *staged*: stored unchecked, each lemma with a *rank*
//! above those before it. Then runs of it are checked in any order, each lemma from clauses of lower
//! rank. The batch is kept as far as its runs have been accepted without a gap.
//!
//! Invariant: every model of the inputs can be made a model of the clauses whose rank is at most `accepted`.

use crate::assignment::Assignment;
use crate::kernel::Kernel;
use crate::refusal::Refusal;

/// A kernel that takes no more inputs, and takes RUP lemmas a batch at a time too.
///
/// ```
/// use qedsat_kernel::{Batcher, Inspector, Kernel};
///
/// let mut kernel = Kernel::one_shot();
/// for (slot, clause) in (1..).zip([[1, 2], [1, -2], [-1, 2], [-1, -2]]) {
///     kernel.add_input(slot, &clause)?;
/// }
/// let mut batcher = Batcher::open(kernel);
/// batcher.stage(5, &[1])?;
/// batcher.stage(6, &[2])?;
/// let (mut first, mut second) = (Inspector::idle(), Inspector::idle());
/// first.start(&batcher, 0);
/// second.start(&batcher, 1);
/// second.inspect(&batcher, &[5, 3])?;
/// first.inspect(&batcher, &[1, 2])?;
/// batcher.accept(first.receipt())?;
/// batcher.accept(second.receipt())?;
/// batcher.add_witnessed(7, &[], &[], &[], &[5, 6, 4])?;
/// assert!(batcher.is_refuted());
/// # Ok::<(), qedsat_kernel::Refusal>(())
/// ```
#[derive(Debug)]
pub struct Batcher {
    host: Kernel,
    /// The slots of the batch, in order.
    staged: Vec<u32>,
    /// By slot, its place in the batch from 1, or 0. It may stop short.
    ranks: Vec<u32>,
    /// How many lemmas of the batch are known to hold.
    accepted: usize,
    /// How often its clauses have changed, which tells a stale receipt.
    edition: usize,
}

/// A run of a batch in which each lemma follows from the clauses before it. Only an [`Inspector`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct Receipt {
    run_start: usize,
    run_stop: usize,
    run_edition: usize,
}

/// What one thread needs to check runs of a batch.
#[derive(Debug)]
pub struct Inspector {
    scratch: Assignment,
    progress: Receipt,
}

impl Batcher {
    /// Goes on from the clauses of `kernel`.
    //@ requires kernel_ok kernel
    //@ ensures batcher_ok result /\ forall m. allows kernel m -> expects result m
    pub fn open(kernel: Kernel) -> Batcher {
        Batcher { host: kernel, staged: Vec::new(), ranks: Vec::new(), accepted: 0, edition: 0 }
    }

    /// Appends a lemma to the batch, and puts it in `slot`.
    ///
    /// # Errors
    /// If it is empty or malformed, or the slot is not one that may be used.
    //@ requires batcher_ok self
    //@ always proceeds self (old self)
    #[inline]
    pub fn stage(&mut self, slot: u32, literals: &[i32]) -> Result<(), Refusal> {
        if literals.is_empty() {
            return Err(Refusal::NoConflict);
        }
        if self.staged.len() >= u32::MAX as usize {
            return Err(Refusal::TooLarge);
        }
        self.edition = self.edition.saturating_add(1);
        self.host.put_unchecked(slot, literals)?;
        if self.ranks.len() <= slot as usize {
            self.ranks.resize(slot as usize + 1, 0);
        }
        self.staged.push(slot);
        self.ranks[slot as usize] = self.staged.len() as u32;
        //@ assert forall other [rank self.ranks other]. other <> slot -> rank self.ranks other = rank (old self.ranks) other
        //@ assert forall v. backs v (old self.host.store) (old self.ranks) self.accepted -> backs v self.host.store self.ranks self.accepted
        //@ assert forall m. expects (old self) m -> awaits m self.host.names.literals (old self.host.store) (old self.ranks) self.accepted self.host.last_protected
        //@ assert forall v m. backs v (old self.host.store) (old self.ranks) self.accepted
        //@   -> is_consistent v -> ties v m self.host.names.literals self.host.last_protected -> not self.host.refuted -> expects self m
        Ok(())
    }

    /// Takes the next run of the batch to hold.
    ///
    /// The caller must see to it that, since its inspector was started, that has been given this batcher alone.
    ///
    /// # Errors
    /// [`Refusal::BadSlot`], if it is not the next, or anything but `accept` has been called since that start.
    //@ requires batcher_ok self
    //@ refuses self = old self
    //@ ensures batcher_ok self /\ (vouches (old self) receipt -> proceeds self (old self))
    //@ ensures forall other. vouches (old self) other -> vouches self other
    pub fn accept(&mut self, receipt: Receipt) -> Result<(), Refusal> {
        let is_next = receipt.run_edition == self.edition && receipt.run_start == self.accepted;
        if !is_next || receipt.run_stop > self.staged.len() {
            return Err(Refusal::BadSlot);
        }
        self.accepted = receipt.run_stop;
        Ok(())
    }

    /// Ends the batch, and deletes those of its lemmas that have not been accepted.
    //@ requires batcher_ok self
    //@ ensures proceeds self (old self) /\ len self.staged = 0
    #[inline]
    pub fn settle(&mut self) {
        self.edition = self.edition.saturating_add(1);
        if self.staged.is_empty() {
            return;
        }
        //@ invariant batcher_ok self /\ forall i [nth self.staged i]. 0 <= i < index -> self.ranks[self.staged[i]] = 0
        //@ invariant forall v. backs v (old self.host.store) (old self.ranks) self.accepted -> backs v self.host.store self.ranks self.accepted
        for index in 0..self.staged.len() {
            let slot = self.staged[index];
            //@ let before = self
            if self.ranks[slot as usize] as usize > self.accepted {
                self.host.delete(slot);
            }
            self.ranks[slot as usize] = 0;
            //@ assert forall other [rank self.ranks other]. other <> slot -> rank self.ranks other = rank before.ranks other
            //@ assert forall v. backs v before.host.store before.ranks self.accepted -> backs v self.host.store self.ranks self.accepted
        }
        //@ assert forall slot [rank self.ranks slot]. rank self.ranks slot = 0
        //@ assert forall v. backs v self.host.store self.ranks self.accepted -> models v self.host.store
        //@ assert forall v m. backs v (old self.host.store) (old self.ranks) self.accepted -> is_consistent v
        //@   -> ties v m self.host.names.literals self.host.last_protected -> explains v m self.host
        //@ assert forall m. expects (old self) m -> allows self.host m
        self.staged.clear();
        self.accepted = 0;
        self.host.collect_garbage();
    }

    /// Ends the batch, and then does as [`Kernel::add_witnessed`].
    ///
    /// # Errors
    /// If the hints do not show the lemma to be redundant.
    //@ requires batcher_ok self
    //@ always proceeds self (old self)
    #[inline]
    pub fn add_witnessed(
        &mut self,
        slot: u32,
        literals: &[i32],
        true_literals: &[i32],
        pairs: &[i32],
        hints: &[i32],
    ) -> Result<(), Refusal> {
        self.settle();
        //@ apply no_batch self
        self.host.add_witnessed(slot, literals, true_literals, pairs, hints)
    }

    /// Ends the batch, and then does as [`Kernel::delete`].
    //@ requires batcher_ok self
    //@ ensures proceeds self (old self)
    #[inline]
    pub fn delete(&mut self, slot: u32) {
        self.settle();
        //@ apply no_batch self
        self.host.delete(slot);
    }

    /// As [`Kernel::is_refuted`].
    //@ ensures result = self.host.refuted
    pub fn is_refuted(&self) -> bool {
        self.host.is_refuted()
    }

    /// As [`Kernel::witnessed`].
    pub fn witnessed(&self) -> usize {
        self.host.witnessed()
    }

    /// As [`Kernel::candidate_literals`].
    pub fn candidate_literals(&self) -> usize {
        self.host.candidate_literals()
    }

    /// As [`Kernel::clause`].
    //@ requires batcher_ok self
    pub fn clause(&self, slot: u32) -> Vec<i32> {
        self.host.clause(slot)
    }

    /// As [`Kernel::clause_memory`].
    //@ requires batcher_ok self
    #[inline]
    pub fn clause_memory(&self, slot: u32) -> &[u32] {
        self.host.clause_memory(slot)
    }

    /// As [`Kernel::assignment`].
    //@ requires batcher_ok self
    pub fn assignment(&self) -> Vec<i32> {
        self.host.assignment()
    }

    /// Refuses hints that open a group, or name a lemma of the batch from `index` on.
    //@ requires batcher_ok self
    //@ ensures are_earlier self.ranks hints (len hints) index
    #[inline]
    fn require_earlier(&self, hints: &[i32], index: usize) -> Result<(), Refusal> {
        //@ invariant are_earlier self.ranks hints position index
        for position in 0..hints.len() {
            if hints[position] < 0 {
                return Err(Refusal::NoConflict);
            }
            let slot = hints[position] as usize;
            if slot < self.ranks.len() && self.ranks[slot] as usize > index {
                return Err(Refusal::AbsentHint { position });
            }
        }
        Ok(())
    }
}

impl Inspector {
    /// An inspector that has yet to [start](Inspector::start).
    //@ ensures assignment_ok result.scratch /\ result.progress.run_start = result.progress.run_stop
    pub fn idle() -> Inspector {
        Inspector {
            scratch: Assignment::new(),
            progress: Receipt { run_start: 0, run_stop: 0, run_edition: 0 },
        }
    }

    /// Starts a run at the lemma `index` of the batch of `batcher`, counted from 0.
    //@ ensures self.progress.run_start = self.progress.run_stop
    pub fn start(&mut self, batcher: &Batcher, index: usize) {
        self.progress = Receipt { run_start: index, run_stop: index, run_edition: batcher.edition };
    }

    /// Checks the next lemma of the run.
    ///
    /// # Errors
    /// If there is none, or the hints do not show it to be RUP.
    //@ requires assignment_ok self.scratch /\ batcher_ok batcher
    //@ always assignment_ok self.scratch /\ (vouches batcher (old self.progress) -> vouches batcher self.progress)
    #[inline]
    pub fn inspect(&mut self, batcher: &Batcher, hints: &[i32]) -> Result<(), Refusal> {
        let index = self.progress.run_stop;
        if index >= batcher.staged.len() {
            return Err(Refusal::BadSlot);
        }
        batcher.require_earlier(hints, index)?;
        let store = batcher.host.live_clauses();
        let slot = batcher.staged[index] as usize;
        let clause = store.clause(slot);
        self.scratch.reset(batcher.host.codes());
        if !self.scratch.implies(store, clause, hints)? {
            return Err(Refusal::NoConflict);
        }
        //@ assert forall v [backs v store batcher.ranks index]. is_consistent v -> backs v store batcher.ranks index
        //@   -> heeds v store hints && supports v store slot && backs v store batcher.ranks (index + 1)
        let run_edition = self.progress.run_edition;
        self.progress =
            Receipt { run_start: self.progress.run_start, run_stop: index + 1, run_edition };
        Ok(())
    }

    /// The run so far.
    //@ ensures result = self.progress
    pub fn receipt(&self) -> Receipt {
        self.progress
    }
}
