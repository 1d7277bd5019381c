//! What the reader makes of bytes that are cut, foreign, mistyped, misplaced or damaged.

use koel::frozen::{self, AlignedBytes, Data, FrozenMap, FrozenSet, ReadError};
use xxhash_rust::xxh3::xxh3_64;

const HEADER: usize = 64;

fn numbers() -> Vec<u8> {
    frozen::to_bytes((0..20_u64).map(|n| (n, n))).unwrap()
}

fn strings() -> Vec<u8> {
    frozen::to_bytes((0..20).map(|n| (format!("k{n}"), format!("é{n}")))).unwrap()
}

fn refusal<K: Data + ?Sized, V: Data + ?Sized>(bytes: &[u8]) -> ReadError {
    FrozenMap::<K, V>::from_bytes(&AlignedBytes::new(bytes)).err().expect("the bytes were accepted")
}

/// `file` with `patch` written at `at`, under a checksum that fits.
fn forged(mut file: Vec<u8>, at: usize, patch: &[u8]) -> Vec<u8> {
    file[at..at + patch.len()].copy_from_slice(patch);
    let (body, checksum) = file.split_last_chunk_mut().unwrap();
    *checksum = xxh3_64(body).to_le_bytes();
    file
}

#[test]
fn every_cut_is_named() {
    let file = numbers();
    for cut in 0..file.len() {
        let needed = if cut < HEADER { HEADER } else { file.len() };
        let ReadError::Truncated { expected, actual, .. } = refusal::<u64, u64>(&file[..cut])
        else {
            panic!("the cut at {cut} was not named");
        };
        assert_eq!((expected, actual), (needed as u64, cut as u64));
    }
}

#[test]
fn extra_bytes_are_named() {
    let error = refusal::<u64, u64>(&[numbers(), vec![0]].concat());
    assert_eq!(error.to_string(), "the frozen map ends after 412 bytes, but 413 were given");
}

#[test]
fn foreign_files_are_named_whatever_their_length() {
    let as_text = String::from_utf8_lossy(&numbers()).into_owned();
    let no_returns: Vec<u8> = numbers().into_iter().filter(|&byte| byte != b'\r').collect();
    for file in [b"x".as_slice(), b"\x89PNG\r\n\x1a\n", &[0; 500], as_text.as_bytes(), &no_returns]
    {
        assert_eq!(refusal::<u64, u64>(file), ReadError::Foreign);
    }
}

#[test]
fn a_newer_version_is_named_whatever_follows_it() {
    let file = forged(numbers(), 8, &[2, 1, 0xff, 0xff, 0xff]);
    for file in [&file[..], &file[..10]] {
        assert!(matches!(refusal::<u64, u64>(file), ReadError::NewerVersion { version: 258, .. }));
    }
}

#[test]
fn wrong_types_are_named() {
    let says = |error: ReadError, part: &str, types: &str| {
        assert_eq!(error.to_string(), format!("wrong {part} type: the frozen map holds {types}"));
    };
    says(refusal::<u32, u64>(&numbers()), "key", "u64, not u32");
    says(refusal::<i64, u64>(&numbers()), "key", "u64, not i64");
    says(refusal::<u64, f64>(&numbers()), "value", "u64, not f64");
    says(refusal::<[u8], str>(&strings()), "key", "str, not [u8]");
    says(refusal::<str, u32>(&strings()), "value", "str, not u32");
    says(FrozenSet::<str>::from_bytes(&strings()).unwrap_err(), "value", "str, not ()");
    says(
        refusal::<[u32; 2], ()>(&frozen::set_to_bytes([[0_u8; 8]]).unwrap()),
        "key",
        "plain data (size 8, alignment 1), not plain data (size 8, alignment 4 or more)",
    );
    says(refusal::<u64, u64>(&forged(numbers(), 12, &[9])), "key", "unknown kind 9, not u64");
}

/// As a wrong type, this would read "holds u64, not u64".
#[test]
fn a_damaged_type_is_not_described_as_a_sound_one() {
    let error = refusal::<u64, u64>(&forged(numbers(), 13, &[3]));
    assert_eq!(error, ReadError::InvalidHeader);
    assert_eq!(refusal::<str, str>(&forged(strings(), 20, &[1])), ReadError::InvalidHeader);
}

#[test]
fn the_other_byte_order_is_named() {
    let other = if cfg!(target_endian = "little") { 2 } else { 1 };
    assert_eq!(refusal::<u64, u64>(&forged(numbers(), 10, &[other])), ReadError::WrongByteOrder);
}

#[test]
fn impossible_headers_are_named() {
    let patches: [(&str, usize, &[u8]); 9] = [
        ("no such version", 8, &[0, 0]),
        ("integers without a byte order", 10, &[0]),
        ("an unknown flag", 11, &[4]),
        ("high offsets for keys without a heap", 11, &[1]),
        ("more entries than slots", 24, &[21]),
        ("less than a window", 24, &[0; 16]),
        ("sections that overflow", 32, &[0xff; 8]),
        ("a heap for plain keys", 48, &[1]),
        ("a heap for plain values", 56, &[1]),
    ];
    for (damage, at, patch) in patches {
        let error = refusal::<u64, u64>(&forged(numbers(), at, patch));
        assert_eq!(error, ReadError::InvalidHeader, "{damage}");
    }
    let beyond_its_offsets = forged(strings(), 52, &[1]);
    assert_eq!(refusal::<str, str>(&beyond_its_offsets), ReadError::InvalidHeader);
}

#[test]
fn counts_do_not_wrap_at_32_bits() {
    let error = refusal::<u64, u64>(&forged(numbers(), 36, &[1]));
    assert!(matches!(error, ReadError::Truncated { expected, .. } if expected > 17 << 32));
}

#[test]
fn unaligned_bytes_work_or_are_named() {
    for shift in 0..17 {
        let shifted = |file: Vec<u8>| AlignedBytes::new(&[vec![0; shift], file].concat());
        let bytes = shifted(strings());
        assert_eq!(&FrozenMap::<str, str>::from_bytes(&bytes[shift..]).unwrap()["k7"], "é7");

        let bytes = shifted(numbers());
        match FrozenMap::<u64, u64>::from_bytes(&bytes[shift..]) {
            Ok(map) => assert_eq!((shift % align_of::<u64>(), map[&7]), (0, 7)),
            Err(ReadError::Misaligned { required, .. }) => {
                assert!(required == align_of::<u64>() && shift % required != 0);
            }
            Err(error) => panic!("{error}"),
        }
        let cured = AlignedBytes::new(&bytes[shift..]);
        assert_eq!(FrozenMap::<u64, u64>::from_bytes(&cured).unwrap()[&7], 7);
        assert_eq!(cured.clone().as_ptr().addr() % 4096, 0);
    }
}

#[test]
fn no_flipped_bit_goes_unnoticed_or_panics() {
    let file = strings();
    let keys: Vec<String> = (0..30).map(|n| format!("k{n}")).collect();
    for bit in (0..file.len() * 8).step_by(if cfg!(miri) { 97 } else { 1 }) {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let Ok(map) = FrozenMap::<str, str>::from_bytes(&damaged) else {
            assert!(bit / 8 < HEADER, "opening reads the header only");
            continue;
        };
        assert_eq!(map.verify(), Err(ReadError::ChecksumMismatch));
        assert!(map.iter().count() <= map.len());
        assert!(map.get_batch(&keys).eq(keys.iter().map(|key| map.get(key))));
    }
}

#[test]
fn verify_sees_through_a_fitting_checksum() {
    let file = strings();
    // Twenty keys fill twenty slots, each with a row of two offsets.
    let tags = HEADER + 20 * 8;
    let patches: [(&str, usize, &[u8]); 7] = [
        ("a count too low", 24, &[19]),
        ("another seed", 47, &[file[47] ^ 1]),
        ("an offset past its heap", HEADER, &[0xff]),
        ("an offset that runs backwards", HEADER + 8 * 5, &[0]),
        ("an entry tagged as empty", tags, &[0]),
        ("a wrong tag", tags, &[file[tags] % 255 + 1]),
        ("a value that is not UTF-8", file.len() - 9, &[0xff]),
    ];
    for (damage, at, patch) in patches {
        let bytes = forged(file.clone(), at, patch);
        let verdict = FrozenMap::<str, str>::from_bytes(&bytes).unwrap().verify();
        assert_eq!(verdict, Err(ReadError::InvalidEntries), "{damage}");
    }

    // Four slots make one window, so a key is in reach wherever it is copied to.
    let one = frozen::set_to_bytes([7_u8]).unwrap();
    let tag = *one[HEADER + 4..HEADER + 8].iter().max().unwrap();
    let twice = forged(forged(one, 24, &[2]), HEADER, &[7, 7, 0, 0, tag, tag, 0, 0]);
    let verdict = FrozenSet::<u8>::from_bytes(&twice).unwrap().verify();
    assert_eq!(verdict, Err(ReadError::InvalidEntries));
}

#[test]
fn iteration_reads_no_more_than_the_file_holds() {
    // Every second slot claims the whole heap, and the empty ones between take the offset back.
    let file = frozen::set_to_bytes((0..100).map(|n| format!("{n:0100}"))).unwrap();
    let offsets = [10_000_u32.to_le_bytes(), [0; 4]].concat().repeat(50);
    let file = forged(file, HEADER, &[offsets, [1, 0].repeat(50)].concat());
    let read: usize = FrozenSet::<str>::from_bytes(&file).unwrap().iter().map(str::len).sum();
    assert!((1..=file.len()).contains(&read));
}
