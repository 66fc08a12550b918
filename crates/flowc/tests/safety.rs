//! What only a real process shows: limits, permissions on real files, signals, pipes and replaced files.
#![cfg(all(feature = "cheetah", feature = "pyth"))]

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// A working folder, with a file beside it that no run should reach unasked.
struct Place(TempDir);

struct Ended {
    status: Option<i32>,
    output: String,
    errors: String,
}

impl Place {
    fn new() -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        fs::create_dir(place.path("")).unwrap();
        fs::write(place.path("../secret.txt"), "secret").unwrap();
        place
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    fn start(&self, dialect: &str, code: &str, flags: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flowc"));
        command
            .args(["run", "--dialect", dialect, "-e", code])
            .args(flags.split_whitespace())
            .current_dir(self.path(""));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn run(&self, dialect: &str, code: &str, flags: &str) -> Ended {
        end(self.start(dialect, code, flags))
    }

    fn files(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.path(""))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

fn end(mut child: Child) -> Ended {
    // Kept open, so that a program that reads goes on waiting.
    let _input = child.stdin.take();
    let done = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ended { status: done.status.code(), output: text(done.stdout), errors: text(done.stderr) }
}

impl Ended {
    #[track_caller]
    fn printed(self, expected: &str) {
        assert_eq!((self.status, &*self.output, &*self.errors), (Some(0), expected, ""));
    }

    #[track_caller]
    fn stopped(self, status: i32, words: &str) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.errors);
        assert!(self.errors.contains(words), "{}", self.errors);
        self
    }

    #[track_caller]
    fn refused(self, flag: &str) -> Self {
        self.stopped(3, flag).stopped(3, "<code>:")
    }
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

/// Sends Ctrl-C once the program has printed a line.
fn interrupt(mut child: Child) -> Ended {
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    end(child)
}

#[test]
fn steps_on_both_sides() {
    let passes = |count| {
        Place::new().run("cheetah", &format!("#repeat {count}\n#pass\n#end repeat\n"), "--max-steps 1000")
    };
    passes(990).printed("");
    passes(1001).refused("--max-steps");
}

#[test]
fn depth_on_both_sides() {
    let recurse = |depth| Place::new().run("pyth", &format!("L?bhytb0y{depth}"), "--max-depth 100");
    recurse(95).printed("95\n");
    recurse(101).refused("--max-depth");
}

#[test]
fn output_on_both_sides() {
    Place::new().run("cheetah", "0123456789", "--max-output 10").printed("0123456789");
    assert_eq!(
        Place::new().run("cheetah", "0123456789", "--max-output 9").stopped(3, "--max-output").output,
        "012345678"
    );
}

#[test]
fn memory_on_both_sides() {
    let at_once = |megabytes| {
        Place::new().run("cheetah", &format!("${{len('a' * ({megabytes} << 20))}}"), "--max-memory 16M")
    };
    at_once(4).printed("4194304");
    at_once(17).refused("--max-memory");
    let gradually = |items| Place::new().run("pyth", &format!("V{items} aY]N;lY"), "--max-memory 4M");
    gradually(1000).printed("1000\n");
    gradually(1_000_000).refused("--max-memory");
}

#[test]
fn time_on_both_sides() {
    Place::new().run("pyth", "1", "--timeout 600").printed("1\n");
    Place::new().run("pyth", "##=hZ", "--timeout 0.2").refused("--timeout");
}

#[test]
fn the_timeout_ends_one_long_operation_and_a_wait_for_input() {
    Place::new().run("pyth", "l`^7 300000000", "--timeout 0.2").refused("--timeout");
    Place::new().run("pyth", "w", "--timeout 0.2").refused("--timeout");
}

#[test]
fn reading_stays_inside_whatever_the_path_says() {
    let place = Place::new();
    fs::write(place.path("open.txt"), "open").unwrap();
    symlink("../secret.txt", place.path("link.txt")).unwrap();
    symlink("..", place.path("up")).unwrap();
    let include = |path, flags| place.run("cheetah", &format!("#include raw '{path}'\n"), flags);
    include("up/work/open.txt", "").printed("open");
    for path in ["../secret.txt", "link.txt", "up/secret.txt", "../work/../secret.txt"] {
        include(path, "").refused("--allow-read");
        include(path, "--allow-read ..").printed("secret");
    }
    include("../missing.txt", "").refused("--allow-read");
}

#[test]
fn writing_stays_inside_the_granted_folder() {
    let place = Place::new();
    fs::create_dir(place.path("out")).unwrap();
    symlink("../../new.txt", place.path("out/dangling.txt")).unwrap();
    symlink("..", place.path("out/up")).unwrap();
    let write = |path| place.run("pyth", &format!("#.w\"a\"\"{path}\"B"), "--allow-write out");
    write("out/a.txt").printed("");
    assert_eq!(read(place.path("out/a.txt")), "a\n");
    for path in ["a.txt", "out/up/a.txt", "out/dangling.txt", "outer.txt"] {
        write(path).refused("--allow-write");
    }
    assert_eq!(place.files(), ["out"]);
    assert!(!place.path("../new.txt").exists());
}

#[test]
fn an_output_file_is_replaced_through_its_link_and_keeps_its_mode() {
    let place = Place::new();
    fs::write(place.path("real"), "old").unwrap();
    fs::set_permissions(place.path("real"), PermissionsExt::from_mode(0o750)).unwrap();
    symlink("real", place.path("link")).unwrap();
    place.run("cheetah", "${'x' * 99999}${1 // 0}", "-o link").stopped(1, "zero");
    assert_eq!(read(place.path("real")), "old");
    place.run("cheetah", "new", "-o link").printed("");
    assert_eq!(read(place.path("real")), "new");
    assert_eq!(fs::metadata(place.path("real")).unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(place.files(), ["link", "real"]);
}

#[test]
fn a_special_file_is_written_to_and_not_replaced() {
    let place = Place::new();
    assert!(Command::new("mkfifo").arg(place.path("pipe")).status().unwrap().success());
    let child = place.start("cheetah", "through", "-o pipe");
    assert_eq!(read(place.path("pipe")), "through");
    end(child).printed("");
    assert!(fs::metadata(place.path("pipe")).unwrap().file_type().is_fifo());
}

#[test]
fn a_write_that_fails_keeps_the_old_file() {
    let place = Place::new();
    fs::write(place.path("out"), "old").unwrap();
    // A limit on the size of files stands in for a full disk.
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" run --dialect pyth -e V99999N -o out";
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, env!("CARGO_BIN_EXE_flowc")])
        .current_dir(place.path(""))
        .stderr(Stdio::piped());
    end(shell.spawn().unwrap()).stopped(2, "cannot write");
    assert_eq!((read(place.path("out")), place.files()), ("old".into(), vec!["out".into()]));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = Place::new().start("pyth", "##1", "");
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    end(child).printed("");
}

#[test]
fn ctrl_c_says_where_the_program_was_and_loses_nothing() {
    let place = Place::new();
    fs::write(place.path("out"), "old").unwrap();
    // The trace of the first loop tells the test that the program is under way.
    for rest in ["w", "l`^7 300000000", ".d999"] {
        interrupt(place.start("pyth", &format!("V1N){rest}"), "--trace -o out")).stopped(130, "<code>:1:");
        assert_eq!((read(place.path("out")), place.files()), ("old".into(), vec!["out".into()]));
    }
}

#[test]
fn no_file_takes_the_place_of_a_closed_stream() {
    let place = Place::new();
    let script = r#"exec "$0" run --dialect pyth --trace -e V2N -o out.txt <&- >&- 2>&-"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_flowc")]).current_dir(place.path(""));
    assert!(shell.status().unwrap().success());
    assert_eq!(fs::read_to_string(place.path("out.txt")).unwrap(), "0\n1\n");
}
