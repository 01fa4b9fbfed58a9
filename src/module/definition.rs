//! A module, and its generators.

use std::{fmt, sync::Arc};

use crate::{
    Error, Field, Matrix, Natural, Options, Result, RowStream, SparseMatrix,
    arithmetic::{Prepared, load},
    base::fallible::try_collect,
    call::Computation,
    matrix::{
        Held, Listing, Shape,
        permutation::{first_misfit, inverse, recognise},
    },
};

/// A space of row vectors with some square matrices, its *generators*, that act on it from the right.
///
/// They need not be invertible. A permutation matrix is held as its images. Cloning is cheap.
///
/// ```
/// use pge::{Field, Module, Options};
///
/// // The symmetric group on five points, modulo 5.
/// let points = Module::from_permutations(&Field::new(5)?, &[&[1, 2, 3, 4, 0], &[1, 0, 2, 3, 4]])?;
/// let composition = points.chop(Module::DEFAULT_SEED, false, &Options::new())?;
/// let factors = composition.factors.iter().map(|factor| (factor.module.dimension(), factor.multiplicity));
/// assert_eq!(Vec::from_iter(factors), [(1, 2), (3, 1)]);
/// # Ok::<(), pge::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Module {
    field: Field,
    dimension: usize,
    pub(super) generators: Vec<Generator>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Generator {
    Matrix(Matrix),
    /// The image of each point. A permutation matrix that is found in the course of a computation stays a matrix.
    Permutation(Arc<Vec<usize>>),
}

impl Module {
    /// The seed that the command and Python use unless they are given one.
    pub const DEFAULT_SEED: u64 = 1;

    /// The module of some square matrices of one size and field.
    ///
    /// # Errors
    /// If there are none or they do not fit each other, or the memory cannot be had.
    pub fn new(generators: &[&Matrix]) -> Result<Self> {
        let (field, dimension) = common_shape(generators.iter().map(|a| (a.shape(), None)))?;
        let generator = |a: &&Matrix| match recognise(a.shape(), a.non_zero_entries())? {
            Some(images) => Ok(Generator::Permutation(images.into())),
            None => Ok(Generator::Matrix(Matrix::clone(a))),
        };
        Ok(Self { field, dimension, generators: generators.iter().map(generator).collect::<Result<_>>()? })
    }

    /// The module of some permutations, each given by the images of the points 0, 1 and so on.
    ///
    /// # Errors
    /// If there are none, their degrees differ, one is no permutation, or the memory cannot be had.
    pub fn from_permutations(field: &Field, images: &[&[usize]]) -> Result<Self> {
        let (field, dimension) =
            common_shape(images.iter().map(|own| (Shape { field, rows: own.len(), cols: own.len() }, None)))?;
        SparseMatrix::check_shape(dimension, dimension)?;
        let generator = |(index, images): (usize, &&[usize])| match first_misfit(images)? {
            Some((point, how)) => Err(Error::invalid(format!(
                "generator {index} (from 0) is no permutation of 0 to {}: it maps {point} to {}, which {how}",
                dimension - 1,
                images[point]
            ))),
            None => Ok(Generator::Permutation(try_collect(images.iter().copied())?.into())),
        };
        Ok(Self {
            field,
            dimension,
            generators: images.iter().enumerate().map(generator).collect::<Result<_>>()?,
        })
    }

    /// The module of some streams that have not been read from, such as files. A permutation is never held dense.
    ///
    /// # Errors
    /// As for [`Module::new`], and those of the streams.
    pub fn from_streams(generators: &mut [&mut dyn RowStream], options: &Options) -> Result<Self> {
        let shapes = generators
            .iter()
            .map(|a| (Shape { field: a.field(), rows: a.rows(), cols: a.cols() }, a.label()));
        let (field, dimension) = common_shape(shapes)?;
        let generators = Computation::run(options, (generators.len() * dimension) as f64, |computation| {
            generators.iter_mut().map(|source| Generator::read(computation, *source)).collect()
        })?;
        Ok(Self { field, dimension, generators })
    }

    /// The field of the entries.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The length of a vector.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of generators.
    pub fn count(&self) -> usize {
        self.generators.len()
    }

    /// A generator, counted from 0, as a matrix.
    ///
    /// # Errors
    /// If there is no such generator, or the memory cannot be had.
    pub fn generator(&self, index: usize) -> Result<Matrix> {
        self.dense(self.nth(index)?)
    }

    /// The same as a stream, which is [sparse](RowStream::sparse) for a permutation.
    ///
    /// # Errors
    /// As for [`Module::generator`].
    pub fn stream(&self, index: usize) -> Result<impl RowStream + Send + use<>> {
        Ok(self.held(self.nth(index)?)?.stream())
    }

    /// The images of the points under a generator, if there is one and it is held as a permutation.
    pub fn permutation(&self, index: usize) -> Option<&[usize]> {
        if let Generator::Permutation(images) = self.generators.get(index)? { Some(images) } else { None }
    }

    /// Checks that another module's generators correspond to this one's, as every operation on two modules does.
    ///
    /// # Errors
    /// If the fields or the numbers of generators differ.
    pub fn check_alike(&self, other: &Self) -> Result<()> {
        if (&self.field, self.count()) == (&other.field, other.count()) {
            return Ok(());
        }
        Err(Error::invalid(format!("a {self:?} and a {other:?} do not go together")))
    }

    fn nth(&self, index: usize) -> Result<&Generator> {
        let missing =
            || Error::invalid(format!("there is no generator {index} (from 0) among {}", self.count()));
        self.generators.get(index).ok_or_else(missing)
    }
}

/// The inner forms.
impl Module {
    /// The generators fit the dimension.
    pub(super) fn of(field: &Field, dimension: usize, generators: Vec<Generator>) -> Self {
        Self { field: field.clone(), dimension, generators }
    }

    /// The module over the same field that has what a function makes of each generator.
    pub(super) fn map(
        &self,
        dimension: usize,
        make: impl FnMut(&Generator) -> Result<Generator>,
    ) -> Result<Self> {
        Ok(Self::of(&self.field, dimension, self.generators.iter().map(make).collect::<Result<_>>()?))
    }

    /// The multiply-adds of one product of generators.
    pub(super) fn cube(&self) -> f64 {
        (self.dimension as f64).powi(3)
    }

    pub(super) fn dense(&self, generator: &Generator) -> Result<Matrix> {
        self.held(generator)?.into_dense()
    }

    fn held(&self, generator: &Generator) -> Result<Held> {
        match generator {
            Generator::Matrix(a) => Ok(Held::Dense(a.clone())),
            Generator::Permutation(images) => {
                let ones = images.iter().enumerate().map(|(point, &image)| (point, image, Natural::ONE));
                SparseMatrix::from_entries(&self.field, self.dimension, self.dimension, ones)
                    .map(Held::Sparse)
            }
        }
    }

    pub(crate) fn all_held(&self) -> Result<Vec<Held>> {
        self.generators.iter().map(|generator| self.held(generator)).collect()
    }

    /// The generators, ready to multiply rows by.
    pub(super) fn prepared(&self) -> Result<Vec<Prepared>> {
        let prepared = |generator: &Generator| match generator {
            Generator::Matrix(a) => Ok(Prepared::Plain(a.clone())),
            Generator::Permutation(images) => Ok(Prepared::Permutation(inverse(images)?, None)),
        };
        self.generators.iter().map(prepared).collect()
    }

    /// The module of the transposed generators. Its submodules are the annihilators of this one's.
    pub(super) fn transposed(&self, computation: &Computation) -> Result<Self> {
        self.map(self.dimension, |generator| match generator {
            Generator::Matrix(a) => computation.transpose(a).map(Generator::Matrix),
            Generator::Permutation(images) => Ok(Generator::Permutation(inverse(images)?.into())),
        })
    }

    /// Refuses rows that are not vectors of this module.
    pub(super) fn check_vectors(&self, rows: &Matrix) -> Result<()> {
        if (rows.field(), rows.cols()) == (&self.field, self.dimension) {
            return Ok(());
        }
        Err(Error::invalid(format!("the rows of {} are no vectors of a {self:?}", rows.shape())))
    }
}

impl Generator {
    fn read(computation: &Computation, source: &mut dyn RowStream) -> Result<Self> {
        let listing = Listing::of(source, |row| row + 1, |_| computation.poll())?;
        if let Listing::Whole(a) = &listing
            && let Some(images) = recognise(a.shape(), a.entries())?
        {
            computation.advance(a.rows() as u64)?;
            return Ok(Self::Permutation(images.into()));
        }
        load(computation, &mut *listing.followed_by(source), 1).map(Self::Matrix)
    }
}

/// The field and the side that all generators have. Each comes with its label, if it has one.
fn common_shape<'a>(
    generators: impl Iterator<Item = (Shape<'a>, Option<&'a str>)>,
) -> Result<(Field, usize)> {
    let generators = Vec::from_iter(generators);
    let (first, _) = generators.first().ok_or(Error::invalid("a module needs at least one generator"))?;
    let described = |index: usize| match generators[index] {
        (shape, Some(label)) => format!("{label} is {shape}"),
        (shape, None) => format!("generator {index} (from 0) is {shape}"),
    };
    for (index, (shape, _)) in generators.iter().enumerate() {
        if shape.rows != shape.cols {
            return Err(Error::invalid(format!("a generator must be square, but {}", described(index))));
        }
        if (shape.field, shape.rows) != (first.field, first.rows) {
            return Err(Error::invalid(format!("{}, but {}", described(0), described(index))));
        }
    }
    Ok((first.field.clone(), first.rows))
}

impl fmt::Debug for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, ending) = (self.count(), if self.count() == 1 { "" } else { "s" });
        write!(f, "module of dimension {} over {} with {count} generator{ending}", self.dimension, self.field)
    }
}
