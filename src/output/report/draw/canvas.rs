//! Shapes and text, in pixels from the top left.

use std::collections::HashSet;
use std::fmt::{self, Write};

use super::style::{INK, Mark, Pen, Style};
use crate::output::tables::Escaped;
use crate::text::spell::printable;

pub(crate) type Point = [f64; 2];

/// The most marks in one call; more could not be told apart.
const MOST_MARKS: usize = 1500;

#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Font {
    Small,
    Label,
    Title,
}

impl Font {
    /// A slight overestimate for Helvetica and Arial, since the reader's machine sets the text.
    pub(crate) fn width(self, text: &str) -> f64 {
        let ems = text.chars().map(|letter| match letter {
            'i' | 'j' | 'l' | 'f' | 't' | 'I' | ' ' | '.' | ',' | ':' | ';' | '/' | '|' | '\'' => 0.29,
            'r' | '(' | ')' | '[' | ']' | '-' => 0.35,
            'm' | 'w' | '%' => 0.87,
            'M' | 'W' | '@' | '…' | '\u{2e80}'.. => 1.02,
            'A'..='Z' | '&' => 0.74,
            ' '..='~' | '−' => 0.57,
            _ => 0.75,
        });
        ems.sum::<f64>() * self.size() * if self == Self::Title { 1.1 } else { 1.0 }
    }

    /// `text` on one line, cut to `width` pixels.
    pub(crate) fn fit(self, text: &str, width: f64) -> String {
        let mut letters = text.chars().count().min((width / 3.0) as usize).max(1);
        loop {
            let cut = printable(text, letters);
            if letters == 1 || self.width(&cut) <= width {
                return cut;
            }
            letters -= 1;
        }
    }

    fn size(self) -> f64 {
        if self == Self::Small { 11.0 } else { 12.0 }
    }
}

/// A length to a tenth of a pixel. Printing integers is several times as fast as printing floats.
struct Pixels(f64);

impl fmt::Display for Pixels {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tenths = (self.0 * 10.0).round() as i32;
        let (sign, size) = (if tenths < 0 { "-" } else { "" }, tenths.unsigned_abs());
        match size % 10 {
            0 => write!(formatter, "{sign}{}", size / 10),
            tenth => write!(formatter, "{sign}{}.{tenth}", size / 10),
        }
    }
}

/// Later shapes cover earlier ones.
#[derive(Default)]
pub(crate) struct Canvas {
    body: String,
}

impl Canvas {
    /// Text whose middle is level with `at`.
    pub(crate) fn text(&mut self, at: Point, anchor: Anchor, font: Font, text: &str) {
        _ = write!(self.body, "<text x=\"{}\" y=\"{}\"", Pixels(at[0]), Pixels(at[1] + 0.35 * font.size()));
        self.end_text(anchor, font, text);
    }

    /// The figure's title, which its PDF leaves to the caption.
    pub(super) fn title(&mut self, at: Point, text: &str) {
        let y = Pixels(at[1] + 0.35 * Font::Title.size());
        _ = write!(self.body, "<text class=\"title\" x=\"{}\" y=\"{y}\"", Pixels(at[0]));
        self.end_text(Anchor::Middle, Font::Title, text);
    }

    /// Text that reads upwards, centred on `at`.
    pub(crate) fn upright_text(&mut self, at: Point, font: Font, text: &str) {
        let (x, y) = (Pixels(at[0] + 0.35 * font.size()), Pixels(at[1]));
        _ = write!(self.body, "<text transform=\"translate({x} {y}) rotate(-90)\"");
        self.end_text(Anchor::Middle, font, text);
    }

    fn end_text(&mut self, anchor: Anchor, font: Font, text: &str) {
        self.body.push_str(match anchor {
            Anchor::Start => "",
            Anchor::Middle => " text-anchor=\"middle\"",
            Anchor::End => " text-anchor=\"end\"",
        });
        self.body.push_str(match font {
            Font::Small => "",
            Font::Label => " font-size=\"12\"",
            Font::Title => " font-size=\"12\" font-weight=\"bold\"",
        });
        _ = writeln!(self.body, ">{}</text>", Escaped(&printable(text, 200)));
    }

    pub(crate) fn line(&mut self, points: impl IntoIterator<Item = Point>, pen: Pen) {
        self.path(points);
        self.body.push_str("\" fill=\"none\"");
        self.stroke(pen);
    }

    pub(crate) fn fill(&mut self, points: impl IntoIterator<Item = Point>, colour: &str, opacity: f64) {
        self.path(points);
        _ = writeln!(self.body, "\" fill=\"{colour}\" fill-opacity=\"{opacity}\"/>");
    }

    pub(crate) fn rectangle(&mut self, corner: Point, size: Point, radius: f64, fill: &str, pen: Pen) {
        let [x, y, width, height] = [corner[0], corner[1], size[0], size[1]].map(Pixels);
        _ = write!(self.body, "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"");
        _ = write!(self.body, " rx=\"{radius}\" fill=\"{fill}\"");
        self.stroke(pen);
    }

    /// A mark at each point. Where marks crowd, some are dropped; one that stands alone never is.
    pub(crate) fn marks(&mut self, points: impl IntoIterator<Item = Point>, style: Style) {
        let points = thin(points.into_iter().collect(), MOST_MARKS);
        self.body.push_str("<path d=\"");
        for [x, y] in points {
            _ = write!(self.body, "M{} {}{}", Pixels(x), Pixels(y), style.mark.outline());
        }
        let colour = style.pen.colour;
        let (fill, opacity, width) = match style.mark {
            Mark::Star => ("#f0e442", 1.0, 1.0),
            Mark::Dot => ("none", 1.0, 2.0),
            _ => (colour, 0.25, 0.9),
        };
        _ = write!(self.body, "\" fill=\"{fill}\" fill-opacity=\"{opacity}\" stroke-linecap=\"round\"");
        self.stroke(Pen::solid(colour, width));
    }

    /// Opens a path element and leaves its `d` attribute open.
    fn path(&mut self, points: impl IntoIterator<Item = Point>) {
        self.body.push_str("<path d=\"");
        let mut last: Option<Point> = None;
        for [x, y] in points {
            _ = match last.replace([x, y]) {
                None => write!(self.body, "M{} {}", Pixels(x), Pixels(y)),
                Some(last) if last[0] == x => write!(self.body, "V{}", Pixels(y)),
                Some(last) if last[1] == y => write!(self.body, "H{}", Pixels(x)),
                Some(_) => write!(self.body, "L{} {}", Pixels(x), Pixels(y)),
            };
        }
    }

    /// Closes the open element.
    fn stroke(&mut self, pen: Pen) {
        _ = write!(self.body, " stroke=\"{}\" stroke-width=\"{}\"", pen.colour, Pixels(pen.width));
        if !pen.dash.is_empty() {
            _ = write!(self.body, " stroke-dasharray=\"{}\"", pen.dash);
        }
        if pen.opacity < 1.0 {
            _ = write!(self.body, " stroke-opacity=\"{}\"", pen.opacity);
        }
        self.body.push_str("/>\n");
    }

    /// The whole SVG document. `title` is what a screen reader says.
    pub(crate) fn finish(self, size: Point, title: &str) -> String {
        let [width, height] = size.map(f64::ceil);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"11\" fill=\"{INK}\" stroke-linejoin=\"round\">\n<title>{}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{}</svg>\n",
            Escaped(&printable(title, 200)),
            self.body
        )
    }
}

/// The first point in each cell of a grid that starts at a pixel and grows until `most` are left.
fn thin(mut points: Vec<Point>, most: usize) -> Vec<Point> {
    let mut cell = 1.0;
    loop {
        let mut taken = HashSet::new();
        points.retain(|point| taken.insert(point.map(|pixels| (pixels / cell) as i32)));
        if points.len() <= most {
            return points;
        }
        cell *= 1.5;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_an_outlier() {
        let crowd = (0..10_000).map(|index| [f64::from(index % 100), f64::from(index / 100)]);
        let kept = thin(crowd.chain([[300.0, 300.0]]).collect(), 200);
        assert!((50..=200).contains(&kept.len()) && kept.contains(&[300.0, 300.0]));
    }

    #[test]
    fn lengths_are_rounded_to_tenths() {
        assert_eq!([1.26, -0.44, 2.97, -0.01].map(|it| Pixels(it).to_string()), ["1.3", "-0.4", "3", "0"]);
    }
}
