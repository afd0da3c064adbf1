//! How each machine shows itself.

mod expression;
mod expression_cps;
mod expression_terms;
mod expression_words;
mod microjava;
mod microjava_words;
mod stack;
