//! The substitution that justifies a lemma which does not follow from the clauses.
//!
//! RAT maps the pivot to true, PR maps several literals to true, and SR also maps literals to
//! literals. Invariant: the map commutes with negation, fixes the constants, and is the identity
//! outside `moved`.

#[derive(Clone, Debug)]
pub(crate) struct Witness {
    images: Vec<u32>,
    moved: Vec<u32>,
}

impl Witness {
    pub(crate) fn new() -> Witness {
        Witness { images: Vec::new(), moved: Vec::new() }
    }

    pub(crate) fn image(&self, code: u32) -> u32 {
        self.images[code as usize]
    }

    /// The codes that may differ from their images.
    pub(crate) fn moved(&self) -> &[u32] {
        &self.moved
    }

    /// Becomes the identity on `codes` codes.
    pub(crate) fn reset(&mut self, codes: usize) {
        for &code in &self.moved {
            self.images[code as usize] = code;
        }
        self.moved.clear();
        self.grow(codes);
    }

    /// Makes room for `codes` codes.
    pub(crate) fn grow(&mut self, codes: usize) {
        for code in self.images.len()..codes {
            self.images.push(code as u32);
        }
    }

    /// Maps `code` to `image`, in place of what it was mapped to.
    pub(crate) fn map(&mut self, code: u32, image: u32) {
        self.images[code as usize] = image;
        self.images[(code ^ 1) as usize] = image ^ 1;
        self.moved.push(code);
        self.moved.push(code ^ 1);
    }
}
