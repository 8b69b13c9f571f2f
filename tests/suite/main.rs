//! The product as its users meet it. One binary, so that it links once and slow runs are shared.

mod adapted;
mod asymptotics;
mod bad_input;
mod breathers;
mod certified;
mod check;
mod command;
mod compare;
mod data;
mod diagnosis;
#[cfg(unix)]
mod docs;
mod equations;
mod exact;
mod forces;
mod formulas;
mod golden;
mod identities;
mod labels;
#[cfg(unix)]
mod layout;
mod markup;
mod narrow_features;
mod open_questions;
mod output;
mod over_time;
mod plane;
mod plane_equations;
mod rates;
mod reference_values;
mod reproduce;
mod rhs;
mod samples;
mod schemes;
mod small_solver;
mod solution_files;
mod study;
mod tables;
mod terminal;
mod theorems;
mod usual_step;
mod verdicts;
mod work;
