//! Permutations, each given by the images of the points 0, 1 and so on.

use super::Shape;
use crate::{
    Natural, Result,
    base::fallible::{try_filled, try_push},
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

/// The first point whose image is too large, or has come before.
pub(crate) fn first_misfit(images: &[usize]) -> Result<Option<usize>> {
    let mut is_free = try_filled(true, images.len())?;
    Ok(images.iter().position(|&image| !is_free.get_mut(image).is_some_and(std::mem::take)))
}

pub(crate) fn inverse(images: &[usize]) -> Result<Vec<usize>> {
    let mut sources = try_filled(0, images.len())?;
    images.iter().enumerate().for_each(|(point, &image)| sources[image] = point);
    Ok(sources)
}
