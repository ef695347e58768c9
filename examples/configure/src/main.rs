use std::ffi::{c_char, CStr};

extern "C" {
    fn clock_now(source: *mut *const c_char) -> f64;
    fn clock_bits() -> i32;
}

fn main() {
    let mut source = std::ptr::null();
    let (seconds, source, bits) = unsafe { (clock_now(&mut source), CStr::from_ptr(source), clock_bits()) };
    println!("{seconds:.0} seconds, by {} with a {bits}-bit time_t", source.to_string_lossy());
}
