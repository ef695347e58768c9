extern "C" {
    fn ZSTD_compress(to: *mut u8, room: usize, from: *const u8, length: usize, level: i32) -> usize;
    fn ZSTD_decompress(to: *mut u8, room: usize, from: *const u8, length: usize) -> usize;
}

fn main() {
    let (text, mut packed, mut unpacked) = (b"abc".repeat(500), [0; 100], [0; 1500]);
    let length = unsafe { ZSTD_compress(packed.as_mut_ptr(), 100, text.as_ptr(), 1500, 3) };
    let restored = unsafe { ZSTD_decompress(unpacked.as_mut_ptr(), 1500, packed.as_ptr(), length) };
    print!("{}", unpacked[..restored] == text);
}
