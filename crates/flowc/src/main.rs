//! The command line of flowc. Only this crate knows clap, rustyline and the terminal.
#![cfg_attr(not(test), no_main)]

mod check;
mod cli;
mod conformance;
mod doc;
mod drop_in;
mod each;
mod entry;
mod folders;
mod input;
mod ir;
mod parallel;
mod pool;
mod repl;
mod run;
mod shell_support;
mod supervisor;
mod terminal;

use std::ffi::OsString;

use flow::MeteredAllocator;

use cli::Command;
use pool::Pool;

#[global_allocator]
static ALLOCATOR: MeteredAllocator<Pool> = MeteredAllocator::new(Pool, supervisor::out_of_memory);

fn run_and_exit(arguments: &[OsString]) -> ! {
    Pool::open();
    // Compiling and running would otherwise each map a stack of their own. Exiting flushes Rust's standard output.
    flow::front_end::source::nesting::with_deep_stack(|| std::process::exit(dispatch(arguments).into()))
}

/// Gives the exit status.
fn dispatch(arguments: &[OsString]) -> u8 {
    if let Some(status) = drop_in::dispatch(arguments) {
        return status;
    }
    terminal::conclude(match cli::parse(arguments) {
        Command::Run(arguments) => run::run(&arguments),
        Command::Check(arguments) => check::check(&arguments),
        Command::Repl(arguments) => repl::repl(&arguments),
        Command::Doc(arguments) => doc::print(&arguments),
        Command::Ir(arguments) => ir::print(&arguments),
        Command::Conformance(arguments) => conformance::run(&arguments),
        Command::Completions { shell } => shell_support::print_completions(shell),
        Command::Man => shell_support::print_man_page(),
    })
}
