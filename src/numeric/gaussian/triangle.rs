//! The inverse of a Cholesky factor. Its products are plain loops, since nalgebra's differ between processors.

use crate::numeric::factor::Factor;
use crate::numeric::matrix::Matrix;
use crate::numeric::simd::vectorised;

/// Columns that are summed together, in registers.
const LANES: usize = 16;

/// `W`, lower triangular, for which `W K W'` is the identity.
pub(super) struct Triangle {
    lower: Matrix,
    transposed: Matrix,
}

impl Triangle {
    /// For the symmetric `kernel`, with room for `spare` more rows. `None` if it won't factor.
    pub(super) fn of(kernel: &Matrix, spare: usize) -> Option<Self> {
        let size = kernel.len();
        let factor = Factor::of(size, kernel.values())?;
        let width = (size + spare).next_multiple_of(LANES);
        let mut triangle = Self { lower: Matrix::new(width), transposed: Matrix::new(width) };
        let (mut row, mut work) = (Vec::new(), Vec::new());
        for last in 0..size {
            row.clear();
            row.extend((0..last).map(|column| factor.column(column)[last]));
            triangle.push(&row, factor.column(last)[last], &mut work);
        }
        let is_sound = triangle.diagonal().all(f64::is_finite);
        is_sound.then_some(triangle)
    }

    pub(super) fn is_full(&self) -> bool {
        self.lower.len() == self.lower.cols()
    }

    /// Follows a further `row` of the factor, which ends in `pivot`.
    pub(super) fn push(&mut self, row: &[f64], pivot: f64, work: &mut Vec<f64>) {
        let last = self.lower.len();
        self.transposed_times(row, 0, work);
        work.push(-1.0);
        self.lower.resize(last + 1);
        self.transposed.resize(last + 1);
        let scale = -1.0 / pivot;
        for ((own, mirrored), value) in
            self.lower.row_mut(last).iter_mut().zip(self.transposed.rows_mut()).zip(work)
        {
            (*own, mirrored[last]) = (scale * *value, scale * *value);
        }
    }

    pub(super) fn diagonal(&self) -> impl Iterator<Item = f64> {
        self.lower.rows().enumerate().map(|(place, row)| row[place])
    }

    /// `W vector`
    pub(super) fn times(&self, vector: &[f64], product: &mut Vec<f64>) {
        combine(&self.transposed, vector, |column| 0..vector.len().min(column + LANES), product);
    }

    /// `W' vector`, for one that is zero before `first`.
    pub(super) fn transposed_times(&self, vector: &[f64], first: usize, product: &mut Vec<f64>) {
        combine(&self.lower, vector, |column| column.max(first)..vector.len(), product);
    }

    /// `K^-1 vector`
    pub(super) fn solve(&self, vector: &[f64]) -> Vec<f64> {
        let (mut half, mut whole) = (Vec::new(), Vec::new());
        self.times(vector, &mut half);
        self.transposed_times(&half, 0, &mut whole);
        whole
    }

    /// A row of `K^-1`.
    pub(super) fn inverse_row(&self, row: usize, values: &mut Vec<f64>) {
        self.transposed_times(&self.transposed.row(row)[..self.lower.len()], row, values);
    }
}

/// Sums the rows of `matrix` by `weights`. `rows` are those that are not zero in a column and the next few.
#[inline(always)]
fn combine(
    matrix: &Matrix,
    weights: &[f64],
    rows: impl Fn(usize) -> std::ops::Range<usize>,
    sum: &mut Vec<f64>,
) {
    sum.clear();
    vectorised(
        #[inline(always)]
        || {
            for column in (0..weights.len()).step_by(LANES) {
                let (mut lanes, rows) = ([0.0; LANES], rows(column));
                let cells = matrix.values()[rows.start * matrix.cols() + column..].as_chunks::<LANES>().0;
                for (weight, cells) in weights[rows].iter().zip(cells.iter().step_by(matrix.cols() / LANES)) {
                    for lane in 0..LANES {
                        lanes[lane] += weight * cells[lane];
                    }
                }
                sum.extend_from_slice(&lanes);
            }
        },
    );
    sum.truncate(weights.len());
}
