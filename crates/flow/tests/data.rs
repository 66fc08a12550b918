//! Data in each format, seen through Cheetah, which prints values as Python does.
#![cfg(feature = "cheetah")]

use std::collections::BTreeMap;

use flow::{Arguments, Data, Encoding, Engine, ErrorKind, Fault, Object, RunOptions, Source, Value};
use serde::Serialize;

fn render(template: &str, data: Data) -> String {
    let mut output = Vec::new();
    let program = Engine::new().compile("cheetah", "t", template).unwrap();
    program.write_to(&mut output, data, &RunOptions::default()).unwrap();
    String::from_utf8(output).unwrap()
}

fn parse(format: &str, text: impl Into<Vec<u8>>) -> Result<Data, flow::Error> {
    Engine::new().parse_data(format, Source::new("d", text))
}

fn value_of_a(format: &str, text: &str) -> String {
    render("$a", parse(format, text).unwrap())
}

fn refusal(format: &str, text: impl Into<Vec<u8>>) -> String {
    let error = parse(format, text).err().expect("the data should be refused");
    assert_eq!(error.kind(), ErrorKind::Data);
    let diagnostic = &error.diagnostics()[0];
    format!("{}: {}", diagnostic.location.as_ref().unwrap(), diagnostic.message)
}

#[test]
fn every_format_keeps_key_order_and_big_integers() {
    let expected = "{'z': 123456789012345678901234567890, 'b': [-1.5, True, 'é']}";
    assert_eq!(
        value_of_a("json", r#"{"a": {"z": 123456789012345678901234567890, "b": [-15e-1, true, "\u00e9"]}}"#),
        expected
    );
    assert_eq!(value_of_a("yaml", "a:\n  z: 123456789012345678901234567890\n  b: [-1.5, true, é]"), expected);
    assert_eq!(
        value_of_a("toml", "[a]\nz = 123456789012345678901234567890\nb = [-1.5, true, 'é']"),
        expected
    );
}

#[test]
fn json_as_python_writes_it() {
    assert_eq!(
        value_of_a("json", r#"{"a": 1, "a": [NaN, -Infinity, null, -0, 1E2]}"#),
        "[nan, -inf, None, 0, 100.0]"
    );
    let digits = "9".repeat(4299);
    assert_eq!(value_of_a("json", &format!(r#"{{"a": {digits}}}"#)), digits);
    assert!(refusal("json", format!(r#"{{"a": {digits}99}}"#)).contains("out of range"));
}

#[test]
fn large_json_reads_as_small_json_does() {
    let record = |n: usize| format!(r#"{{"n": {n}, "k\u00e9y": ["a\n{n}", "plain", {{}}, []]}},{}"#, "\n");
    let template = "$len($a) $a[-2] ${sum(r['n'] for r in $a[:-1])} $all([r['kéy'][0][2:] == str(r['n']) for r in $a[:-1]])";
    for count in [3, 40_000] {
        let start = format!(r#"{{"a": [{}"#, (0..count).map(record).collect::<String>());
        let last = count - 1;
        assert_eq!(
            render(template, parse("json", format!("{start}0]}}")).unwrap()),
            format!(
                r"{} {{'n': {last}, 'kéy': ['a\n{last}', 'plain', {{}}, []]}} {} True",
                count + 1,
                count * last / 2
            )
        );
        assert!(
            refusal("json", format!("{start}?]}}")).starts_with(&format!("d:{}:1: invalid JSON", count + 1))
        );
        assert!(refusal("json", start + &"[".repeat(600)).contains("nested too deeply"));
    }
}

#[test]
fn yaml_scalars() {
    let text =
        "a: {on: yes, 7: ~, q: 'no', mode: 0644, hex: -0x10, day: 2020-01-02, s: !!str 1, v: 1.2.3, e: 1e3}";
    let expected = "{'on': True, 7: None, 'q': 'no', 'mode': '0644', 'hex': -16, 'day': '2020-01-02', 's': '1', \
                    'v': '1.2.3', 'e': 1000.0}";
    assert_eq!(value_of_a("yaml", text), expected);
}

#[test]
fn yaml_merges_and_aliases() {
    assert_eq!(value_of_a("yaml", "base: &b {x: 1, y: 2}\na: {y: 3, <<: *b}"), "{'y': 3, 'x': 1}");
    assert!(refusal("yaml", "a: &a [*a]").contains("inside the value"));
    assert!(refusal("yaml", "a: 1\n---\nb: 2").starts_with("d:3:1"));
    assert!(refusal("yaml", "a: !!python/name:os.system x").contains("not implemented"));
}

#[test]
fn yaml_aliases_cannot_blow_up() {
    let level = |n: usize| format!("l{n}: &l{n} [{}]\n", vec![format!("*l{}", n - 1); 10].join(", "));
    let laughs = |levels| "l0: &l0 ha\n".to_owned() + &(1..=levels).map(level).collect::<String>();
    assert!(parse("yaml", laughs(5)).is_ok());
    assert!(refusal("yaml", laughs(30)).contains("expand to too much"));
    let tower: String = (1..600).map(|n| format!("l{n}: &l{n} [*l{}]\n", n - 1)).collect();
    assert!(refusal("yaml", "l0: &l0 ha\n".to_owned() + &tower).contains("too deeply"));
}

#[test]
fn nesting_is_limited_on_both_sides() {
    let nest = |depth: usize| format!(r#"{{"a": {}{}}}"#, "[".repeat(depth - 1), "]".repeat(depth - 1));
    assert!(parse("json", nest(500)).is_ok());
    assert!(refusal("json", nest(501)).contains("too deeply"));
    for format in ["json", "yaml"] {
        assert!(refusal(format, nest(200_000)).starts_with("d:1:"));
    }
    assert!(refusal("yaml", "- ".repeat(200_000)).contains("too deeply"));
    assert!(refusal("toml", format!("a = {}", "[".repeat(200_000))).starts_with("d:1:"));
    assert!(refusal("toml", format!("a{} = 1", ".a".repeat(200_000))).starts_with("d:1:"));
}

#[test]
fn errors_are_placed() {
    assert!(refusal("json", "{\"é\": 1,\n}").starts_with("d:2:1: invalid JSON"));
    assert!(refusal("yaml", "é: 1\nb: 'é' x\n").starts_with("d:2:8: invalid YAML"));
    assert!(refusal("toml", "a = 1\na = 2\n").starts_with("d:2:1: invalid TOML"));
    assert!(refusal("json", &b"{\"a\": \"\xe9\"}"[..]).starts_with("d:1:8: cannot decode"));
}

#[test]
fn a_named_encoding_applies_only_to_data_that_is_not_utf8() {
    let engine = Engine::new().with_encoding(Encoding::named("latin-1"));
    for saved in [&b"{\"a\": \"\xe9\"}"[..], "{\"a\": \"é\"}".as_bytes()] {
        assert_eq!(render("$a", engine.parse_data("json", Source::new("d", saved)).unwrap()), "é");
    }
}

#[test]
fn rust_values_take_their_json_shape() {
    #[derive(Serialize)]
    enum Shape {
        Dot,
        Circle(f32),
        Box { wide: u128 },
    }
    #[derive(Serialize)]
    struct Scene {
        a: (Vec<Shape>, Option<char>, BTreeMap<u8, ()>),
    }
    let shapes = vec![Shape::Dot, Shape::Circle(0.1), Shape::Box { wide: 1 << 70 }];
    let data = Data::from_serialize(&Scene { a: (shapes, Some('c'), [(1, ())].into()) }).unwrap();
    assert_eq!(
        render("$a", data),
        "[['Dot', {'Circle': 0.1}, {'Box': {'wide': 1180591620717411303424}}], 'c', {1: None}]"
    );
    assert_eq!(Data::from_serialize(&[1]).err().unwrap().kind(), ErrorKind::Data);
}

#[test]
fn a_clone_does_not_see_what_a_run_changed() {
    let data = parse("json", r#"{"a": [[]]}"#).unwrap();
    for _ in 0..2 {
        assert_eq!(render("#silent $a[0].append(1)\n$a", data.clone()), "[[1]]");
    }
}

#[test]
fn the_embedding_program_gives_objects_and_functions() {
    struct Dataset;
    impl Object for Dataset {
        fn type_name(&self) -> &str {
            "Dataset"
        }
        fn to_text(&self) -> Option<String> {
            Some("reads.dat".into())
        }
        fn is_true(&self) -> bool {
            false
        }
        fn member(&self, name: &str) -> Option<Value> {
            (name == "ext").then(|| "fastq".into())
        }
    }
    let greet = |arguments: Arguments<'_>| match arguments.get_named("who").and_then(Value::as_str) {
        Some(who) => Ok(format!("hi {who}").into()),
        None => Err(Fault::new("ValueError", "nobody")),
    };
    let data = Data::new().with_value("input", Value::object(Dataset)).with_function("greet", greet);
    let template = "$input $input.ext $bool($input) $greet(who='Al')\n#try\n$greet()\n#except ValueError\nnone\n#end try\n";
    assert_eq!(render(template, data), "reads.dat fastq False hi Al\nnone\n");
}

#[test]
fn one_program_serves_many_threads() {
    let program = Engine::new().compile("cheetah", "t", "${n * $n}").unwrap();
    let squares = std::thread::scope(|scope| {
        let program = &program;
        [2, 3]
            .map(|n| scope.spawn(move || program.render(&BTreeMap::from([("n", n)]))))
            .map(|run| run.join().unwrap().unwrap())
    });
    assert_eq!(squares, ["4", "9"]);
}
