use std::ffi::c_void;

extern "C" {
    fn lame_init() -> *mut c_void;
    fn lame_init_params(lame: *mut c_void) -> i32;
    fn lame_encode_buffer(
        lame: *mut c_void,
        left: *const i16,
        right: *const i16,
        count: i32,
        to: *mut u8,
        room: i32,
    ) -> i32;
}

fn main() {
    let (sound, mut frames) = (Vec::from_iter((0..20_000).map(|at| at % 100 * 200)), [0; 40_000]);
    let lame = unsafe { lame_init() };
    unsafe { lame_init_params(lame) };
    let length =
        unsafe { lame_encode_buffer(lame, sound.as_ptr(), sound.as_ptr(), 20_000, frames.as_mut_ptr(), 40_000) };
    print!("{}", length > 1000 && frames[0] == 0xff);
}
