//! No damage to an image makes a probe panic, or read beyond the image.

use super::all_tags;
use super::partitions::crc32;

/// Some bytes, and where they go in an image of zeros.
type Patch = (usize, &'static [u8]);

const SIZE: usize = 1 << 20;
const BOOT_SIGNATURE: Patch = (510, b"\x55\xaa");

/// The least that makes an image of each kind, and a tag that it must then have.
const SAMPLES: &[(&str, &str, &[Patch])] = &[
    ("TYPE", "ext4", &[(1080, b"\x53\xef"), (1116, b"\x04\0\0\0\x40")]),
    (
        "TYPE",
        "xfs",
        &[
            (0, b"XFSB\0\0\x10\0\0\0\0\0\0\0\x01"),
            (86, b"\x01\0\0\0\0\x01"),
            (102, b"\x02\0\x02"),
            (120, b"\x0c\t\t\x03"),
        ],
    ),
    ("TYPE", "btrfs", &[(0x1_0040, b"_BHRfS_M"), (0x1_0091, b"\x10")]),
    ("TYPE", "squashfs", &[(0, b"hsqs"), (28, b"\x04")]),
    ("TYPE", "erofs", &[(1024, b"\xe2\xe1\xf5\xe0"), (1036, b"\x0c")]),
    ("TYPE", "swap", &[(1024, b"\x01\0\0\0\xff"), (4086, b"SWAPSPACE2")]),
    ("TYPE", "crypto_LUKS", &[(0x4000, b"SKUL\xba\xbe\0\x02")]),
    ("TYPE", "linux_raid_member", &[(0, b"\xfc\x4e\x2b\xa9\x01")]),
    (
        "LABEL",
        "FAT12",
        &[(11, b"\0\x02\x01\x01\0\x01\x10\0\0\x08\xf8\x01"), BOOT_SIGNATURE, (1024, b"FAT12      \x08")],
    ),
    (
        "LABEL",
        "FAT32",
        &[
            (11, b"\0\x02\x01\x01\0\x01\0\0\0\x08\xf8"),
            (36, b"\x01\0\0\0\0\0\0\0\x02"),
            BOOT_SIGNATURE,
            (520, b"\x03"),
            (1536, b"FAT32      \x08"),
        ],
    ),
    (
        "PART_ENTRY_NUMBER",
        "1",
        &[
            (450, b"\x05\0\0\0\x01\0\0\0\x09"),
            BOOT_SIGNATURE,
            (962, b"\x83\0\0\0\x01\0\0\0\x01"),
            // The chain of logical partitions leads back to its start.
            (978, b"\x05\0\0\0\0\0\0\0\x01"),
            (1022, b"\x55\xaa"),
        ],
    ),
    (
        "PART_ENTRY_NAME",
        "a",
        &[
            (450, b"\xee"),
            BOOT_SIGNATURE,
            (512, b"EFI PART\0\0\x01\0\x5c\0\0\0\0\0\0\0\0\0\0\0\x01"),
            (552, b"\x03\0\0\0\0\0\0\0\x09"),
            (584, b"\x02\0\0\0\0\0\0\0\x04\0\0\0\x80"),
            (1024, b"type"),
            (1056, b"\x03\0\0\0\0\0\0\0\x04"),
            (1080, b"a"),
        ],
    ),
];

fn image_of(patches: &[Patch]) -> Vec<u8> {
    let mut image = vec![0; SIZE];
    patches.iter().for_each(|(at, bytes)| image[*at..][..bytes.len()].copy_from_slice(bytes));
    mend_checksums(&mut image);
    image
}

/// Without this, no damage to a GPT would get past its checksums.
fn mend_checksums(image: &mut [u8]) {
    if image[512..].starts_with(b"EFI PART") {
        image[528..532].fill(0);
        for (at, summed) in [(600, 1024..1536), (528, 512..604)] {
            let sum = crc32(&image[summed]) as u32;
            image[at..][..4].copy_from_slice(&sum.to_le_bytes());
        }
    }
}

#[test]
fn a_sample_is_known_until_it_is_cut_short() {
    for (name, value, patches) in SAMPLES {
        let image = image_of(patches);
        assert_eq!(all_tags(&image).get(name.as_bytes()), Some(value.as_bytes()), "{value}");
        let first = patches.iter().map(|patch| patch.0).min().unwrap();
        assert!(all_tags(&image[..first + 40]).is_empty(), "{value}");
    }
}

#[test]
fn damaged_images_cause_no_panic() {
    let mut state: u64 = std::env::var("LIMPET_TEST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    for (_, _, patches) in SAMPLES {
        for _ in 0..300 {
            let mut image = image_of(patches);
            for _ in 0..=below(4) {
                let at = patches[below(patches.len())].0 + below(48);
                image[at..][..1 << below(4)].fill([0, 1, 0x7f, 0xff, below(256) as u8][below(5)]);
            }
            mend_checksums(&mut image);
            let length = if below(4) == 0 { below(SIZE) >> below(12) } else { SIZE };
            all_tags(&image[..length]);
        }
    }
}
