//! The 64-byte blocks of a Meataxe64 file.
//!
//! A data block is a literal of 63 bytes, or 31 pairs (n, b), each standing for n zero bytes and
//! then the byte b. The encoder chooses between them as Meataxe64 does, so files are identical.

use std::io::Write;

use bytemuck::cast;

use super::checksum::{Block, Checksum};
use crate::{
    Error, Result,
    base::fallible::try_resize,
    formats::source::Source,
    kernels::{Cpu, routine},
};

routine!(ZeroRuns);

const LITERAL: u8 = 0x0a;
const ZERO_RUNS: u8 = 0x0b;
const TRAILER: u64 = 20;

/// A fuzzer would never get past the checksums.
const CHECKED: bool = !cfg!(fuzzing);

/// The most payload in one block.
const MAX_PAYLOAD: usize = 31 * 256;

/// The blocks read or written at once.
const BATCH: usize = 2048;

/// The payload that a header is trusted for.
const FIRST_BYTES: usize = 1 << 20;

/// The size of the smallest file with this much payload.
pub(super) fn least_size(payload: u128) -> u128 {
    64 * (2 + payload.div_ceil(MAX_PAYLOAD as u128))
}

pub(super) struct Decoder {
    cpu: Cpu,
    source: Source,
    /// The blocks `next..` are unread, and the checksum covers those before `summed`.
    blocks: Vec<Block>,
    next: usize,
    summed: usize,
    checksum: Checksum,
    /// The offset in the file of the first of `blocks`.
    offset: u64,
    /// Whether the file ends inside a block.
    ragged: bool,
    /// Decoded bytes that have not been taken.
    surplus: Vec<u8>,
}

impl Decoder {
    /// Reads the header, and returns its words 1 to 5.
    pub fn new(source: Source) -> Result<(Self, [u64; 5])> {
        let (blocks, checksum) = (Vec::new(), Checksum::START);
        let mut decoder = Self {
            cpu: Cpu::from_environment()?,
            source,
            blocks,
            next: 0,
            summed: 0,
            checksum,
            offset: 0,
            ragged: false,
            surplus: Vec::new(),
        };
        decoder.fill()?;
        decoder.next = 1;
        let [_, words @ .., first, second]: [u64; 8] = cast(decoder.blocks[0]);
        if CHECKED && Checksum::of_header(decoder.blocks[0]) != [first, second] {
            return Err(Error::format("byte 48: the header's checksum is wrong"));
        }
        Ok((decoder, words))
    }

    fn error(&self, cause: &str) -> Error {
        Error::format(format!("byte {}: {cause}", self.offset + 64 * self.next as u64))
    }

    fn sum_read_blocks(&mut self) {
        self.cpu.enter::<ZeroRuns, _>(
            #[inline(always)]
            || self.checksum.add(&self.blocks[self.summed..self.next]),
        );
        self.summed = self.next;
    }

    /// Reads more blocks if all have been used.
    fn try_fill(&mut self) -> Result<()> {
        if self.next < self.blocks.len() {
            return Ok(());
        }
        self.sum_read_blocks();
        (self.offset, self.next, self.summed) = (self.offset + 64 * self.next as u64, 0, 0);
        self.blocks.resize(BATCH, [0; 64]);
        let bytes = self.source.fill(self.blocks.as_flattened_mut())?;
        self.blocks.truncate(bytes / 64);
        self.ragged |= bytes % 64 != 0;
        Ok(())
    }

    fn fill(&mut self) -> Result<()> {
        self.try_fill()?;
        if self.blocks.is_empty() { Err(self.error("the file ends too early")) } else { Ok(()) }
    }

    /// The next bytes of the payload.
    pub fn take(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut payload = std::mem::take(&mut self.surplus);
        let mut end = payload.len();
        while end < count {
            // The buffer grows with what the file really holds, whatever its header says.
            if payload.len() < end + MAX_PAYLOAD {
                try_resize(&mut payload, count.min(2 * end + FIRST_BYTES) + MAX_PAYLOAD)?;
            }
            if self.next == self.blocks.len() {
                self.fill()?;
            }
            let (block, out) = (&self.blocks[self.next], &mut payload[end..][..MAX_PAYLOAD]);
            end += match block {
                [LITERAL, bytes @ ..] => {
                    out[..63].copy_from_slice(bytes);
                    63
                }
                [ZERO_RUNS, _, pairs @ ..] => {
                    let pairs = pairs.as_chunks().0;
                    out[..pairs.iter().map(|&[zeros, _]| usize::from(zeros) + 1).sum()].fill(0);
                    pairs.iter().fold(0, |at, &[zeros, byte]| {
                        out[at + usize::from(zeros)] = byte;
                        at + usize::from(zeros) + 1
                    })
                }
                [kind, ..] if u64::from(*kind) == TRAILER => {
                    return Err(self.error("there are fewer entries than the header promises"));
                }
                [kind, ..] => return Err(self.error(&format!("{kind:#04x} does not start a data block"))),
            };
            self.next += 1;
        }
        self.surplus = payload[count..end].to_vec();
        payload.truncate(count);
        Ok(payload)
    }

    /// Checks the trailer, which must be the next block and the last.
    pub fn finish(&mut self) -> Result<()> {
        self.fill()?;
        self.sum_read_blocks();
        let [kind, first, second, ..]: [u64; 8] = cast(self.blocks[self.next]);
        if kind != TRAILER {
            return Err(self.error("the trailer should follow the last entry here"));
        }
        if CHECKED && self.checksum.value() != [first, second] {
            return Err(self.error("the checksum is wrong, so the file is damaged"));
        }
        self.next += 1;
        self.try_fill()?;
        if self.next < self.blocks.len() || self.ragged {
            Err(self.error("there is more after the trailer"))
        } else {
            Ok(())
        }
    }
}

pub(super) struct Encoder<'a> {
    cpu: Cpu,
    out: &'a mut dyn Write,
    blocks: Vec<Block>,
    checksum: Checksum,
    /// Payload that is not in a block yet.
    pending: Vec<u8>,
}

impl<'a> Encoder<'a> {
    /// Starts a file whose header has these words 1 to 4.
    pub fn new(out: &'a mut dyn Write, [a, b, c, d]: [u64; 4]) -> Result<Self> {
        let [first, second] = Checksum::of_header(cast([1, a, b, c, d, 0, 0, 0]));
        let blocks = vec![cast([1, a, b, c, d, 0, first, second])];
        let cpu = Cpu::from_environment()?;
        Ok(Self { cpu, out, blocks, checksum: Checksum::START, pending: Vec::new() })
    }

    /// Adds payload. What a block holds depends on no more than its own, so that much stays pending.
    pub fn add(&mut self, bytes: &[u8]) -> Result<()> {
        // Only the blocks that start in the old bytes need the new ones copied behind those.
        let (mut pending, joined) = (std::mem::take(&mut self.pending), bytes.len().min(2 * MAX_PAYLOAD));
        pending.extend_from_slice(&bytes[..joined]);
        let left = pending.len() - self.encode(&pending, MAX_PAYLOAD)?;
        let rest =
            if joined < bytes.len() { &bytes[joined - left..] } else { &pending[pending.len() - left..] };
        self.pending = rest[self.encode(rest, MAX_PAYLOAD)?..].to_vec();
        Ok(())
    }

    /// Encodes until no more than `keep` bytes are left, and returns how many it took.
    fn encode(&mut self, payload: &[u8], keep: usize) -> Result<usize> {
        let mut done = 0;
        while payload.len() - done > keep {
            let blocks = &mut self.blocks;
            done = self.cpu.enter::<ZeroRuns, _>(
                #[inline(always)]
                move || {
                    while payload.len() - done > keep && blocks.len() < BATCH {
                        blocks.push([0; 64]);
                        let last = blocks.len() - 1;
                        done += encode_block(&payload[done..], &mut blocks[last]);
                    }
                    done
                },
            );
            if self.blocks.len() == BATCH {
                self.flush()?;
            }
        }
        Ok(done)
    }

    fn flush(&mut self) -> Result<()> {
        self.cpu.enter::<ZeroRuns, _>(
            #[inline(always)]
            || self.checksum.add(&self.blocks),
        );
        self.out.write_all(self.blocks.as_flattened())?;
        self.blocks.clear();
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        let pending = std::mem::take(&mut self.pending);
        self.encode(&pending, 0)?;
        self.flush()?;
        let [first, second] = self.checksum.value();
        Ok(self.out.write_all(&cast::<_, Block>([TRAILER, first, second, 0, 0, 0, 0, 0]))?)
    }
}

#[inline(never)]
fn has_few_zeros(literal: &[u8]) -> bool {
    literal.iter().filter(|&&byte| byte == 0).count() < 33
}

#[inline(always)]
fn leading_zeros(bytes: &[u8]) -> usize {
    let whole = 16 * bytes.as_chunks().0.iter().take_while(|&&chunk| u128::from_le_bytes(chunk) == 0).count();
    whole + bytes[whole..].iter().take_while(|&&byte| byte == 0).count()
}

/// Fills a zeroed block from the start of the payload, and returns how many bytes it took.
#[inline(always)]
fn encode_block(payload: &[u8], block: &mut Block) -> usize {
    block[0] = LITERAL;
    match payload.first_chunk::<63>() {
        Some(literal) => block[1..].copy_from_slice(literal),
        None => {
            block[1..][..payload.len()].copy_from_slice(payload);
            return payload.len();
        }
    }
    // Counting one byte too many takes whole vectors, and nearly always settles it.
    let zeros = |bytes: &[u8]| bytes.iter().fold(0u8, |count, &byte| count + u8::from(byte == 0));
    if payload.first_chunk::<64>().is_some_and(|next| zeros(next) < 33) || has_few_zeros(&payload[..63]) {
        return 63;
    }
    (block[0], block[1]) = (ZERO_RUNS, 0);
    let mut rest = payload;
    for pair in block[2..].as_chunks_mut().0 {
        let run = leading_zeros(&rest[..rest.len().min(255)]);
        *pair = [run as u8, rest.get(run).copied().unwrap_or(0)];
        rest = rest.get(run + 1..).unwrap_or(&[]);
    }
    payload.len() - rest.len()
}

#[test]
fn runs_start_at_33_zeros_whatever_follows_the_block() {
    for (zeros, kind) in [(31, LITERAL), (32, LITERAL), (33, ZERO_RUNS)] {
        for next in [&[][..], &[0], &[1]] {
            let (payload, mut block) = ([&vec![1; 63 - zeros][..], &vec![0; zeros], next].concat(), [0; 64]);
            encode_block(&payload, &mut block);
            assert_eq!(block[0], kind, "{zeros} zeros before {next:?}");
        }
    }
}
