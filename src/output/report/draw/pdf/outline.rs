//! The commands of an SVG path, as those of a PDF.

use pdf_writer::Content;

/// How far along its tangent a quarter circle's control point lies, in radii.
const KAPPA: f32 = 0.552_284_8;

/// `None` where it meets what a canvas does not write.
pub(super) fn trace(content: &mut Content, mut path: &str) -> Option<()> {
    let ([mut x, mut y], mut command) = ([0.0_f32; 2], 'M');
    while let Some(first) = path.chars().next() {
        if first.is_ascii_alphabetic() {
            (command, path) = (first, &path[1..]);
        }
        let [from_x, from_y] = if command.is_ascii_lowercase() { [x, y] } else { [0.0; 2] };
        match command.to_ascii_lowercase() {
            'z' if first == command => {
                content.close_path();
                continue;
            }
            'h' => x = from_x + number(&mut path)?,
            'v' => y = from_y + number(&mut path)?,
            'm' | 'l' => [x, y] = [from_x + number(&mut path)?, from_y + number(&mut path)?],
            // Only ever half of a round mark, from one side to the other.
            'a' => {
                (0..3).try_for_each(|_| number(&mut path).map(drop))?;
                path = path.trim_start().get(2..)?;
                let radius = number(&mut path)? / 2.0;
                let (middle, end, bend) = (x + radius, x + 2.0 * radius, KAPPA * radius);
                content.cubic_to(x, y + bend, middle - bend, y + radius, middle, y + radius);
                content.cubic_to(middle + bend, y + radius, end, y + bend, end, y);
                x = number(&mut path).map(|_| end)?;
                continue;
            }
            _ => return None,
        }
        // Sums of tenths would be spelt with all the digits of their rounding errors.
        [x, y] = [x, y].map(|length| (length * 10.0).round() / 10.0);
        if command.eq_ignore_ascii_case(&'m') {
            content.move_to(x, y)
        } else {
            content.line_to(x, y)
        };
    }
    Some(())
}

/// A sign or a second point starts the next number.
fn number(path: &mut &str) -> Option<f32> {
    let (text, mut points) = (path.trim_start(), 0);
    let ends = |&(place, letter): &(usize, char)| {
        points += usize::from(letter == '.');
        !(letter.is_ascii_digit() || letter == '.' && points == 1 || letter == '-' && place == 0)
    };
    let (number, rest) = text.split_at(text.char_indices().find(ends).map_or(text.len(), |it| it.0));
    *path = rest;
    number.parse().ok()
}
