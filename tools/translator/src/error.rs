//! Why a source was not translated.

use syn::spanned::Spanned;

/// Something outside the subset, or a flaw in the proof's text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}:{line}: {message}")]
pub struct Error {
    /// The file's name.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// What is wrong there.
    pub message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn on_line(line: usize, message: impl Into<String>) -> Error {
        Error { file: String::new(), line, message: message.into() }
    }

    /// Names the file, unless that is known already.
    pub(crate) fn in_file(mut self, file: &str) -> Error {
        if self.file.is_empty() {
            self.file = file.into();
        }
        self
    }
}

impl From<syn::Error> for Error {
    fn from(error: syn::Error) -> Error {
        Error::on_line(error.span().start().line, error.to_string())
    }
}

pub(crate) fn line_of(node: &impl Spanned) -> usize {
    node.span().start().line
}

/// Refuses `node`, which is `what`.
pub(crate) fn refuse<T>(node: &impl Spanned, what: &str) -> Result<T> {
    Err(Error::on_line(line_of(node), format!("outside the subset: {what}")))
}
