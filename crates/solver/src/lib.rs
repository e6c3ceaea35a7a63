//! The search and simplification engine of qedsat.
