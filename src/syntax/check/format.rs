//! `format` and `colors` must fit their production.

use crate::syntax::findings::Findings;
use crate::syntax::grammar::{Builds, Production};
use crate::term::Item;

pub(super) fn check(production: &Production, findings: &mut Findings) {
    if let Err(fault) = fits(production) {
        findings.error(production.span, fault);
    }
}

fn fits(production: &Production) -> Result<(), String> {
    let items = &production.items;
    let has_regex = items.iter().any(|item| matches!(item, Item::Regex(_)));
    let coloured = match production.attributes.get("format") {
        Some(format) => colour_escapes(format, items)?,
        None if has_regex && production.builds != Builds::Token => {
            return Err("a production with a regex needs `token`, or a `format` to print it".into());
        }
        None => 0,
    };
    let terminals = items.iter().filter(|item| !matches!(item, Item::NonTerminal(..))).count();
    let (wanted, colours) = (coloured + terminals, production.attributes.get("colors"));
    match colours.map(|colours| colours.split(',').count()) {
        Some(given) if given != wanted => Err(format!(
            "`colors` needs {wanted}, one for each terminal and each `%c`, but has {given}"
        )),
        _ => Ok(()),
    }
}

/// How many `%c` a format has, if all its escapes are sound.
fn colour_escapes(mut format: &str, items: &[Item]) -> Result<usize, String> {
    let mut count = 0;
    while let Some((_, rest)) = format.split_once('%') {
        format = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let number = &rest[..rest.len() - format.len()];
        if number.is_empty() {
            let mut letters = rest.chars();
            count += usize::from(letters.next().ok_or("the format ends in a lone `%`")? == 'c');
            format = letters.as_str();
            continue;
        }
        match number.parse::<usize>().ok().and_then(|place| items.get(place.checked_sub(1)?)) {
            None => return Err(format!("the format has %{number}, not %1 to %{}", items.len())),
            Some(Item::Regex(_)) => return Err(format!("%{number} is a regex, so it has no text")),
            Some(_) => {}
        }
    }
    Ok(count)
}
