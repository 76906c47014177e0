//! The order in which krun lists the entries of a map or a set.

use std::cmp::Ordering;

/// Compares texts run by run, where a run is all digits or has none. Two runs of digits go by
/// length and then by value, so `2` comes before `10`; any other pair goes by bytes.
pub fn natural_order(left: &str, right: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = &[u8]> {
        text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
    }
    let compare = |(left, right): (&[u8], &[u8])| {
        if left[0].is_ascii_digit() && right[0].is_ascii_digit() {
            (left.len(), left).cmp(&(right.len(), right))
        } else {
            left.cmp(right)
        }
    };
    let difference = runs(left).zip(runs(right)).map(compare).find(|order| order.is_ne());
    difference.unwrap_or(left.len().cmp(&right.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_go_by_value_and_letters_by_byte() {
        let mut texts = ["a", "i32", "10 |-> a", "Z", "i8", "2 |-> a", "i"];
        texts.sort_by(|left, right| natural_order(left, right));
        assert_eq!(texts, ["2 |-> a", "10 |-> a", "Z", "a", "i", "i8", "i32"]);
    }
}
