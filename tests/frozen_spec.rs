//! A reader that follows the specification in docs/frozen.md and shares no code with koel's.

use std::collections::BTreeMap;

use bytemuck::{Pod, Zeroable, bytes_of};
use koel::frozen::{self, FrozenMap, ReadError};
use xxhash_rust::xxh3::xxh3_64_with_seed as xxh3;

fn int(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |total, &byte| total << 8 | u64::from(byte))
}

/// Where the keys, or the values, are.
#[derive(Default)]
struct Part {
    plain: bool,
    cell: usize,
    align: usize,
    first_cell: usize,
    stride: usize,
    highs: Option<usize>,
    heap: usize,
}

struct Reader<'a> {
    file: &'a [u8],
    slots: usize,
    tags: usize,
    parts: [Part; 2],
}

impl<'a> Reader<'a> {
    fn new(file: &'a [u8]) -> Self {
        let field = |at: usize, size: usize| int(&file[at..at + size]) as usize;
        assert_eq!(file[..10], [0x89, 0x4b, 0x4f, 0x45, 0x4c, 0x0d, 0x0a, 0x1a, 1, 0]);
        assert_eq!(file[10] == 0, field(16, 4) <= 1 && field(20, 4) <= 1);
        let slots = field(32, 8);

        let [mut key, mut value] = [0, 1].map(|part| {
            let (plain, class) = (field(12 + 2 * part, 1) < 4, field(13 + 2 * part, 1));
            let cell = if plain { field(16 + 4 * part, 4) } else { 4 };
            let align = if class <= 2 { class } else { cell & cell.wrapping_neg() };
            Part { plain, cell, align, ..Part::default() }
        });
        let both = key.cell + value.cell;
        let section_align = key.align.max(value.align).max(64);
        key.first_cell = 64_usize.next_multiple_of(section_align);
        let tags = if both % key.align == 0 && both % value.align == 0 {
            (key.stride, value.stride, value.first_cell) = (both, both, key.first_cell + key.cell);
            key.first_cell + slots * both
        } else {
            (key.stride, value.stride) = (key.cell, value.cell);
            value.first_cell = (key.first_cell + slots * key.cell).next_multiple_of(section_align);
            value.first_cell + slots * value.cell
        };

        let mut parts = [key, value];
        let mut at = tags + slots;
        for part in (0..2).filter(|part| file[11] >> part & 1 == 1) {
            parts[part].highs = Some(at);
            at += 4 * slots;
        }
        for (part, heap_len) in parts.iter_mut().zip([field(48, 8), field(56, 8)]) {
            part.heap = at;
            at += heap_len;
        }
        assert_eq!((int(&file[at..]), at + 8), (xxh3(&file[..at], 0), file.len()));

        let reader = Self { file, slots, tags, parts };
        for slot in (0..slots).filter(|slot| file[tags + slot] == 0) {
            for part in &reader.parts {
                assert!(reader.bytes(part, slot).iter().all(|&byte| part.plain && byte == 0));
            }
        }
        assert_eq!(reader.entries().len(), field(24, 8));
        reader
    }

    fn bytes(&self, part: &Part, slot: usize) -> &'a [u8] {
        let cell = |slot| &self.file[part.first_cell + slot * part.stride..][..part.cell];
        if part.plain {
            return cell(slot);
        }
        let high = |slot: usize| part.highs.map_or(0, |at| int(&self.file[at + 4 * slot..][..4]));
        let end = |slot| (int(cell(slot)) + (high(slot) << 32)) as usize;
        &self.file[part.heap..][slot.checked_sub(1).map_or(0, end)..end(slot)]
    }

    fn get(&self, key: &[u8]) -> Option<&'a [u8]> {
        let h = xxh3(key, int(&self.file[40..48]));
        let tag = (h % 256).max(1) as u8;
        let windows = self.slots as u128 - 3;
        let p = u128::from(h) * windows;
        let starts = [p / (1 << 64), p % (1 << 64) * windows / (1 << 64)];
        let mut slots = starts.into_iter().flat_map(|start| start as usize..=start as usize + 3);
        let holds = |&slot: &usize| {
            self.file[self.tags + slot] == tag && self.bytes(&self.parts[0], slot) == key
        };
        slots.find(holds).map(|slot| self.bytes(&self.parts[1], slot))
    }

    fn entries(&self) -> BTreeMap<&'a [u8], &'a [u8]> {
        let occupied = (0..self.slots).filter(|slot| self.file[self.tags + slot] != 0);
        let [keys, values] = &self.parts;
        occupied.map(|slot| (self.bytes(keys, slot), self.bytes(values, slot))).collect()
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(128))]
struct Aligned([u32; 32]);

/// Freezes `len` pairs and finds each again. `types` has the kind, alignment class and size that
/// the header must give for the keys and for the values.
fn check<K, V, OwnedK, OwnedV>(
    types: [[u8; 3]; 2],
    pair: impl Fn(u32) -> (OwnedK, OwnedV),
    key_bytes: fn(&K) -> &[u8],
    value_bytes: fn(&V) -> &[u8],
) where
    K: frozen::Data + ?Sized,
    V: frozen::Data + ?Sized,
    OwnedK: frozen::AsData<K>,
    OwnedV: frozen::AsData<V>,
{
    for len in if cfg!(miri) { [0, 1, 4, 7, 9] } else { [0, 1, 7, 150, 3000] } {
        let file = frozen::to_bytes((0..len).map(&pair)).unwrap();
        let [key, value] = types;
        assert_eq!(
            file[12..24],
            [key[0], key[1], value[0], value[1], key[2], 0, 0, 0, value[2], 0, 0, 0]
        );
        let reader = Reader::new(&file);
        assert_eq!(reader.entries().len(), len as usize);
        for n in 0..=2 * len {
            let (key, value) = pair(n);
            let expected = (n < len).then(|| value_bytes(value.as_data()));
            assert_eq!(reader.get(key_bytes(key.as_data())), expected);
        }
    }
}

#[test]
fn it_reads_what_koel_writes() {
    let word = |n: u32| format!("{n}{}", "·".repeat(n as usize % 140));
    let text = str::as_bytes;
    check([[1, 4, 8], [3, 4, 8]], |n| (u64::from(n), f64::from(n)), bytes_of, bytes_of);
    check([[2, 2, 2], [1, 4, 16]], |n| (n as i16, u128::from(n)), bytes_of, bytes_of);
    check([[0, 1, 4], [0, 4, 12]], |n| (n.to_be_bytes(), [n; 3]), bytes_of, bytes_of);
    check([[1, 4, 4], [0, 4, 128]], |n| (n, Aligned([n; 32])), bytes_of, bytes_of);
    check([[5, 1, 0], [0, 1, 0]], |n| (word(n), ()), text, bytes_of);
    check([[5, 1, 0], [1, 1, 1]], |n| (word(n), n as u8), text, bytes_of);
    check([[5, 1, 0], [2, 4, 8]], |n| (word(n), -i64::from(n)), text, bytes_of);
    check([[1, 4, 8], [5, 1, 0]], |n| (u64::from(n), word(n)), bytes_of, text);
    check([[4, 1, 0], [5, 1, 0]], |n| (word(n).into_bytes(), word(n + 1)), |key: &[u8]| key, text);
}

#[test]
fn it_reads_the_version_1_files() {
    let birds = Reader::new(include_bytes!("data/birds.v1.koel"));
    assert_eq!(birds.get(b"koel"), Some(b"Eudynamys".as_slice()));
    let cubes = Reader::new(include_bytes!("data/cubes.v1.koel"));
    assert_eq!(cubes.get(&9_u64.to_le_bytes()).map(int), Some(729));

    let blobs = Reader::new(include_bytes!("data/blobs.v1.koel"));
    let readings = Reader::new(include_bytes!("data/readings.v1.koel"));
    let readers = [birds, cubes, blobs, readings];
    for reader in &readers {
        assert!(reader.entries().into_iter().all(|(key, value)| reader.get(key) == Some(value)));
    }
    assert!(readers.iter().any(|reader| int(&reader.file[40..48]) != 0), "no file has a seed");
}

/// koel writes highs only for heaps of 4 GiB, so this adds them to a small file.
#[test]
fn both_readers_follow_wide_offsets() {
    let pairs = || (0..9).map(|n| (n.to_string(), "x".repeat(n)));
    let narrow = frozen::to_bytes(pairs()).unwrap();
    let Reader { slots, tags, .. } = Reader::new(&narrow);
    let widen = |flags: u8, high: u8| {
        let highs = [high, 0, 0, 0].repeat(slots * flags.count_ones() as usize);
        let (front, heaps) = narrow[..narrow.len() - 8].split_at(tags + slots);
        let mut file = [front, &highs, heaps].concat();
        file[11] = flags;
        file.extend(xxh3(&file, 0).to_le_bytes());
        file
    };
    for flags in 1..4 {
        let file = widen(flags, 0);
        let map = FrozenMap::<str, str>::from_bytes(&file).unwrap();
        assert_eq!(map.verify(), Ok(()));
        for (key, value) in pairs() {
            assert_eq!(Reader::new(&file).get(key.as_bytes()), Some(value.as_bytes()));
            assert_eq!(map[&key], value);
        }

        let past_the_heap = widen(flags, 1);
        let map = FrozenMap::<str, str>::from_bytes(&past_the_heap).unwrap();
        assert_eq!((map.get("3"), map.verify()), (None, Err(ReadError::InvalidEntries)));
    }
}
