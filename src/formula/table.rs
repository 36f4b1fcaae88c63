//! Arrays that are read at indices which differ from point to point.

use std::sync::Arc;

use super::operation::Operand;
use crate::numeric::simd::ROUNDER;

/// The first index and the length of each dimension. The second runs fastest.
pub(crate) type Axes = [(f64, usize); 2];

/// Its last cell is NaN, for indices that lead to no other.
#[derive(Clone)]
pub(crate) struct Table<Place = Operand> {
    axes: [(f64, f64); 2],
    pub(super) cells: Cells<Place>,
}

#[derive(Clone)]
pub(super) enum Cells<Place> {
    Constants(Arc<[f64]>),
    Places(Vec<Place>),
}

impl Table {
    pub(crate) fn new(axes: Axes, mut cells: Vec<Operand>) -> Self {
        debug_assert_eq!(cells.len(), axes[0].1 * axes[1].1);
        cells.push(Operand::Constant(f64::NAN));
        let constant = |cell: &Operand| if let Operand::Constant(value) = cell { Some(*value) } else { None };
        let constants = cells.iter().map(constant).collect::<Option<Arc<[f64]>>>();
        Self {
            axes: axes.map(|(first, length)| (first, length as f64)),
            cells: constants.map_or(Cells::Places(cells), Cells::Constants),
        }
    }

    /// The cells, unless all are constants.
    pub(super) fn operands(&self) -> &[Operand] {
        if let Cells::Places(places) = &self.cells { places } else { &[] }
    }

    pub(super) fn cell(&self, row: f64, column: f64) -> Operand {
        match &self.cells {
            Cells::Constants(values) => Operand::Constant(values[self.offset(row, column)]),
            Cells::Places(places) => places[self.offset(row, column)],
        }
    }

    /// The same table, with each operand where `place` puts it.
    pub(super) fn placed<Place>(&self, place: impl FnMut(Operand) -> Place) -> Table<Place> {
        let cells = match &self.cells {
            Cells::Constants(values) => Cells::Constants(values.clone()),
            Cells::Places(places) => Cells::Places(places.iter().copied().map(place).collect()),
        };
        Table { axes: self.axes, cells }
    }
}

impl<Place> Table<Place> {
    /// Free of branches and of casts, so that a loop over lanes widens.
    #[inline(always)]
    pub(super) fn offset(&self, row: f64, column: f64) -> usize {
        let [(first_row, rows), (first_column, columns)] = self.axes;
        let is_whole = |index: f64| (index + ROUNDER) - ROUNDER == index;
        let (down, across) = (row - first_row, column - first_column);
        let is_inside = (down >= 0.0) & (down < rows) & (across >= 0.0) & (across < columns);
        let is_cell = is_inside & is_whole(row) & is_whole(column);
        let offset = if is_cell { down * columns + across } else { rows * columns };
        (offset + ROUNDER).to_bits() as u32 as usize
    }
}

impl Table<u32> {
    /// The cell at each lane's indices, from that lane of `registers`.
    #[inline(always)]
    pub(super) fn read<const WIDTH: usize>(
        &self,
        rows: &[f64; WIDTH],
        columns: &[f64; WIDTH],
        registers: impl Fn(usize, usize) -> f64,
    ) -> [f64; WIDTH] {
        let (mut offsets, mut values) = ([0; WIDTH], [0.0; WIDTH]);
        for lane in 0..WIDTH {
            offsets[lane] = self.offset(rows[lane], columns[lane]);
        }
        match &self.cells {
            Cells::Constants(cells) => (0..WIDTH).for_each(|lane| values[lane] = cells[offsets[lane]]),
            Cells::Places(cells) => {
                (0..WIDTH).for_each(|lane| values[lane] = registers(cells[offsets[lane]] as usize, lane));
            }
        }
        values
    }
}
