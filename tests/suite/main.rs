//! The product as its users meet it. One binary, so that it links once and slow runs are shared.

mod asymptotics;
mod bad_input;
mod certified;
mod check;
mod command;
mod data;
mod diagnosis;
#[cfg(unix)]
mod docs;
mod equations;
mod exact;
mod formulas;
mod golden;
mod identities;
#[cfg(unix)]
mod layout;
mod markup;
mod narrow_features;
mod open_questions;
mod output;
mod plane;
mod plane_equations;
mod rates;
mod reference_values;
mod reproduce;
mod rhs;
mod schemes;
mod small_solver;
mod solution_files;
mod study;
mod tables;
mod terminal;
mod theorems;
mod usual_step;
mod verdicts;
