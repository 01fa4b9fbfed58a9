//! The field and the sides of a matrix, dense or sparse, as checks and messages need them.

use std::fmt;

use crate::Field;

#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    pub field: &'a Field,
    pub rows: usize,
    pub cols: usize,
}

impl fmt::Display for Shape<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a {} x {} matrix over {}", self.rows, self.cols, self.field)
    }
}
