//! The solver as a caller meets it at its edges.

mod allocator;
mod events;
mod memory;
mod misuse;
mod scaling;
mod splitting;
mod stopping;
mod support;
mod threads;
