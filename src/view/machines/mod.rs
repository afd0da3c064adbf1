//! How each machine shows itself.

mod expression;
mod expression_cps;
mod expression_words;
mod microjava;
mod microjava_words;
mod stack;
