//! The sizes at which one algorithm gives way to another.
//!
//! Those that depend on the processor are estimated from its kernels and caches, and the factors
//! here scale the estimates. `make bench-self ARGS=cutoffs` tries each halved and doubled. None
//! affects a result.

use crate::kernels::Caches;

/// Arrays hold one value for each width of entry: 1, 2, 4, 8, 16, 32 and 64 bits.
#[derive(Clone, Debug)]
pub struct Tuning {
    /// A product with a side of at most this is done row by row, without packing.
    pub thin: [usize; 7],
    /// With more rows than this, a product is not done by buckets.
    pub bucket_rows: usize,
    /// A factor on the estimated cost of packing and of passes over memory, which decides where
    /// Strassen-Winograd starts. The estimates follow from the kernel and the caches.
    pub overheads: f64,
    /// With a side below this, Strassen-Winograd is not considered. It is at least 2.
    pub strassen_floor: usize,
    /// The caches to plan for, in place of the processor's.
    pub caches: Option<Caches>,
    /// The time to convert one entry to or from one residue, in vector instructions of a kernel.
    pub conversion: f64,
    /// The most bytes of evaluated planes or residues that a worker holds at once.
    pub expansion_bytes: usize,
    /// The same for each four words of the elements of a wide field.
    pub wide_expansion_bytes: usize,
    /// The bytes of spare pages by which each worker may raise the peak of memory.
    pub recycled_bytes: usize,
    /// No base case of the elimination has a longer side than this.
    pub leaf: usize,
    /// The most rows of a base case of the semi-echelon form.
    pub semi_echelon_leaf: usize,
    /// The most rows of a wide block that is factorised at its pivot columns alone.
    pub narrow_rows: usize,
    /// With a side below this, a factor is not kept packed.
    pub packed_side: usize,
    /// The images of each vector that a round of the characteristic polynomial aims at.
    pub chain_length: usize,
    /// The most vectors of such a round. More make the products faster, and their relations slower to reduce.
    pub krylov_vectors: usize,
    /// The most vectors whose relations are reduced term by term.
    pub relations_leaf: usize,
    /// So are relations of fewer bytes than this.
    pub relation_bytes: usize,
    /// The most images that are computed to check a minimal polynomial, in multiples of the dimension.
    pub checked_images: usize,
    /// The most degrees of orders that are computed to find it, in the same unit.
    pub order_degrees: usize,
    /// The fewest coefficients with which polynomials are multiplied as matrices.
    pub toeplitz_len: usize,
    /// The fewest words in a line with which they are halved by Karatsuba's method.
    pub karatsuba_words: usize,
    /// The least work of a step of a chop that is kept on disk, in multiply-adds over GF(2).
    pub noted_work: f64,
    /// The multiply-adds, scaled to those of GF(2), that are worth sharing with idle workers.
    pub shared_work: u64,
    /// The same for starting threads and making a plan.
    pub threaded_work: f64,
    /// The bytes of rows that a pass over a stream handles at once.
    pub band_bytes: usize,
    /// The bands that are worth a thread.
    pub shared_bands: usize,
    /// The time for one entry or line of a sparse matrix in a search for triangular pivots, in vector
    /// instructions of a kernel.
    pub sparse_entry: f64,
    /// The time to change one entry of a sparse matrix, in the same unit.
    pub sparse_update: f64,
    /// The most pivots that each part of the sparse phase takes.
    pub sparse_pivots: usize,
    /// A factor on the estimated cost of free sparse pivots, where the order of the columns matters.
    pub free_pivots: f64,
    /// The bytes of each row that a sparse matrix is applied to at once.
    pub strip_bytes: usize,
}

impl Tuning {
    /// The cut-offs in use.
    pub const MEASURED: Self = Self {
        thin: [6, 6, 3, 2, 2, 1, 1],
        bucket_rows: 24,
        overheads: 1.0,
        strassen_floor: 128,
        caches: None,
        conversion: 1.0,
        expansion_bytes: 96 << 20,
        wide_expansion_bytes: 48 << 20,
        recycled_bytes: 4 << 20,
        leaf: 256,
        semi_echelon_leaf: 16,
        narrow_rows: 256,
        packed_side: 256,
        chain_length: 64,
        krylov_vectors: 128,
        relations_leaf: 8,
        relation_bytes: 1024,
        checked_images: 4,
        order_degrees: 16,
        toeplitz_len: 24,
        karatsuba_words: 1024,
        noted_work: 3e10,
        shared_work: 1 << 28,
        threaded_work: 4e9,
        band_bytes: 256 << 10,
        shared_bands: 4,
        sparse_entry: 500.0,
        sparse_update: 1000.0,
        sparse_pivots: usize::MAX,
        free_pivots: 1.0,
        strip_bytes: 256,
    };

    /// Cut-offs so low that small matrices take every path.
    #[cfg(test)]
    pub const TINY: Self = Self {
        thin: [1; 7],
        bucket_rows: 24,
        overheads: 0.0,
        strassen_floor: 34,
        caches: Some(Caches::TINY),
        conversion: -100.0,
        expansion_bytes: 1 << 14,
        wide_expansion_bytes: 1 << 17,
        recycled_bytes: 1 << 20,
        leaf: 3,
        semi_echelon_leaf: 2,
        narrow_rows: 5,
        packed_side: 1,
        chain_length: 3,
        krylov_vectors: 5,
        relations_leaf: 1,
        relation_bytes: 0,
        checked_images: 1,
        order_degrees: 2,
        toeplitz_len: 3,
        karatsuba_words: 2,
        noted_work: 0.0,
        shared_work: 0,
        threaded_work: 0.0,
        band_bytes: 100,
        shared_bands: 1,
        sparse_entry: 0.0,
        sparse_update: 1.0,
        sparse_pivots: usize::MAX,
        free_pivots: 0.5,
        strip_bytes: 8,
    };

    /// The memory for the expanded tiles of a product over a wide field whose elements have so many words.
    pub(crate) fn wide_bytes(&self, words: usize) -> usize {
        self.wide_expansion_bytes * words.div_ceil(4)
    }
}

/// The index of a width of entry in the arrays of [`Tuning`].
pub(crate) fn width_index(bits: usize) -> usize {
    bits.ilog2() as usize
}

/// Roughly how many GF(2) multiply-adds one costs, by width of entry.
pub(crate) const COST: [u64; 7] = [1, 6, 32, 32, 128, 512, 1024];

/// Roughly how many GF(2) multiply-adds one in a field costs.
pub(crate) fn cost(field: &crate::Field) -> f64 {
    let of_prime = (COST[width_index(field.lane_bits())] * field.any_prime().limbs() as u64) as f64;
    let degree = field.degree() as f64;
    if field.degree() == 1 { of_prime } else { of_prime * degree * degree.sqrt().min(8.0) }
}
