//! What an elimination is asked for, and how much work that is.

/// Which outputs to compute, besides the selections. Jobs that serve none of them are dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Goal {
    pub multiplier: bool,
    pub cleaner: bool,
    pub remnant: bool,
    /// The determinant of the selected rows and columns.
    pub minor: bool,
}

impl Goal {
    pub const REMNANT: Self = Self { multiplier: false, cleaner: false, remnant: true, minor: false };
    pub const MINOR: Self = Self { multiplier: false, cleaner: false, remnant: false, minor: true };

    /// The remnant, and the multiplier and cleaner if `trafo`.
    pub fn echelon(trafo: bool) -> Self {
        Self { multiplier: trafo, cleaner: trafo, remnant: true, minor: true }
    }

    /// The multiply-adds for a matrix of full rank.
    pub fn madds(self, rows: usize, cols: usize) -> f64 {
        let (m, n, r) = (rows as f64, cols as f64, rows.min(cols) as f64);
        let part = |wanted: bool, madds: f64| if wanted { madds * r * r } else { 0.0 };
        (m * n * r - (m + n) * r * r / 2.0)
            + part(true, r / 3.0)
            + part(self.remnant, (n - r) / 2.0)
            + part(self.cleaner, (m - r) / 2.0)
            + part(self.multiplier || self.cleaner, r / 6.0)
            + part(self.multiplier, r / 2.0)
    }
}
