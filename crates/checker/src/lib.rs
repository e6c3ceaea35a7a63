//! The proof checker of qedsat.
