//! The probes of `blkid`, and the readers of fstab, of the kernel's table of mounts and of mount options.
//!
//! The input is taken as text, as an image, and as patches to an image of zeros, since a superblock may lie far in.

#![no_main]
#![cfg(fuzzing)]

/// Where the probes look, in an image of 1 MiB.
const PLACES: &[usize] = &[0, 256, 512, 768, 1024, 1280, 3840, 4096, 0x4000, 0x1_0000, 0xf_0000, 0xf_e000, 0xf_fe00];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    applets::fuzz::fstab(data);
    applets::fuzz::probes(data);
    let mut image = vec![0; 1 << 20];
    for [place, offset, patch @ ..] in data.as_chunks::<12>().0 {
        let start = PLACES[usize::from(*place) % PLACES.len()] + usize::from(*offset);
        image[start..][..patch.len()].copy_from_slice(patch);
    }
    applets::fuzz::probes(&image);
});
