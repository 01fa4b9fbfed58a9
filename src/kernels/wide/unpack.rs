//! Between the lines of some rows over a wide field and their unpacked elements, row by row.

use crate::{
    base::buffer::LINE_WORDS,
    field::{wide::Radix, words::fill_lane},
    kernels::{
        Cpu, View, ViewMut,
        convert::transpose::{Line, transpose_words},
        isa::routine,
        lane,
    },
};

routine!(TransposeSquares);

impl Cpu {
    /// Overwrites as many elements as the lines have entries.
    pub fn unpack(self, radix: &Radix, lines: View, elements: &mut [u64]) {
        let (in_row, words, cols) = (radix.lines(), radix.words(), lines.cols());
        if lines.bits() == 1 {
            return self.transpose_squares(
                Square::all(radix, lines.rows(), cols),
                |square, i| (i < square.lines).then(|| lines.row(square.first_line + i)[square.word]),
                |square, i, word| (i < square.cols).then(|| elements[square.first_place + i * words] = word),
            );
        }
        for (row, elements) in elements.chunks_mut(cols * words).take(lines.rows() / in_row).enumerate() {
            let own = (0..in_row).map(|index| (index, lines.row(row * in_row + index)));
            if lines.bits() == 64 {
                for (index, line) in own {
                    (0..cols).for_each(|col| elements[col * words + index] = line[col]);
                }
                continue;
            }
            elements.fill(0);
            for (index, line) in own {
                for col in 0..cols {
                    fill_lane(
                        &mut elements[col * words..],
                        radix.digit_bits,
                        index,
                        lane(line, lines.bits(), col),
                    );
                }
            }
        }
    }

    /// The inverse of [`Cpu::unpack`].
    pub fn pack(self, radix: &Radix, elements: &[u64], mut lines: ViewMut) {
        let (in_row, words, cols, bits) = (radix.lines(), radix.words(), lines.cols(), lines.view().bits());
        if bits == 1 {
            return self.transpose_squares(
                Square::all(radix, lines.rows(), cols),
                |square, i| (i < square.cols).then(|| elements[square.first_place + i * words]),
                |square, i, word| {
                    (i < square.lines).then(|| lines.row(square.first_line + i)[square.word] = word)
                },
            );
        }
        for (row, elements) in elements.chunks(cols * words).take(lines.rows() / in_row).enumerate() {
            for index in 0..in_row {
                let line = lines.row(row * in_row + index);
                if bits == 64 {
                    (0..cols).for_each(|col| line[col] = elements[col * words + index]);
                    continue;
                }
                line.fill(0);
                for col in 0..cols {
                    fill_lane(line, bits, col, lane(&elements[col * words..], radix.digit_bits, index));
                }
            }
        }
    }

    /// Transposes squares, as many at once as a cache line has words. `read` and `write` are given one word after
    /// the other, until they have no more.
    fn transpose_squares(
        self,
        mut squares: impl Iterator<Item = Square>,
        read: impl Fn(&Square, usize) -> Option<u64>,
        mut write: impl FnMut(&Square, usize, u64) -> Option<()>,
    ) {
        loop {
            let batch: [_; LINE_WORDS] = std::array::from_fn(|_| squares.next());
            if batch[0].is_none() {
                return;
            }
            let mut lines = [[0; LINE_WORDS]; 64];
            for (lane, square) in batch.iter().flatten().enumerate() {
                (0..64).try_for_each(|i| read(square, i).map(|word| lines[i][lane] = word));
            }
            self.transpose_lines(&mut lines);
            for (lane, square) in batch.iter().flatten().enumerate() {
                (0..64).try_for_each(|i| write(square, i, lines[i][lane]));
            }
        }
    }

    #[inline(never)]
    fn transpose_lines(self, lines: &mut [Line; 64]) {
        self.enter::<TransposeSquares, _>(
            #[inline(always)]
            || transpose_words(lines),
        );
    }
}

/// In characteristic 2, up to 64 coefficients of up to 64 neighbouring entries.
struct Square {
    /// It is one word of some lines.
    first_line: usize,
    lines: usize,
    word: usize,
    /// And one word of some elements, of which the first is here.
    first_place: usize,
    cols: usize,
}

impl Square {
    fn all(radix: &Radix, lines: usize, cols: usize) -> impl Iterator<Item = Self> {
        let (degree, words) = (radix.degree, radix.words());
        let of_row = move |row: usize| {
            let of_group = move |group: usize| {
                (0..cols.div_ceil(64)).map(move |word| Self {
                    first_line: row * degree + 64 * group,
                    lines: (degree - 64 * group).min(64),
                    word,
                    first_place: (row * cols + 64 * word) * words + group,
                    cols: (cols - 64 * word).min(64),
                })
            };
            (0..words).flat_map(of_group)
        };
        (0..lines / degree).flat_map(of_row)
    }
}
