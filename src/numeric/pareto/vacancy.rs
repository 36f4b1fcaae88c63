//! Cuts the region that no point dominates into boxes.
//!
//! There is one for each local upper bound, after Lacour, Klamroth and Fonseca (2017), Computers and
//! Operations Research 79: `N + 1` for two objectives, at most `2N + 1` for three.

/// `ranks` has a row for each point: its places from 1 along the `axes`, no two alike in any one. Gives rows
/// of `axes` intervals, in which 0 stands for minus infinity and `limit` for the reference point.
pub(crate) fn vacant_boxes(ranks: &[u16], axes: usize, limit: u16) -> Vec<[u16; 2]> {
    // A bound is `axes` rows: the k-th is the point that stops it along axis k.
    let size = axes * axes;
    let mut bounds: Vec<u16> = (0..size).map(|cell| if cell % (axes + 1) == 0 { limit } else { 0 }).collect();
    let mut next = Vec::new();
    for point in ranks.chunks_exact(axes) {
        next.clear();
        for bound in bounds.chunks_exact(size) {
            if (0..axes).any(|axis| point[axis] > bound[axis * axes + axis]) {
                next.extend_from_slice(bound);
                continue;
            }
            for axis in 0..axes {
                if (0..axes).all(|other| other == axis || bound[other * axes + axis] < point[axis]) {
                    let start = next.len() + axis * axes;
                    next.extend_from_slice(bound);
                    next[start..][..axes].copy_from_slice(point);
                }
            }
        }
        std::mem::swap(&mut bounds, &mut next);
    }
    let interval = |bound: &[u16], axis: usize| {
        [(0..axis).map(|other| bound[other * axes + axis]).max().unwrap_or(0), bound[axis * axes + axis]]
    };
    bounds.chunks_exact(size).flat_map(|bound| (0..axes).map(move |axis| interval(bound, axis))).collect()
}
