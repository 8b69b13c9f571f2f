//! The product as its users meet it. One binary, so that it links once and slow runs are shared.

mod bad_input;
mod check;
mod command;
#[cfg(unix)]
mod docs;
mod golden;
mod identities;
mod markup;
mod open_questions;
mod rates;
mod reference_values;
mod reproduce;
mod small_solver;
mod study;
mod theorems;
