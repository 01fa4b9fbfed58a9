//! The second pass over a permutation that GAP gives by its images, as in `PermList([2, 3, 1])`.

use std::ops::Range;

use super::syntax::Parser;
use crate::{
    PendingRows, Result,
    formats::{
        body::{Body, Shape},
        rows::read_images,
    },
    matrix::permutation::Reached,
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
}

impl Body for Images {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        read_images(self, shape, rows)
    }

    fn next_image(&mut self, shape: &Shape, _: usize) -> Result<Option<usize>> {
        let degree = shape.cols;
        let image = self.parser.natural()? as usize;
        if !(1..=degree).contains(&image) {
            return Err(self.parser.scanner.error(format_args!("{image} is not a point from 1 to {degree}")));
        }
        if !self.reached.add(image - 1) {
            return Err(self
                .parser
                .scanner
                .error(format_args!("{image} comes twice, so this is no permutation")));
        }
        self.parser.take(b',')?;
        Ok(Some(image - 1))
    }

    fn finish(&mut self, _: &Shape) -> Result<()> {
        self.parser.expect(b']')
    }
}
