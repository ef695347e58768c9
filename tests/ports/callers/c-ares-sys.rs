use std::ffi::c_void;

extern "C" {
    fn ares_library_init(flags: i32) -> i32;
    fn ares_init(channel: *mut *mut c_void) -> i32;
    fn ares_inet_pton(family: i32, text: *const u8, address: *mut u8) -> i32;
}

fn main() {
    let (mut channel, mut address) = (std::ptr::null_mut(), [0; 4]);
    let has_started = unsafe { ares_library_init(1) == 0 && ares_init(&mut channel) == 0 };
    unsafe { ares_inet_pton(2, b"10.0.0.7\0".as_ptr(), address.as_mut_ptr()) };
    print!("{}", has_started && address == [10, 0, 0, 7]);
}
