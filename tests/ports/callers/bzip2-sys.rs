extern "C" {
    fn BZ2_bzBuffToBuffCompress(to: *mut u8, room: &mut u32, from: *const u8, n: u32, a: i32, b: i32, c: i32) -> i32;
    fn BZ2_bzBuffToBuffDecompress(to: *mut u8, room: &mut u32, from: *const u8, n: u32, a: i32, b: i32) -> i32;
}

/// The library calls this when it has no `stdio`.
#[no_mangle]
extern "C" fn bz_internal_error(code: i32) {
    panic!("{code}");
}

fn main() {
    let (text, mut packed, mut unpacked, mut length, mut restored) =
        (b"abc".repeat(500), [0; 100], [0; 1500], 100, 1500);
    unsafe { BZ2_bzBuffToBuffCompress(packed.as_mut_ptr(), &mut length, text.as_ptr(), 1500, 1, 0, 0) };
    unsafe { BZ2_bzBuffToBuffDecompress(unpacked.as_mut_ptr(), &mut restored, packed.as_ptr(), length, 0, 0) };
    print!("{}", unpacked[..restored as usize] == text);
}
