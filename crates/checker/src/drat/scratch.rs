//! Temporary files for the tables that a later pass will need.
//!
//! They have no names, so nothing else can change them, and they go with the process. A system lets one
//! thread at a time write to a file, so there are several, and a large table is striped over them.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::marker::PhantomData;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytemuck::Pod;

use crate::crew::Crew;
use crate::pages;
use crate::threads::lock;

const MOST_FILES: usize = 8;
/// Fewer bytes are not worth waking a thread for.
const LEAST_STRIPE: usize = 1 << 17;

/// Where a table is.
pub(crate) struct Extent<T> {
    /// The file and the offset of each of its equal parts.
    stripes: Vec<(usize, u64)>,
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

impl Storage {
    fn at(&mut self, offset: u64) -> io::Result<&File> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.seek(SeekFrom::Start(offset))?;
        Ok(file)
    }
}

pub(crate) struct Scratch {
    files: Vec<Mutex<Storage>>,
    /// The bytes of stowed tables that may still stay in memory.
    budget: AtomicUsize,
}

impl Scratch {
    /// Files for `crew` to write. The first `budget` bytes that are stowed stay in memory.
    pub(crate) fn new(crew: Crew<'_>, budget: usize) -> Scratch {
        let files = (0..crew.size().min(MOST_FILES)).map(|_| Mutex::default()).collect();
        Scratch { files, budget: budget.into() }
    }

    /// The size of the files.
    pub(crate) fn bytes(&self) -> u64 {
        self.files.iter().map(|storage| lock(storage).size).sum()
    }

    pub(crate) fn write<T: Pod>(&self, table: &[T], crew: Crew<'_>) -> io::Result<Extent<T>> {
        let bytes: &[u8] = bytemuck::cast_slice(table);
        let count = (bytes.len() / LEAST_STRIPE).clamp(1, self.files.len().min(crew.size()));
        let files = (Crew::member()..).map(|index| index % self.files.len());
        let stripes = bytes.chunks(stripe(bytes.len(), count)).zip(files);
        let mut stripes = Vec::from_iter(stripes.map(|(bytes, file)| (bytes, file, Ok(0))));
        crew.for_each(&mut stripes, |(bytes, file, offset)| {
            let storage = &mut *lock(&self.files[*file]);
            let end = storage.size;
            *offset = storage.at(end).and_then(|mut file| file.write_all(bytes)).map(|()| end);
            storage.size += bytes.len() as u64;
        });
        let stripes = stripes.into_iter().map(|(_, file, offset)| Ok((file, offset?)));
        let stripes = stripes.collect::<io::Result<_>>()?;
        Ok(Extent { stripes, length: table.len(), items: PhantomData })
    }

    pub(crate) fn read<T: Pod + Default>(
        &self,
        extent: &Extent<T>,
        crew: Crew<'_>,
    ) -> io::Result<Vec<T>> {
        let mut table = pages::table(extent.length);
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut table);
        let stripes =
            bytes.chunks_mut(stripe(bytes.len(), extent.stripes.len())).zip(&extent.stripes);
        let mut stripes = Vec::from_iter(stripes.map(|stripe| (stripe, Ok(()))));
        crew.for_each(&mut stripes, |((bytes, (file, offset)), read)| {
            *read = lock(&self.files[*file]).at(*offset).and_then(|mut it| it.read_exact(bytes));
        });
        stripes.into_iter().try_for_each(|(_, read)| read)?;
        Ok(table)
    }

    /// Copies `table` to memory while the budget lasts, and then to a file.
    pub(crate) fn stow<T: Pod>(&self, table: &[T]) -> io::Result<Stowed<T>> {
        let spend = |left: usize| left.checked_sub(size_of_val(table));
        match self.budget.fetch_update(Relaxed, Relaxed, spend) {
            Ok(_) => Ok(Stowed::Kept(table.to_vec())),
            Err(_) => self.write(table, Crew::ALONE).map(Stowed::Written),
        }
    }

    pub(crate) fn fetch<T: Pod + Default>(&self, stowed: Stowed<T>) -> io::Result<Vec<T>> {
        match stowed {
            Stowed::Kept(table) => Ok(table),
            Stowed::Written(extent) => self.read(&extent, Crew::ALONE),
        }
    }
}

/// The size of each of `count` stripes of that many `bytes`, but for the last.
fn stripe(bytes: usize, count: usize) -> usize {
    bytes.div_ceil(count.max(1)).max(1)
}
