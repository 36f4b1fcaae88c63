//! Text in the fonts that every PDF reader has.

use encoding_rs::WINDOWS_1252;
use pdf_writer::{Content, Name, Str};

use super::Element;

pub(super) const SYMBOL: Name = Name(b"Symbol");
pub(super) const FONTS: [Name; 3] = [Name(b"Helvetica"), Name(b"Helvetica-Bold"), SYMBOL];

/// Of Helvetica from the space to the tilde, in thousandths of its size.
#[rustfmt::skip]
const WIDTHS: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556, 556, 556, 556,
    556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667,
    556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556, 333, 556,
    556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722,
    500, 500, 500, 334, 260, 334, 584,
];
/// Where Symbol has α to ω, and in upper case Α to Ω.
const GREEK: &[u8; 25] = b"abgdezhqiklmnxoprVstufcyw";

/// Whether it is in Symbol, and its code. A letter that neither font has becomes `?`.
fn glyph(letter: char) -> (bool, u8) {
    match letter {
        ' '..='~' => (false, letter as u8),
        '−' => (false, 0x96),
        '∞' => (true, 165),
        'α'..='ω' => (true, GREEK[letter as usize - 'α' as usize]),
        'Α'..='Ω' => (true, GREEK[letter as usize - 'Α' as usize].to_ascii_uppercase()),
        _ => match WINDOWS_1252.encode(letter.encode_utf8(&mut [0; 4])) {
            (code, _, false) => (false, code[0]),
            _ => (false, b'?'),
        },
    }
}

pub(super) fn set(content: &mut Content, element: &Element) {
    let escaped = element.0.split(['<', '>']).nth(2).unwrap_or("");
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'"), ("&amp;", "&")];
    let text =
        entities.iter().fold(escaped.to_owned(), |text, (entity, letter)| text.replace(entity, letter));
    let glyphs: Vec<(bool, u8)> = text.chars().map(glyph).collect();
    let (size, is_bold) = (element.number("font-size").unwrap_or(11.0), element.get("font-weight").is_some());
    let widths = glyphs
        .iter()
        .map(|&(_, code)| WIDTHS.get(usize::from(code).wrapping_sub(32)).map_or(556, |&it| u32::from(it)));
    let width = widths.sum::<u32>() as f32 / 1000.0 * size * if is_bold { 1.07 } else { 1.0 };
    let lead = match element.get("text-anchor") {
        Some("middle") => width / 2.0,
        Some(_) => width,
        None => 0.0,
    };
    // The only transform is that of text which reads upwards.
    let turned = element
        .get("transform")
        .map(|it| it.split(['(', ' ', ')']).filter_map(|it| it.parse().ok()).collect::<Vec<f32>>());
    let [x, y] = ["x", "y"].map(|it| element.number(it).unwrap_or(0.0));
    content.begin_text().set_text_matrix(match turned.as_deref() {
        Some(&[x, y, ..]) => [0.0, -1.0, -1.0, 0.0, x, y + lead],
        _ => [1.0, 0.0, 0.0, -1.0, x - lead, y],
    });
    for run in glyphs.chunk_by(|a, b| a.0 == b.0) {
        let font = if run[0].0 { SYMBOL } else { FONTS[usize::from(is_bold)] };
        content.set_font(font, size).show(Str(&run.iter().map(|it| it.1).collect::<Vec<u8>>()));
    }
    content.end_text();
}
