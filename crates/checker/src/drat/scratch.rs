//! A temporary file for the tables that a later pass will need.
//!
//! The file has no name, so nothing else can change it, and it goes with the process.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::marker::PhantomData;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytemuck::Pod;

use crate::pages;
use crate::threads::lock;

/// Where a table is in the file.
pub(crate) struct Extent<T> {
    offset: u64,
    length: usize,
    items: PhantomData<T>,
}

/// A table that is wanted once more.
pub(crate) enum Stowed<T> {
    Kept(Vec<T>),
    Written(Extent<T>),
}

#[derive(Default)]
struct Storage {
    /// None until something is written.
    file: Option<File>,
    size: u64,
}

#[derive(Default)]
pub(crate) struct Scratch {
    storage: Mutex<Storage>,
    /// The bytes of stowed tables that may still stay in memory.
    budget: AtomicUsize,
}

impl Scratch {
    /// The first `budget` bytes that are stowed stay in memory.
    pub(crate) fn with_budget(budget: usize) -> Scratch {
        Scratch { budget: budget.into(), ..Scratch::default() }
    }

    /// The size of the file.
    pub(crate) fn bytes(&self) -> u64 {
        lock(&self.storage).size
    }

    pub(crate) fn write<T: Pod>(&self, table: &[T]) -> io::Result<Extent<T>> {
        let Storage { file, size } = &mut *lock(&self.storage);
        let extent = Extent { offset: *size, length: table.len(), items: PhantomData };
        if !table.is_empty() {
            let file = match file {
                Some(file) => file,
                none => none.insert(tempfile::tempfile()?),
            };
            file.seek(SeekFrom::Start(*size))?;
            file.write_all(bytemuck::cast_slice(table))?;
            *size += size_of_val(table) as u64;
        }
        Ok(extent)
    }

    pub(crate) fn read<T: Pod + Default>(&self, extent: &Extent<T>) -> io::Result<Vec<T>> {
        let mut table = pages::table(extent.length);
        if let (Some(file), 1..) = (&mut lock(&self.storage).file, extent.length) {
            file.seek(SeekFrom::Start(extent.offset))?;
            file.read_exact(bytemuck::cast_slice_mut(&mut table))?;
        }
        Ok(table)
    }

    /// Copies `table` to memory while the budget lasts, and then to the file.
    pub(crate) fn stow<T: Pod>(&self, table: &[T]) -> io::Result<Stowed<T>> {
        match self
            .budget
            .fetch_update(Relaxed, Relaxed, |left| left.checked_sub(size_of_val(table)))
        {
            Ok(_) => Ok(Stowed::Kept(table.to_vec())),
            Err(_) => self.write(table).map(Stowed::Written),
        }
    }

    pub(crate) fn fetch<T: Pod + Default>(&self, stowed: Stowed<T>) -> io::Result<Vec<T>> {
        match stowed {
            Stowed::Kept(table) => Ok(table),
            Stowed::Written(extent) => self.read(&extent),
        }
    }
}
