//! The readers and writers, driven through the public interface.

mod changes;
mod dimacs;
mod foreign;
mod incremental;
mod models;
mod pieces;
mod proofs;
mod properties;
mod proved;
mod streams;
mod strict;
mod support;
mod zeros;
