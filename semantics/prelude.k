// What every definition can import without a `requires`.
requires "kast.k"
requires "domains.k"
