//! Draws the badge: a count in white on a red disc.

pub(super) const SIDE: usize = 32;

/// The digits and a plus sign, each 3 dots wide and 5 high, row by row from the highest bit.
const GLYPHS: [u16; 11] = [
    0b111_101_101_101_111,
    0b010_110_010_010_111,
    0b111_001_111_100_111,
    0b111_001_111_001_111,
    0b101_101_111_001_001,
    0b111_100_111_001_111,
    0b111_100_111_101_111,
    0b111_001_001_001_001,
    0b111_101_111_101_111,
    0b111_101_111_001_111,
    0b000_010_111_010_000,
];

/// Returns blue, green, red and alpha for each pixel. A count above 99 is drawn as a plus sign.
pub(super) fn draw(count: u32) -> Vec<u8> {
    let glyphs = match count as usize {
        count @ ..10 => vec![GLYPHS[count]],
        count @ ..100 => vec![GLYPHS[count / 10], GLYPHS[count % 10]],
        _ => vec![GLYPHS[10]],
    };
    let dot = if glyphs.len() == 1 { 4 } else { 3 };
    let (left, top) = ((SIDE - (glyphs.len() * 4 - 1) * dot) / 2, (SIDE - 5 * dot) / 2);
    let is_text = |x: usize, y: usize| {
        let (column, row) = (x.checked_sub(left)? / dot, y.checked_sub(top)? / dot);
        let glyph = glyphs.get(column / 4).filter(|_| column % 4 < 3 && row < 5)?;
        Some(glyph >> (14 - row * 3 - column % 4) & 1 == 1)
    };
    let from_middle = |at: usize| (2 * at + 1).abs_diff(SIDE).pow(2);
    let pixel = |at: usize| match (at % SIDE, at / SIDE) {
        (x, y) if is_text(x, y) == Some(true) => [255; 4],
        (x, y) if from_middle(x) + from_middle(y) <= SIDE.pow(2) => [28, 43, 196, 255],
        _ => [0; 4],
    };
    (0..SIDE * SIDE).flat_map(pixel).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn each_count_up_to_99_has_an_image_of_its_own_inside_the_disc() {
        let images = HashSet::<Vec<u8>>::from_iter((1..300).map(draw));
        assert_eq!(images.len(), 100);
        let outline = |image: &[u8]| Vec::from_iter(image.iter().skip(3).step_by(4).copied());
        assert!(images.iter().all(|image| outline(image) == outline(&draw(1))));
    }
}
