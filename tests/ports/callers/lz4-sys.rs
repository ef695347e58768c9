extern "C" {
    fn LZ4_compress_default(from: *const u8, to: *mut u8, length: i32, room: i32) -> i32;
    fn LZ4_decompress_safe(from: *const u8, to: *mut u8, length: i32, room: i32) -> i32;
}

fn main() {
    let (text, mut packed, mut unpacked) = (b"abc".repeat(500), [0; 100], [0; 1500]);
    let length = unsafe { LZ4_compress_default(text.as_ptr(), packed.as_mut_ptr(), 1500, 100) };
    let restored = unsafe { LZ4_decompress_safe(packed.as_ptr(), unpacked.as_mut_ptr(), length, 1500) };
    print!("{}", unpacked[..restored as usize] == text);
}
