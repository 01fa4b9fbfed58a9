//! The second pass over a permutation that GAP gives by its images, as in `PermList([2, 3, 1])`.

use std::ops::Range;

use super::syntax::Parser;
use crate::{
    PendingRows, Result,
    formats::{
        body::{Body, Shape},
        rows::{Reached, read_images},
    },
};

pub(super) struct Images {
    parser: Parser,
    reached: Reached,
}

impl Images {
    /// The parser stands before the first image.
    pub fn new(parser: Parser, degree: usize) -> Result<Self> {
        Ok(Self { parser, reached: Reached::new(degree)? })
    }

    /// The next image, from 0.
    fn image(&mut self, degree: usize) -> Result<usize> {
        let image = self.parser.natural()? as usize;
        if !(1..=degree).contains(&image) {
            return Err(self.parser.scanner.error(format_args!("{image} is not a point from 1 to {degree}")));
        }
        if !self.reached.add(image - 1)? {
            return Err(self
                .parser
                .scanner
                .error(format_args!("{image} comes twice, so this is no permutation")));
        }
        self.parser.take(b',')?;
        Ok(image - 1)
    }
}

impl Body for Images {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        read_images(shape, rows, |_| self.image(shape.cols))
    }

    fn next_image(&mut self, shape: &Shape, _: usize) -> Result<Option<usize>> {
        self.image(shape.cols).map(Some)
    }

    fn finish(&mut self, _: &Shape) -> Result<()> {
        self.parser.expect(b']')
    }
}
