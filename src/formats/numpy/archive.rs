//! A zip archive of arrays, several of which can be read side by side.

use std::{
    fmt::Display,
    io::{self, Read, Write},
};

use flate2::{Compression, CrcReader, read::DeflateDecoder, write::DeflateEncoder};
use rawzip::{CompressionMethod, RangeReader, ReaderAt, ZipArchiveWriter, ZipLocator};

use super::array::Array;
use crate::{
    Error, Result,
    formats::{
        message::quoted,
        source::{Source, Stored},
    },
};

/// The most arrays in an archive.
const MAX_MEMBERS: usize = 1000;

/// Deflate shrinks nothing by more than this.
const MAX_RATIO: u64 = 1032;

/// Whether a zip archive starts with an array. Spreadsheets are zip archives too.
pub(super) fn recognises(start: &[u8]) -> bool {
    let Some(&[b'P', b'K', 3, 4, .., low, high, _, _]) = start.first_chunk::<30>() else { return false };
    start
        .get(30..30 + usize::from(u16::from_le_bytes([low, high])))
        .is_some_and(|name| name.ends_with(b".npy"))
}

impl ReaderAt for Stored {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.read_from(offset, buffer)
    }
}

fn damaged(cause: impl Display) -> Error {
    Error::format(format!("the archive is damaged or cut short ({})", cause.to_string().escape_debug()))
}

struct Member {
    name: String,
    bytes: std::ops::Range<u64>,
    is_deflated: bool,
    size: u64,
    checksum: u32,
}

pub(super) struct Archive {
    stored: Stored,
    members: Vec<Member>,
}

impl Archive {
    pub fn open(source: Source) -> Result<Self> {
        let (stored, mut buffer) = (source.into_stored()?, vec![0; rawzip::RECOMMENDED_BUFFER_SIZE]);
        let len = stored.len()?;
        let zip = ZipLocator::new()
            .locate_in_reader(&stored, &mut buffer, len)
            .map_err(|(_, error)| damaged(error))?;
        let (mut entries, mut members) = (zip.entries(&mut buffer), Vec::<Member>::new());
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            let path = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
            let method = entry.compression_method();
            let is_deflated = method == CompressionMethod::DEFLATE;
            let Some(name) =
                path.strip_suffix(".npy").filter(|_| is_deflated || method == CompressionMethod::STORE)
            else {
                return Err(Error::format(format!("{} is not an array as NumPy stores one", quoted(&path))));
            };
            if members.len() == MAX_MEMBERS {
                return Err(Error::format(format!("the archive holds more than {MAX_MEMBERS} arrays")));
            }
            let (start, end) = zip.get_entry(entry.wayfinder()).map_err(damaged)?.compressed_data_range();
            let (size, ratio) = (entry.uncompressed_size_hint(), if is_deflated { MAX_RATIO } else { 1 });
            if start > end || end > len || size / ratio > end - start {
                return Err(damaged(format_args!("{} promises more bytes than it can hold", quoted(&path))));
            }
            if members.iter().any(|member| member.name == name) {
                return Err(damaged(format_args!("{} comes twice", quoted(&path))));
            }
            members.push(Member {
                name: name.into(),
                bytes: start..end,
                is_deflated,
                size,
                checksum: entry.crc32(),
            });
        }
        if zip.entries_hint() != members.len() as u64 {
            return Err(damaged("its directory lacks some arrays"));
        }
        Ok(Self { stored, members })
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.members.iter().map(|member| &*member.name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    pub fn array(&self, name: &str) -> Result<Array> {
        let member = self.members.iter().find(|member| member.name == name);
        let member = member.ok_or_else(|| Error::format(format!("the archive has no array '{name}'")))?;
        let bytes = RangeReader::new(self.stored.clone(), member.bytes.clone());
        let input: Box<dyn Read + Send> =
            if member.is_deflated { Box::new(DeflateDecoder::new(bytes)) } else { Box::new(bytes) };
        let checked = Checked { input: CrcReader::new(input), checksum: member.checksum };
        Array::open(Box::new(checked), Some(member.size)).map_err(|error| within(name, error))
    }
}

/// Puts the name of an array before an error.
pub(super) fn within(name: &str, error: Error) -> Error {
    Error::new(error.kind(), format!("array {}: {error}", quoted(name)))
}

/// A member whose checksum is compared at its end.
struct Checked {
    input: CrcReader<Box<dyn Read + Send>>,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        let damage = |cause: &dyn Display| io::Error::new(InvalidData, damaged(cause).to_string());
        match self.input.read(buffer) {
            Ok(0) if !buffer.is_empty() && self.input.crc().sum() != self.checksum => {
                Err(damage(&"a checksum is wrong"))
            }
            Err(error) if matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof) => {
                Err(damage(&error))
            }
            read => read,
        }
    }
}

/// An archive that is being written.
pub(super) struct Writer<'a>(ZipArchiveWriter<&'a mut dyn Write>);

fn cannot_write(error: rawzip::Error) -> Error {
    io::Error::other(error.to_string()).into()
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self(ZipArchiveWriter::new(out))
    }

    /// Adds the array that `write` writes.
    pub fn add(&mut self, name: &str, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let path = format!("{name}.npy");
        let file = self.0.new_file(&*path).compression_method(CompressionMethod::DEFLATE);
        let (mut entry, config) = file.start().map_err(cannot_write)?;
        let mut data = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
        let mut buffered = io::BufWriter::new(&mut data);
        write(&mut buffered)?;
        buffered.into_inner().map_err(io::IntoInnerError::into_error)?;
        let (encoder, descriptor) = data.finish().map_err(cannot_write)?;
        encoder.finish()?;
        entry.finish(descriptor).map(drop).map_err(cannot_write)
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish().map(drop).map_err(cannot_write)
    }
}
