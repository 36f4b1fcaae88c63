//! Three objectives in a box, seen from above the corner where the first two are greatest.

use super::{Layer, spread};
use crate::output::report::draw::{Anchor, Chart, Font, INK, Key, Mark, Pen, Point, Scale};

/// How far a unit of the first two axes goes across and down the page, and one of the third goes up.
const ACROSS: f64 = 125.0;
const DOWN: f64 = 52.0;
const UP: f64 = 140.0;
const MIDDLE: f64 = 200.0;
const REFERENCE_POINTS: usize = 600;

/// An orthographic projection of a point of the unit cube.
fn place([x, y, z]: [f64; 3]) -> Point {
    [MIDDLE + (y - x) * ACROSS, Chart::TOP + 4.0 + (1.0 - z) * UP + (x + y) * DOWN]
}

pub(super) fn solid(layers: &[Layer<'_>], scales: &[Scale], labels: &[String]) -> Chart {
    let mut chart = Chart::new([Chart::WIDTH, place([1.0, 1.0, 0.0])[1] + 24.0]);
    let (grid, edge) = (Pen::solid("#e0e0e0", 0.6), Pen::solid(INK, 0.8));
    // Each axis's edge, where it starts; the path of a grid line from there over two walls; and its labels' side.
    let axes = [
        ([[0.0, 1.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 1.0]], [1.0, 0.5], Anchor::Start),
        ([[1.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 1.0]], [-1.0, 0.5], Anchor::End),
        ([[1.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [-1.0, 0.0], Anchor::End),
    ];
    let canvas = &mut chart.canvas;
    for (axis, (path, [right, down], anchor)) in axes.into_iter().enumerate() {
        let at = |fraction: f64| {
            path.map(|corner| place(std::array::from_fn(|it| if it == axis { fraction } else { corner[it] })))
        };
        let ticks = scales[axis].ticks(4);
        for (fraction, text) in &ticks {
            let [x, y] = at(*fraction)[0];
            canvas.line(at(*fraction), grid);
            canvas.line([[x, y], [x + 4.0 * right, y + 4.0 * down]], edge);
            canvas.text([x + 6.0 * right, y + 18.0 * down], anchor, Font::Small, text);
        }
        [0.0, 1.0].into_iter().for_each(|end| canvas.line(at(end), Pen::solid("#b0b0b0", 0.6)));
        canvas.line([at(0.0)[0], at(1.0)[0]], edge);
        let ([x, y], label) = (at(0.5)[0], Font::Label.fit(&labels[axis], 95.0));
        match axis {
            2 => canvas.upright_text([10.0, y], Font::Label, &label),
            _ => canvas.text([x + 18.0 * right, y + 34.0], anchor, Font::Label, &label),
        }
    }
    for layer in layers {
        let rows =
            spread(&layer.rows, if layer.style.mark == Mark::Dot { REFERENCE_POINTS } else { usize::MAX });
        let scaled = rows.iter().map(|row| [0, 1, 2].map(|axis| scales[axis].fraction(row[axis])));
        chart.canvas.marks(scaled.map(place), layer.style);
        chart.key(Key::Marks(layer.style), &layer.label);
    }
    chart
}
