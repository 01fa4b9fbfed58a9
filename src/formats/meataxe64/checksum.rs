//! The checksum of Meataxe64's files: four lanes, each taking every fourth word.

/// The unit that a file is made of, and that the checksum takes in.
pub(super) type Block = [u8; 64];

#[derive(Clone, Copy)]
pub(super) struct Checksum {
    p: [u64; 4],
    q: [u64; 4],
}

impl Checksum {
    pub const START: Self = Self { p: [0x1234_1234_1234_1234; 4], q: [0x0123_4567_89ab_cdef; 4] };

    #[inline(always)]
    pub fn add(&mut self, blocks: &[Block]) {
        let Self { mut p, mut q } = *self;
        for words in blocks.as_flattened().as_chunks::<8>().0.chunks_exact(4) {
            for (i, &word) in words.iter().enumerate() {
                let x = u64::from_le_bytes(word);
                q[i] = q[i].wrapping_add(0x3141_5926_5358_9793).wrapping_add(x.rotate_left(43));
                p[i] = (p[i] ^ x).wrapping_add(q[i]);
                q[i] = q[i].wrapping_add(p[i].rotate_left(27));
                p[i] ^= q[i];
            }
        }
        *self = Self { p, q };
    }

    pub fn value(&self) -> [u64; 2] {
        let Self { p, q } = self;
        [
            weighted_sum([(5, p[0]), (11, p[2]), (19, q[1]), (29, q[3])]),
            weighted_sum([(7, p[1]), (13, p[3]), (17, q[0]), (23, q[2])]),
        ]
    }

    /// The checksum that ends a header.
    pub fn of_header(mut header: Block) -> [u64; 2] {
        header[48..].fill(0x5a);
        let mut checksum = Self::START;
        checksum.add(&[header]);
        checksum.value()
    }
}

fn weighted_sum(terms: [(u64, u64); 4]) -> u64 {
    terms.iter().fold(0, |sum, &(factor, x)| sum.wrapping_add(factor.wrapping_mul(x)))
}
