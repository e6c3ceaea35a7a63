//! A C caller's table of callbacks as a propagator, and the functions that those may call.

use std::ffi::{c_char, c_int, c_void};

use qedsat::{Context, Propagator, Retention};

type Data = *mut c_void;
type Search<'a, 'b> = &'a mut Context<'b>;

/// `qedsat_propagator` of the header.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Callbacks {
    data: Data,
    is_lazy: c_int,
    are_reasons_forgettable: c_int,
    notify_assignments: Option<unsafe extern "C" fn(Data, Search, *const i32, usize)>,
    notify_new_level: Option<unsafe extern "C" fn(Data, Search)>,
    notify_backtrack: Option<unsafe extern "C" fn(Data, Search, usize)>,
    decide: Option<unsafe extern "C" fn(Data, Search) -> i32>,
    propagate: Option<unsafe extern "C" fn(Data, Search) -> i32>,
    explain: Option<unsafe extern "C" fn(Data, Search, i32) -> *const i32>,
    next_clause: Option<unsafe extern "C" fn(Data, Search, &mut c_int) -> *const i32>,
    check_model: Option<unsafe extern "C" fn(Data, Search, *const i32, usize) -> c_int>,
}

/// Invariant: each function may be called with the data, and a clause that one returns ends in 0.
pub(crate) struct Connected(Callbacks);

// SAFETY: the data is only handed back, and on the thread on which its owner calls `ipasir_solve`.
unsafe impl Send for Connected {}

impl Connected {
    /// # Safety
    /// The invariant holds for as long as the result is in use.
    pub(crate) unsafe fn new(callbacks: Callbacks) -> Connected {
        Connected(callbacks)
    }
}

/// # Safety
/// `literals` is null, or ends in 0.
unsafe fn copy_clause(literals: *const i32, clause: &mut Vec<i32>) -> Option<()> {
    // SAFETY: no literal is read beyond the 0.
    let literal = |index| unsafe { literals.add(index).read() };
    (!literals.is_null()).then(|| clause.extend((0..).map(literal).take_while(|&it| it != 0)))
}

impl Propagator for Connected {
    fn is_lazy(&self) -> bool {
        self.0.is_lazy != 0
    }

    fn are_reasons_forgettable(&self) -> bool {
        self.0.are_reasons_forgettable != 0
    }

    fn notify_assignments(&mut self, context: &mut Context, literals: &[i32]) {
        if let Some(notify) = self.0.notify_assignments {
            // SAFETY: by the invariant.
            unsafe { notify(self.0.data, context, literals.as_ptr(), literals.len()) }
        }
    }

    fn notify_new_level(&mut self, context: &mut Context) {
        if let Some(notify) = self.0.notify_new_level {
            // SAFETY: by the invariant.
            unsafe { notify(self.0.data, context) }
        }
    }

    fn notify_backtrack(&mut self, context: &mut Context, level: usize) {
        if let Some(notify) = self.0.notify_backtrack {
            // SAFETY: by the invariant.
            unsafe { notify(self.0.data, context, level) }
        }
    }

    fn decide(&mut self, context: &mut Context) -> Option<i32> {
        // SAFETY: by the invariant.
        Some(unsafe { self.0.decide?(self.0.data, context) }).filter(|&literal| literal != 0)
    }

    fn propagate(&mut self, context: &mut Context) -> Option<i32> {
        // SAFETY: by the invariant.
        Some(unsafe { self.0.propagate?(self.0.data, context) }).filter(|&literal| literal != 0)
    }

    fn explain(&mut self, context: &mut Context, literal: i32, reason: &mut Vec<i32>) {
        if let Some(explain) = self.0.explain {
            // SAFETY: by the invariant.
            unsafe { copy_clause(explain(self.0.data, context, literal), reason) };
        }
    }

    fn next_clause(&mut self, context: &mut Context, clause: &mut Vec<i32>) -> Option<Retention> {
        let mut is_forgettable = 0;
        // SAFETY: by the invariant.
        unsafe {
            copy_clause(self.0.next_clause?(self.0.data, context, &mut is_forgettable), clause)
        }?;
        Some(if is_forgettable == 0 { Retention::Lasting } else { Retention::Forgettable })
    }

    fn check_model(&mut self, context: &mut Context, model: &[i32]) -> bool {
        // SAFETY: by the invariant.
        let ask = |check: unsafe extern "C" fn(_, Search, _, _) -> c_int| unsafe {
            check(self.0.data, context, model.as_ptr(), model.len()) != 0
        };
        self.0.check_model.is_none_or(ask)
    }
}

/// Whichever of an observed literal and its negation is true, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn qedsat_context_value(context: Option<&Context>, literal: i32) -> i32 {
    let value = context.and_then(|context| context.value(literal));
    value.map_or(0, |is_true| if is_true { literal } else { -literal })
}

/// Whether the variable of an observed literal has been decided.
#[unsafe(no_mangle)]
pub extern "C" fn qedsat_context_is_decision(context: Option<&Context>, literal: i32) -> c_int {
    context.is_some_and(|context| context.is_decision(literal)).into()
}

/// Observes a variable during the search.
#[unsafe(no_mangle)]
pub extern "C" fn qedsat_context_observe(context: Option<&mut Context>, literal: i32) {
    context.into_iter().for_each(|context| context.observe(literal));
}

/// Goes back to a level, in the place of a decision.
#[unsafe(no_mangle)]
pub extern "C" fn qedsat_context_force_backtrack(context: Option<&mut Context>, level: usize) {
    context.into_iter().for_each(|context| context.force_backtrack(level));
}

/// Ends the search with an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedsat_context_abort(context: Option<&mut Context>, why: *const c_char) {
    // SAFETY: the text is null or ends in a zero byte.
    let why = unsafe { crate::text(why) }.unwrap_or("no reason given");
    context.into_iter().for_each(|context| context.abort(why));
}
