//! Permutations, each given by the images of the points 0, 1 and so on.

use super::{Matrix, Shape};
use crate::{
    Natural, Result,
    base::{
        buffer::Buffer,
        fallible::{try_filled, try_push},
        memory,
    },
};

/// The images, if some entries are those of a permutation matrix. They come row by row, and for most other matrices
/// the first two tell.
pub(crate) fn recognise(
    shape: Shape,
    entries: impl Iterator<Item = (usize, usize, Natural)>,
) -> Result<Option<Vec<usize>>> {
    let mut images = Vec::new();
    for (row, col, number) in entries {
        if row != images.len() || number != 1 {
            return Ok(None);
        }
        try_push(&mut images, col)?;
    }
    let is_permutation = [shape.rows, shape.cols] == [images.len(); 2] && first_misfit(&images)?.is_none();
    Ok(is_permutation.then_some(images))
}

/// The points that a permutation has reached, to tell when one comes twice. They are a row of bits, which takes
/// memory only where it is written: a file may claim any degree.
pub(crate) struct Reached {
    bits: Buffer,
    degree: usize,
}

impl Reached {
    pub fn new(degree: usize) -> Result<Self> {
        Matrix::check_shape(degree, degree)?;
        memory::check(degree as u128 / 8, || format!("a permutation of {degree} points"))?;
        Ok(Self { bits: Buffer::zeroed(degree.div_ceil(64))?, degree })
    }

    /// Adds an image, and tells whether it is a point that has not come before.
    pub fn add(&mut self, image: usize) -> bool {
        if image >= self.degree {
            return false;
        }
        let (word, bit) = (&mut self.bits[image / 64], 1 << (image % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }
}

/// The first point whose image is too large or has come before, and which of the two in words.
pub(crate) fn first_misfit(images: &[usize]) -> Result<Option<(usize, &'static str)>> {
    let mut reached = Reached::new(images.len())?;
    let point = images.iter().position(|&image| !reached.add(image));
    Ok(point.map(|point| (point, if images[point] < images.len() { "comes twice" } else { "is too large" })))
}

pub(crate) fn inverse(images: &[usize]) -> Result<Vec<usize>> {
    let mut sources = try_filled(0, images.len())?;
    images.iter().enumerate().for_each(|(point, &image)| sources[image] = point);
    Ok(sources)
}
