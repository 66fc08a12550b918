//! Shortens start-up on GNU/Linux, where loading is most of a small job's time.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

/// What the standard library asks the linker for, with the archives that hold each.
const C_LIBRARIES: [(&str, &str); 7] = [
    ("c", "-l:libc.a -l:libgcc_eh.a -l:libgcc.a"),
    ("dl", "-l:libdl.a"),
    ("gcc_s", "-l:libgcc_eh.a"),
    ("m", "-l:libm.a"),
    ("pthread", "-l:libpthread.a"),
    ("rt", "-l:librt.a"),
    ("util", "-l:libutil.a"),
];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=FLOWC_SHARED_LIBC");
    let setting = |name| env::var(format!("CARGO_CFG_TARGET_{name}")).unwrap_or_default();
    if setting("OS") != "linux" || setting("ENV") != "gnu" || setting("FEATURE").contains("crt-static") {
        return;
    }
    // At a fixed address, the loader need not patch the tens of thousands of pointers in static tables.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    let Some(folder) = env::var_os("OUT_DIR").map(PathBuf::from) else { return };
    // With this, lld writes the program in one piece. Its pages are then cached in large runs, as those of an
    // installed copy are, and it starts in two thirds of the time.
    let in_one_piece = vec!["-Wl,--mmap-output-file".to_owned()];
    let with_static_libc = static_linking(&folder).filter(|_| env::var_os("FLOWC_SHARED_LIBC").is_none());
    for arguments in [in_one_piece].into_iter().chain(with_static_libc) {
        if trial_runs(&folder, &arguments) == Some(true) {
            arguments.iter().for_each(|argument| println!("cargo::rustc-link-arg-bins={argument}"));
        }
    }
}

/// The linker's arguments for a static C library.
///
/// A package cannot ask for `crt-static` itself. Instead, the linker finds a script under the name of each shared
/// library, which sends it to the archive.
fn static_linking(folder: &Path) -> Option<Vec<String>> {
    for (name, archives) in C_LIBRARIES {
        fs::write(folder.join(format!("lib{name}.so")), format!("GROUP({archives})\n")).ok()?;
    }
    Some(vec!["-static".to_owned(), format!("-L{}", folder.to_str()?)])
}

/// Whether a program that is linked with these arguments runs here. A cross build cannot tell.
fn trial_runs(folder: &Path, arguments: &[String]) -> Option<bool> {
    env::var_os("HOST").filter(|host| Some(host) == env::var_os("TARGET").as_ref())?;
    let (source, program) = (folder.join("trial.rs"), folder.join("trial"));
    fs::write(
        &source,
        "fn main() { std::thread::spawn(|| std::hint::black_box(1f64).sin()).join().unwrap(); }",
    )
    .ok()?;
    let mut compile = Command::new(env::var_os("RUSTC")?);
    compile.arg(&source).arg("-o").arg(&program).arg("-Clink-arg=-no-pie");
    compile.args(env::var("CARGO_ENCODED_RUSTFLAGS").ok()?.split_terminator('\x1f'));
    compile.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    compile.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    let succeeds =
        |command: &mut Command| command.stderr(Stdio::null()).status().is_ok_and(|status| status.success());
    Some(succeeds(&mut compile) && succeeds(&mut Command::new(&program)))
}
