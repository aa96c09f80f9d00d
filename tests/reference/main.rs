//! Known values: closed forms, or mpmath at 32 digits or more.

#![allow(mixed_script_confusables, reason = "one spelling uses π")]

#[path = "../common/mod.rs"]
mod common;
mod estimates;

#[rustfmt::skip]
mod cauchy;
#[rustfmt::skip]
mod field;
#[rustfmt::skip]
mod hadamard;
#[rustfmt::skip]
mod hard;
#[rustfmt::skip]
mod pieces;
#[rustfmt::skip]
mod rules;
#[rustfmt::skip]
mod smooth;
#[rustfmt::skip]
mod substitution;
#[rustfmt::skip]
mod tails;
#[rustfmt::skip]
mod typing;
