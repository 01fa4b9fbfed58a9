//! The relations of one stage, and how far a linear map is from meeting them.
//!
//! A relation says that a generator takes one of the stage's vectors to some combination of the vectors so far.
//! A homomorphism keeps that true for their images.

use std::ops::Range;

use crate::{
    Matrix, Result,
    arithmetic::Prepared,
    base::fallible::{try_collect, try_push},
    call::Computation,
    matrix::Rng,
};

pub(super) struct Relations {
    sources: Vec<Sources>,
    /// For each relation, minus its combination: of the vectors before the stage, and of those in it.
    of_earlier: Matrix,
    of_own: Matrix,
}

/// The vectors that one generator is applied to.
struct Sources {
    generator: usize,
    /// Among those of the stage.
    vectors: Vec<usize>,
    /// In a sketch, the combinations of them that stand in their place.
    mixture: Option<Matrix>,
}

impl Sources {
    fn count(&self) -> usize {
        self.mixture.as_ref().map_or(self.vectors.len(), Matrix::rows)
    }

    /// Those rows, where the stage's vectors have some images.
    fn among(&self, computation: &Computation, images: &Matrix) -> Result<Matrix> {
        mixed(computation, self.mixture.as_ref(), computation.select_rows(images, &self.vectors)?)
    }
}

fn mixed(computation: &Computation, mixture: Option<&Matrix>, rows: Matrix) -> Result<Matrix> {
    mixture.map_or_else(|| Ok(rows.clone()), |mixture| computation.product(mixture, &rows))
}

impl Relations {
    /// Each generator comes with some vectors, rising, and the coordinates of their images.
    pub fn of_stage(
        computation: &Computation,
        of_generators: &[(Vec<usize>, Matrix)],
        stage: Range<usize>,
    ) -> Result<Self> {
        let (mut sources, mut parts) = (Vec::new(), Vec::new());
        for (generator, (vectors, images)) in of_generators.iter().enumerate() {
            let [start, end] =
                [stage.start, stage.end].map(|bound| vectors.partition_point(|&own| own < bound));
            let vectors = try_collect(vectors[start..end].iter().map(|vector| vector - stage.start))?;
            try_push(&mut sources, Sources { generator, vectors, mixture: None })?;
            try_push(&mut parts, images.row_range(start..end))?;
        }
        let (field, cpu) = (parts[0].field(), computation.cpu);
        let all = computation.stack(field, parts[0].cols(), &parts)?.negated(cpu)?;
        Ok(Self {
            sources,
            of_earlier: all.col_range(cpu, 0..stage.start)?,
            of_own: all.col_range(cpu, stage)?,
        })
    }

    pub fn count(&self) -> usize {
        self.of_own.rows()
    }

    /// So many random combinations for each generator, unless none has more relations than that.
    pub fn sketch(&self, computation: &Computation, most: usize, rng: &mut Rng) -> Result<Option<Self>> {
        if self.sources.iter().all(|sources| sources.count() <= most) {
            return Ok(None);
        }
        let field = self.of_own.field();
        let mut sources = Vec::new();
        for all in &self.sources {
            let mixture = (all.count() > most).then(|| rng.matrix(field, most, all.count())).transpose()?;
            try_push(
                &mut sources,
                Sources { vectors: try_collect(all.vectors.iter().copied())?, mixture, ..*all },
            )?;
        }
        let sketched = |rows: &Matrix| {
            let (mut parts, mut first) = (Vec::new(), 0);
            for Sources { vectors, mixture, .. } in &sources {
                parts.push(mixed(
                    computation,
                    mixture.as_ref(),
                    rows.row_range(first..first + vectors.len()),
                )?);
                first += vectors.len();
            }
            computation.stack(field, rows.cols(), &parts)
        };
        let (of_earlier, of_own) = (sketched(&self.of_earlier)?, sketched(&self.of_own)?);
        Ok(Some(Self { sources, of_earlier, of_own }))
    }

    /// The *defects* of maps that are zero before the stage, and give its vectors these images. A defect has a row for
    /// each relation, which is zero if that is met.
    pub fn defects(
        &self,
        computation: &Computation,
        target: &[Prepared],
        maps: &[Matrix],
    ) -> Result<Vec<Matrix>> {
        let Some(first) = maps.first() else { return Ok(Vec::new()) };
        let (field, cols) = (first.field(), first.cols());
        let mut moved = Vec::new();
        for sources in &self.sources {
            let rows =
                maps.iter().map(|images| sources.among(computation, images)).collect::<Result<Vec<_>>>()?;
            moved.push(
                computation
                    .product_by(&computation.stack(field, cols, &rows)?, &target[sources.generator])?,
            );
        }
        let defect = |(index, images): (usize, &Matrix)| {
            let own = |(sources, all): (&Sources, &Matrix)| {
                all.row_range(index * sources.count()..(index + 1) * sources.count())
            };
            let parts = Vec::from_iter(self.sources.iter().zip(&moved).map(own));
            computation.add_product(computation.stack(field, cols, &parts)?, &self.of_own, images)
        };
        maps.iter().enumerate().map(defect).collect()
    }

    /// The defect of a map with a row for each vector so far, unless it is plainly zero.
    pub fn defect(
        &self,
        computation: &Computation,
        target: &[Prepared],
        map: &Matrix,
    ) -> Result<Option<Matrix>> {
        let first = self.of_earlier.cols();
        let (earlier, own) = (map.row_range(0..first), map.row_range(first..first + self.of_own.cols()));
        let of_own = if own.is_zero() { None } else { self.defects(computation, target, &[own])?.pop() };
        if self.of_earlier.is_zero() || earlier.is_zero() {
            return Ok(of_own);
        }
        match of_own {
            Some(of_own) => computation.add_product(of_own, &self.of_earlier, &earlier).map(Some),
            None => computation.product(&self.of_earlier, &earlier).map(Some),
        }
    }
}
