//! A Python object with the methods of PySAT's `Propagator`, as the solver's propagator.
//!
//! As in PySAT, a *passive* one is told only what is fixed, and checks models. It changes between active
//! and passive at level 0, where it has nothing to catch up on.

use std::collections::{HashSet, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::call::PyCallArgs;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyString;
use qedsat::{Context, Propagator, Retention};

use crate::clauses::numbers;

/// What the Python object may ask of its solver in the middle of a callback.
#[derive(Default)]
pub struct Desk {
    pub object: Option<Py<PyAny>>,
    pub is_in_callback: bool,
    pub to_observe: Vec<i32>,
    pub decisions: HashSet<u32>,
    pub is_passive: bool,
    pub wants_passive: bool,
    /// What a callback has raised.
    pub exception: Option<PyErr>,
}

/// It is never locked while Python code runs.
#[derive(Clone, Default)]
pub struct SharedDesk(pub Arc<Mutex<Desk>>);

impl SharedDesk {
    pub fn lock(&self) -> MutexGuard<'_, Desk> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Adapter {
    desk: SharedDesk,
    is_lazy: bool,
    announces_clauses: bool,
    is_passive: bool,
    has_rejected: bool,
    /// For each level, its decision if that is observed.
    levels: Vec<Option<u32>>,
    implied: VecDeque<i32>,
}

impl Adapter {
    pub fn new(object: &Bound<'_, PyAny>, desk: SharedDesk) -> PyResult<Adapter> {
        let is_lazy = object.getattr_opt("is_lazy")?.map_or(Ok(false), |it| it.is_truthy())?;
        let announces_clauses = object.hasattr("has_clause")?;
        let (is_passive, has_rejected, levels, implied) = Default::default();
        Ok(Adapter { desk, is_lazy, announces_clauses, is_passive, has_rejected, levels, implied })
    }

    /// Runs `work` on the object. An exception aborts the search.
    fn with<T>(
        &mut self,
        context: &mut Context,
        work: impl for<'py> FnOnce(&Bound<'py, PyAny>) -> PyResult<T>,
    ) -> Option<T> {
        let result = Python::attach(|py| {
            let mut desk = self.desk.lock();
            let object = desk.object.as_ref()?.bind(py).clone();
            desk.is_in_callback = true;
            drop(desk);
            Some(work(&object))
        });
        let mut desk = self.desk.lock();
        desk.is_in_callback = false;
        desk.to_observe.drain(..).for_each(|literal| context.observe(literal));
        let raise = |exception| {
            context.abort("it raised an exception");
            desk.exception = Some(exception);
        };
        result?.map_err(raise).ok()
    }

    fn change_mode_at_root(&mut self) {
        if self.levels.is_empty() {
            let mut desk = self.desk.lock();
            (desk.is_passive, self.is_passive) = (desk.wants_passive, desk.wants_passive);
        }
    }
}

/// The list that a method returns. `None` is an empty one.
fn list_from<'py>(
    object: &Bound<'py, PyAny>,
    method: &Bound<'py, PyString>,
    arguments: impl PyCallArgs<'py>,
) -> PyResult<Vec<i32>> {
    let list = object.call_method1(method, arguments)?;
    if list.is_none() { Ok(Vec::new()) } else { numbers(&list) }
}

impl Propagator for Adapter {
    fn is_lazy(&self) -> bool {
        self.is_lazy
    }

    fn notify_assignments(&mut self, context: &mut Context, literals: &[i32]) {
        if let Some(decision) = self.levels.last_mut().filter(|_| context.is_decision(literals[0]))
        {
            self.desk.lock().decisions.insert(*decision.insert(literals[0].unsigned_abs()));
        }
        let is_fixed = self.levels.is_empty();
        if is_fixed || !self.is_passive {
            self.with(context, |it| {
                let notify = it.getattr(intern!(it.py(), "on_assignment"))?;
                literals.iter().try_for_each(|literal| notify.call1((literal, is_fixed)).map(drop))
            });
        }
    }

    fn notify_new_level(&mut self, context: &mut Context) {
        self.levels.push(None);
        if !self.is_passive {
            self.with(context, |it| it.call_method0(intern!(it.py(), "on_new_level")).map(drop));
        }
    }

    fn notify_backtrack(&mut self, context: &mut Context, level: usize) {
        let mut desk = self.desk.lock();
        self.levels
            .drain(level..)
            .flatten()
            .for_each(|variable| _ = desk.decisions.remove(&variable));
        drop(desk);
        self.implied.clear();
        if !self.is_passive {
            self.with(context, |it| {
                it.call_method1(intern!(it.py(), "on_backtrack"), (level,)).map(drop)
            });
        }
        self.change_mode_at_root();
    }

    fn decide(&mut self, context: &mut Context) -> Option<i32> {
        if self.is_passive {
            if !self.desk.lock().wants_passive {
                context.force_backtrack(0);
            }
            return None;
        }
        let decide = |it: &Bound<'_, PyAny>| it.call_method0(intern!(it.py(), "decide"))?.extract();
        self.with::<Option<i32>>(context, decide)?.filter(|&literal| literal != 0)
    }

    fn propagate(&mut self, context: &mut Context) -> Option<i32> {
        self.change_mode_at_root();
        if self.implied.is_empty() && !self.is_passive {
            self.implied =
                self.with(context, |it| list_from(it, intern!(it.py(), "propagate"), ()))?.into();
        }
        self.implied.pop_front()
    }

    fn explain(&mut self, context: &mut Context, literal: i32, reason: &mut Vec<i32>) {
        let list =
            self.with(context, |it| list_from(it, intern!(it.py(), "provide_reason"), (literal,)));
        reason.extend(list.into_iter().flatten());
    }

    fn next_clause(&mut self, context: &mut Context, clause: &mut Vec<i32>) -> Option<Retention> {
        if self.is_passive && !std::mem::take(&mut self.has_rejected) {
            return None;
        }
        let announces = self.announces_clauses;
        let given = self.with(context, |it| {
            if announces && !it.call_method0(intern!(it.py(), "has_clause"))?.is_truthy()? {
                return Ok(None);
            }
            let clause = list_from(it, intern!(it.py(), "add_clause"), ())?;
            Ok((announces || !clause.is_empty()).then_some(clause))
        });
        *clause = given.flatten()?;
        self.has_rejected = true;
        Some(Retention::Lasting)
    }

    fn check_model(&mut self, context: &mut Context, model: &[i32]) -> bool {
        let check = |it: &Bound<'_, PyAny>| {
            it.call_method1(intern!(it.py(), "check_model"), (model,))?.is_truthy()
        };
        self.has_rejected = self.with(context, check) != Some(true);
        !self.has_rejected
    }
}
