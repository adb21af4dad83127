//! ISO 10303-11 and its mapping to Part 21, clause by clause.

mod domains;
mod expressions;
mod part21;
mod refusals;
