//! The compression formats: told by content when read, by extension when written.

use std::io::{self, BufRead, Read, Write};
use std::path::Path;

use crate::Cause;

pub(crate) type Destination = Box<dyn Write + Send>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Xz,
    Bzip2,
    Zstd,
}

impl Compression {
    /// How many bytes [`Compression::of_content`] needs to see.
    pub const SIGNATURE: usize = 6;

    pub fn of_content(start: &[u8]) -> Option<Compression> {
        match start {
            [0x1f, 0x8b, ..] => Some(Compression::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Compression::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Compression::Bzip2),
            // The second is a skippable frame, with which parallel compressors begin.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Some(Compression::Zstd)
            }
            _ => None,
        }
    }

    pub fn of_name(path: &Path) -> Option<Compression> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" => Some(Compression::Gzip),
            "xz" => Some(Compression::Xz),
            "bz2" => Some(Compression::Bzip2),
            "zst" | "zstd" => Some(Compression::Zstd),
            _ => None,
        }
    }

    /// Decompresses all the frames in `stored`, one after the other.
    pub fn decoder(self, stored: impl BufRead + Send + 'static) -> io::Result<Decoder> {
        let (name, plain): (_, Box<dyn Read + Send>) = match self {
            Compression::Gzip => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(stored))),
            Compression::Xz => {
                ("xz", Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(stored)))
            }
            Compression::Bzip2 => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(stored))),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(stored)?;
                // Admits `zstd --long`. The window is touched only as content fills it.
                decoder.window_log_max(if usize::BITS < 64 { 30 } else { 31 })?;
                ("zstd", Box::new(decoder))
            }
        };
        Ok(Decoder { name, plain })
    }

    /// Opens a frame. The levels favour speed: a solver may be waiting.
    pub fn encoder(self, out: Destination) -> io::Result<Box<dyn Frame>> {
        Ok(match self {
            Compression::Gzip => {
                Box::new(flate2::write::GzEncoder::new(out, flate2::Compression::new(2)))
            }
            Compression::Xz => Box::new(liblzma::write::XzEncoder::new(out, 1)),
            Compression::Bzip2 => {
                Box::new(bzip2::write::BzEncoder::new(out, bzip2::Compression::default()))
            }
            Compression::Zstd => {
                let mut encoder = zstd::Encoder::new(out, 3)?;
                encoder.include_checksum(true)?;
                Box::new(encoder)
            }
        })
    }
}

/// Decompressed bytes. Its errors tell damaged data from a failure to read it.
pub(crate) struct Decoder {
    name: &'static str,
    plain: Box<dyn Read + Send>,
}

impl Read for Decoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.plain.read(buffer).map_err(|error| {
            let from_below = error.get_ref().is_some_and(|inner| inner.is::<Cause>());
            if from_below { error } else { io::Error::other(Cause::Damaged(self.name, error)) }
        })
    }
}

/// A compressed frame that is being written.
pub(crate) trait Frame: Write + Send {
    fn close(self: Box<Self>) -> io::Result<Destination>;
}

macro_rules! closed_by_finish {
    ($($encoder:ty),*) => {$(
        impl Frame for $encoder {
            fn close(self: Box<Self>) -> io::Result<Destination> {
                self.finish()
            }
        }
    )*};
}

closed_by_finish!(
    flate2::write::GzEncoder<Destination>,
    liblzma::write::XzEncoder<Destination>,
    bzip2::write::BzEncoder<Destination>,
    zstd::Encoder<'static, Destination>
);
