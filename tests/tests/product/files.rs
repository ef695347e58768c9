//! `.ccx` files: imports and encodings.

use cc_expr::{evaluate, Args, Error, ErrorKind};
use cc_expr_tests::tools::Toolbox;

fn with_files(expression: &str, files: &[(&str, &[u8])]) -> Result<Args, Error> {
    let folder = Toolbox::default();
    for (name, contents) in files {
        folder.file(name, contents);
    }
    evaluate(expression, &cc_expr_tests::env(&format!("gcc=12 package_dir='{}'", folder.dir().display())))
}

fn import(contents: &[u8]) -> Result<Args, Error> {
    with_files("import('f.ccx')", &[("f.ccx", contents)])
}

#[test]
fn an_import_is_relative_to_the_file_that_it_is_written_in() {
    let files: [(_, &[u8]); 3] = [
        ("sub/lib.ccx", b"{load: || import('flag.ccx')}"),
        ("sub/flag.ccx", b"'inner'"),
        ("flag.ccx", b"f'outer{gcc}'"),
    ];
    let expression = "gcc ? import('flag.ccx'); import('sub/lib.ccx').load(); import('sub/../flag.ccx')";
    assert_eq!(with_files(expression, &files).unwrap(), ["outer12", "inner", "outer12"]);
}

#[test]
fn a_file_sees_none_of_its_importers_names() {
    let error = with_files("let a = 'x'; import('f.ccx')", &[("f.ccx", b"'b'\n  a")]).unwrap_err();
    assert!(error.to_string().starts_with("unknown name `a`\n  at f.ccx:2:3\n"), "{error}");
}

#[test]
fn a_file_imported_twice_is_evaluated_once() {
    let texts: Vec<_> =
        (0..60).map(|n| (format!("{n}.ccx"), format!("import('{0}.ccx') && import('{0}.ccx')", n + 1))).collect();
    let mut files: Vec<_> = texts.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect();
    files.push(("60.ccx", b"gcc >= 9"));
    assert_eq!(with_files("import('0.ccx') ? 'a'", &files).unwrap(), ["a"]);
}

#[test]
fn cycles_and_what_is_no_file_are_errors() {
    let cycle = with_files("import('a.ccx')", &[("a.ccx", b"import('b.ccx')"), ("b.ccx", b"import('./a.ccx')")]);
    let (missing, folder) = (with_files("import('no.ccx')", &[]), with_files("import('.')", &[]));
    for (result, part) in [(cycle, "imports itself"), (missing, "no.ccx"), (folder, "not a regular file")] {
        let error = result.unwrap_err();
        assert!(error.kind() == ErrorKind::Import && error.to_string().contains(part), "{error}");
    }
    assert_eq!(import(&vec![b' '; 3 << 20]).unwrap_err().kind(), ErrorKind::Limit);
}

const CLEAN: &str = "// café\ngcc ? '-DNAME=é🦀'\n/* 注 */ '-b'\n";

#[test]
fn other_encodings_read_like_the_clean_file() {
    let marked = format!("\u{feff}{CLEAN}");
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| marked.replace('\n', "\r\n").encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let legacy_comments =
        [&b"// caf\xe9\n"[..], "gcc ? '-DNAME=é🦀'\n".as_bytes(), b"/* \x92\x8d\x95\x5c */ '-b' // \xf0\x9f"].concat();
    let variants = [
        CLEAN.into(),
        marked.clone().into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        legacy_comments,
    ];
    for variant in variants {
        assert_eq!(import(&variant).unwrap(), ["-DNAME=é🦀", "-b"], "{variant:?}");
    }
}

#[test]
fn other_bytes_outside_comments_are_an_error_with_their_place() {
    let unmarked_utf16: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (contents, place) in
        [(&b"'a'\r\n'caf\xe9'"[..], "f.ccx:2:5"), (b"'a'\n\n\xa0'b'", "f.ccx:3:1"), (&unmarked_utf16, "f.ccx:1:")]
    {
        let error = import(contents).unwrap_err().to_string();
        assert!(error.contains("not UTF-8") && error.contains(place) && !error.contains("error: "), "{error}");
    }
}
