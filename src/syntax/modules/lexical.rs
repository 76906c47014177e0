//! Puts the regexes of `syntax lexical` in place of their names.

use rustc_hash::FxHashMap;

/// Bound a regex whose names each use the next several times, and the recursion over names.
const LONGEST: usize = 1 << 20;
const DEEPEST: usize = 200;

/// A regex with each `{Name}` replaced, or else the reason why it cannot be.
pub(super) fn expand(regex: &str, named: &FxHashMap<String, String>) -> Result<String, String> {
    let mut expanded = String::new();
    write(regex, named, &mut Vec::new(), &mut expanded)?;
    Ok(expanded)
}

fn write<'a>(
    regex: &'a str,
    named: &'a FxHashMap<String, String>,
    open: &mut Vec<&'a str>,
    out: &mut String,
) -> Result<(), String> {
    let (mut letters, mut in_class) = (regex.chars(), false);
    while let Some(letter) = letters.next() {
        let is_name = |name: &str| name.starts_with(|c: char| c.is_ascii_uppercase() || c == '#');
        match (letter, letters.as_str()) {
            ('\\', _) => out.extend([letter].into_iter().chain(letters.next())),
            ('{', rest) if !in_class && is_name(rest) => {
                let (name, rest) = rest.split_once('}').ok_or("a `{` in the regex has no `}`")?;
                let part = named.get(name).ok_or_else(|| {
                    format!("the regex uses {{{name}}}, but there is no `syntax lexical {name}`")
                })?;
                if open.contains(&name) {
                    return Err(format!("the lexical name {name} is defined by itself"));
                } else if open.len() == DEEPEST || out.len() > LONGEST {
                    return Err("the regex is too large once its names are replaced".into());
                }
                open.push(name);
                out.push('(');
                write(part, named, open, out)?;
                out.push(')');
                open.pop();
                letters = rest.chars();
            }
            _ => {
                in_class = letter == '[' || (in_class && letter != ']');
                out.push(letter);
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_name_outside_a_class_is_replaced() {
        let named = [("D", "[0-9]"), ("N", "{D}+"), ("A", "a{B}"), ("B", "{A}")];
        let named = named.into_iter().map(|(name, regex)| (name.into(), regex.into())).collect();
        assert_eq!(expand(r"{N}{2}[{D}]\{D}", &named).unwrap(), r"(([0-9])+){2}[{D}]\{D}");
        assert_eq!(expand("{A}", &named).unwrap_err(), "the lexical name A is defined by itself");
    }
}
