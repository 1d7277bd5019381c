//! The benchmark's reader of edge files.

#[path = "../benches/matching/edge_file.rs"]
mod edge_file;

use edge_file::{EdgeList, parse};

#[test]
fn common_ways_of_saving_a_file_read_alike() {
    let text = "2 3\n0 2\n1 0\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let files: [&[u8]; _] = [
        text.as_bytes(),
        b"\xEF\xBB\xBF2 3\r\n0 2\r\n1 0",
        b"2\t3\r0\t2\r1\t0\r",
        b"# caf\xE9\n\n 2, 3\n\"0\";\"2\" % first\n,\n1  0\n\n",
        &utf16(u16::to_le_bytes),
        &utf16(u16::to_be_bytes),
    ];
    for file in files {
        assert_eq!(parse(file), Ok(EdgeList { left: 2, right: 3, edges: vec![(0, 2), (1, 0)] }));
    }
}

#[test]
fn a_bad_file_gets_a_message_that_names_the_line() {
    for (file, message) in [
        ("# nothing\n", "no data"),
        ("left right\n", "line 1: expected two whole numbers, the left and right vertex counts"),
        ("2 2\r\n\r\n0 1 5\r\n", "line 3: expected two whole numbers, a left and a right vertex"),
        ("2 2\n0\n", "line 2: expected two"),
        ("2 2\n0 -1\n", "line 2: expected two"),
        ("2 2\n0 4294967296\n", "line 2: expected two"),
        ("2 2\n1 1\n2 2\n", "line 3: edge (2, 2) is outside"),
        ("%%MatrixMarket matrix coordinate pattern\n2 2 1\n1 1\n", "this is a Matrix Market"),
    ] {
        let error = parse(file.as_bytes()).unwrap_err();
        assert!(error.starts_with(message), "{file:?} gave {error:?}");
    }
}
